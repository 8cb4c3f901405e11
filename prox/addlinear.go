package prox

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/ifdr"
)

// AddLinear is f(x) + cᵀx.
func AddLinear(f ifdr.Operator, c []float64) ifdr.Function {
	inner, c := adopt(f), slices.Clone(c)
	return &term{
		name: "AddLinear", err: each("c", c, number), size: len(c),
		indicator: inner.indicator && normInf(c) == 0, homogeneous: inner.homogeneous,
		value: func(x []float64) float64 { return inner.Value(x) + floats.Dot(c, x) },
		prox: func(dst, x []float64, gamma float64) (float64, error) {
			value, err := inner.Prox(dst, floats.AddScaledTo(dst, x, -gamma, c), gamma)
			return value + floats.Dot(c, dst), err
		},
	}
}
