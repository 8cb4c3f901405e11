package ifdr

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/linalg"
)

// zero stands for an absent term.
type zero struct{}

func (zero) Prox(dst, x []float64, _ float64) (float64, error) { copy(dst, x); return 0, nil }
func (zero) Gradient(dst, _ []float64) (float64, error)        { clear(dst); return 0, nil }
func (zero) Value([]float64) float64                           { return 0 }
func (zero) IsIndicator() bool                                 { return false }
func (zero) Lipschitz() float64                                { return 0 }

func orZero(term Operator) Operator {
	if term == nil {
		return zero{}
	}
	return term
}

func (p Problem) withZeroTerms() Problem {
	p.F, p.G = orZero(p.F), orZero(p.G)
	if p.H == nil {
		p.H = zero{}
	}
	return p
}

func isIndicator(term Operator) bool {
	f, ok := term.(Function)
	return ok && f.IsIndicator()
}

// valueAt returns the term's value at x, or NaN if it has none.
func valueAt(term Operator, x []float64) float64 {
	if f, ok := term.(Function); ok {
		return f.Value(x)
	}
	return math.NaN()
}

// errOverflow is bad input at the first iteration, and divergence later.
var errOverflow = errors.New("ifdr: a term of the problem returned Inf or NaN")

func termError(name string, err error) error {
	if errors.Is(err, linalg.ErrNotFinite) {
		return fmt.Errorf("%w: Problem.%s: %w", errOverflow, name, err)
	}
	return fmt.Errorf("ifdr: Problem.%s: %w", name, err)
}

const epsilon = 0x1p-52

// norm and distance are safe from overflow and underflow.
func norm(x []float64) float64 {
	if squares := floats.Dot(x, x); squares > 1e-280 && squares < 1e280 {
		return math.Sqrt(squares)
	}
	return floats.Norm(x, 2)
}

func distance(x, y []float64) float64 { return floats.Distance(x, y, 2) }
