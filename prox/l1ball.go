package prox

import (
	"math"

	"github.com/tercet-go/tercet/ifdr"
)

// L1Ball is the set {x : Σ|xᵢ| ≤ radius}. The projection takes expected linear time.
func L1Ball(radius float64) ifdr.Function {
	var work buffer[float64]
	project := func(dst, x []float64) {
		if norm1(x) <= radius {
			copy(dst, x)
			return
		}
		tau := magnitudeThreshold(&work, x, radius)
		for i, v := range x {
			dst[i] = math.Copysign(tau.excess(math.Abs(v)), v)
		}
	}
	return ball("L1Ball", radius, norm1, LInf, project)
}
