package prox

import (
	"slices"

	"github.com/tercet-go/tercet/ifdr"
)

// Select is f(x[indices[0]], x[indices[1]], …): a term of some of the variables,
// or of all in another order. Indices count from 0 and do not repeat. The other
// variables are free.
func Select(f ifdr.Operator, indices []int) ifdr.Function {
	return selection("Select", adopt(f), slices.Clone(indices))
}

func selection(name string, f *term, indices []int) *term {
	t := &term{name: name, indicator: f.indicator, homogeneous: f.homogeneous}
	t.minSize, t.err = distinct(indices)
	chosen := make([]float64, len(indices))
	gather := func(x []float64) []float64 {
		for k, i := range indices {
			chosen[k] = x[i]
		}
		return chosen
	}
	t.value = func(x []float64) float64 { return f.Value(gather(x)) }
	t.prox = func(dst, x []float64, gamma float64) (float64, error) {
		value, err := f.Prox(chosen, gather(x), gamma)
		copy(dst, x)
		for k, i := range indices {
			dst[i] = chosen[k]
		}
		return value, err
	}
	return t
}
