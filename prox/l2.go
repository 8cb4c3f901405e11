package prox

import (
	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/ifdr"
)

// L2 is weight·‖x‖₂, the Euclidean norm without a square.
func L2(weight float64) ifdr.Function {
	return normTerm("L2", weight, L2Ball).penalty(weight, shorten, norm2)
}

// shorten moves x towards the origin by at most step.
func shorten(dst, x []float64, step float64) {
	if length := norm2(x); length > step {
		floats.ScaleTo(dst, (length-step)/length, x)
	} else {
		clear(dst)
	}
}
