package prox

import (
	"math"

	"github.com/tercet-go/tercet/ifdr"
)

// Isotonic is the set {x : x₁ ≤ x₂ ≤ … ≤ xₙ}. The projection pools adjacent
// violators, in linear time.
func Isotonic() ifdr.Function {
	var work buffer[run]
	project := func(dst, x []float64) {
		rising := work.take(len(x))[:0]
		for _, v := range x {
			rising = pool(rising, v)
		}
		expand(dst, rising)
	}
	return term{name: "Isotonic", homogeneous: true}.set(project, func(x []float64) bool {
		slack, highest := rounding(len(x), normInf(x)), math.Inf(-1)
		for _, v := range x {
			if highest = max(highest, v); highest-v > slack {
				return false
			}
		}
		return true
	})
}
