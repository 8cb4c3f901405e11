package prox

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/ifdr"
)

// AddQuadratic is f(x) + (weight/2)·‖x − center‖₂². A nil center is the origin.
func AddQuadratic(f ifdr.Operator, weight float64, center []float64) ifdr.Function {
	inner, center := adopt(f), slices.Clone(center)
	t := &term{
		name: "AddQuadratic", err: nonnegative("the weight", weight), size: len(center),
		indicator: inner.indicator && weight == 0, homogeneous: inner.homogeneous && weight == 0,
	}
	if center != nil {
		t.err = cmp.Or(t.err, each("center", center, number))
	}
	quadratic := func(x []float64) float64 {
		if center == nil {
			return times(weight, halfSquare(x))
		}
		distance := floats.Distance(x, center, 2)
		return weight / 2 * distance * distance
	}
	t.value = func(x []float64) float64 { return inner.Value(x) + quadratic(x) }
	t.prox = func(dst, x []float64, gamma float64) (float64, error) {
		// The two squares add up to one, about a weighted mean of x and center.
		pull := gamma * weight
		floats.ScaleTo(dst, 1/(1+pull), x)
		if center != nil {
			floats.AddScaled(dst, 1/(1+1/pull), center)
		}
		value, err := inner.Prox(dst, dst, validStep(1/(1/gamma+weight)))
		return value + quadratic(dst), err
	}
	return t
}
