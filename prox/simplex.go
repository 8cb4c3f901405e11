package prox

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/ifdr"
)

// Simplex is the set {x : xᵢ ≥ 0, Σxᵢ = total}. The projection takes expected
// linear time.
func Simplex(total float64) ifdr.Function { return simplex("Simplex", total) }

func simplex(name string, total float64) *term {
	var work buffer[float64]
	project := func(dst, x []float64) {
		entries := work.take(len(x))
		copy(entries, x)
		tau := findThreshold(entries, total)
		for i, v := range x {
			dst[i] = tau.excess(v)
		}
	}
	return term{name: name, err: nonnegative("the total", total), minSize: 1, homogeneous: total == 0}.set(
		project, func(x []float64) bool { return inSimplex(x, total, total) })
}

func inSimplex(x []float64, total, limit float64) bool {
	return within(x, 0, limit) && math.Abs(floats.Sum(x)-total) <= rounding(len(x), total)
}
