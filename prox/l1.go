package prox

import "github.com/tercet-go/tercet/ifdr"

// L1 is weight·Σ|xᵢ|.
func L1(weight float64) ifdr.Function {
	return normTerm("L1", weight, LInfBall).penalty(weight, func(dst, x []float64, step float64) {
		for i, v := range x {
			dst[i] = soft(v, step)
		}
	}, norm1)
}
