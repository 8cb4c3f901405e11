package prox

import (
	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/ifdr"
)

// L2Ball is the set {x : ‖x‖₂ ≤ radius}.
func L2Ball(radius float64) ifdr.Function {
	return ball("L2Ball", radius, norm2, L2, func(dst, x []float64) {
		copy(dst, x)
		if norm2(dst) > radius {
			normalize(dst, 0)
			floats.Scale(radius, dst)
		}
	})
}
