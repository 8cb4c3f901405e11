package prox

import (
	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/ifdr"
)

// SquaredL2 is (weight/2)·‖x‖₂².
func SquaredL2(weight float64) ifdr.Function {
	return term{name: "SquaredL2"}.penalty(weight,
		func(dst, x []float64, step float64) { floats.ScaleTo(dst, 1/(1+step), x) }, halfSquare)
}

func halfSquare(x []float64) float64 { return floats.Dot(x, x) / 2 }
