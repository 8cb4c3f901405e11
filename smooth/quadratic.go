package smooth

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/ifdr"
)

// Quadratic is ½⟨x, Qx⟩ + ⟨c, x⟩ for a symmetric positive semidefinite Q. A nil c
// is zero. Q is refused if the estimate of its norm meets a negative
// eigenvalue, but one that is small beside that norm can go unnoticed.
func Quadratic(q Matrix, c []float64) ifdr.Smooth {
	term, err := newQuadratic(q, c)
	if err != nil {
		return refuse("Quadratic", err)
	}
	return term
}

type quadratic struct {
	q         LinearOperator
	c         []float64
	lipschitz float64
}

func newQuadratic(q Matrix, c []float64) (*quadratic, error) {
	op, err := operatorOf(q)
	if err != nil {
		return nil, err
	}
	n, cols := op.Dims()
	if n != cols {
		return nil, fmt.Errorf("the matrix is %d × %d, not square", n, cols)
	}
	if c == nil {
		c = make([]float64, n)
	}
	if err := checkVector("c", c, n); err != nil {
		return nil, err
	}
	if !areAdjoint(op.Apply, op.Apply, n, n) {
		return nil, errors.New("the matrix is not symmetric")
	}
	least, bound, err := spectrum(n, op.Apply)
	if least < -1e-7*bound {
		return nil, fmt.Errorf("the matrix is not positive semidefinite: it has an eigenvalue of %.4g or less", least)
	}
	return &quadratic{op, c, bound}, err
}

func (q *quadratic) Lipschitz() float64 { return q.lipschitz }

func (q *quadratic) Gradient(dst, x []float64) (float64, error) {
	if err := checkSize("Quadratic", x, len(q.c)); err != nil {
		return 0, err
	}
	q.q.Apply(dst, x)
	value := floats.Dot(dst, x)/2 + floats.Dot(q.c, x)
	floats.Add(dst, q.c)
	return value, nil
}
