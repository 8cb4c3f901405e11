package smooth

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/ifdr"
)

// Sum is the sum of the terms. Its first gradient allocates one vector.
func Sum(terms ...ifdr.Smooth) ifdr.Smooth {
	if i := slices.Index(terms, nil); i >= 0 {
		return refuse("Sum", fmt.Errorf("term %d is nil", i))
	}
	return &sum{terms: slices.Clone(terms)}
}

type sum struct {
	terms []ifdr.Smooth
	part  []float64
}

func (s *sum) Gradient(dst, x []float64) (float64, error) {
	if len(s.part) != len(x) {
		s.part = make([]float64, len(x))
	}
	clear(dst)
	var total float64
	for i, term := range s.terms {
		value, err := term.Gradient(s.part, x)
		if err != nil {
			return 0, fmt.Errorf("smooth.Sum: term %d: %w", i, err)
		}
		floats.Add(dst, s.part)
		total += value
	}
	return total, nil
}

func (s *sum) Lipschitz() (bound float64) {
	for _, term := range s.terms {
		bound += term.Lipschitz()
	}
	return bound
}
