package prox

import "github.com/tercet-go/tercet/ifdr"

// LInf is weight·max|xᵢ|. The operator takes expected linear time.
func LInf(weight float64) ifdr.Function {
	var work buffer[float64]
	return normTerm("LInf", weight, L1Ball).penalty(weight, func(dst, x []float64, step float64) {
		if norm1(x) <= step {
			clear(dst)
			return
		}
		tau := magnitudeThreshold(&work, x, step)
		limit := max(tau.least-tau.share, 0)
		clampAll(dst, x, -limit, limit)
	}, normInf)
}
