package prox

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/ifdr"
)

// Translate is f(x − shift): it moves the origin of f, or a set, to shift.
func Translate(f ifdr.Operator, shift []float64) ifdr.Function {
	inner, shift := adopt(f), slices.Clone(shift)
	moved, nearest := make([]float64, len(shift)), make([]float64, len(shift))
	return &term{
		name: "Translate", err: each("shift", shift, number), size: len(shift), indicator: inner.indicator,
		prox: func(dst, x []float64, gamma float64) (float64, error) {
			value, err := inner.Prox(dst, floats.SubTo(dst, x, shift), gamma)
			floats.Add(dst, shift)
			return value, err
		},
		value: func(x []float64) float64 {
			if value := inner.Value(floats.SubTo(moved, x, shift)); !math.IsInf(value, 1) {
				return value
			}
			// The difference carries the rounding of x, of which f knows nothing.
			return inner.valueNear(nearest, moved, normInf(x))
		},
	}
}
