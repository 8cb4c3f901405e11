package smooth

import "github.com/tercet-go/tercet/ifdr"

// A loss returns Σ ℓ(zᵢ, bᵢ), and replaces each zᵢ by the derivative in it.
type loss func(z, b []float64) float64

// fit is a loss of Ax against b.
type fit struct {
	name      string
	a         LinearOperator
	b, z      []float64
	loss      loss
	lipschitz float64
}

// newFit takes the largest second derivative of the loss as its curvature.
func newFit(name string, a Matrix, bName string, b []float64, curvature float64, loss loss) ifdr.Smooth {
	op, err := operatorOf(a)
	if err != nil {
		return refuse(name, err)
	}
	rows, _ := op.Dims()
	if err := checkVector(bName, b, rows); err != nil {
		return refuse(name, err)
	}
	bound, err := squaredNorm(op)
	if err != nil {
		return refuse(name, err)
	}
	return &fit{name, op, b, make([]float64, rows), loss, curvature * bound}
}

func (f *fit) Lipschitz() float64 { return f.lipschitz }

func (f *fit) Gradient(dst, x []float64) (float64, error) {
	_, cols := f.a.Dims()
	if err := checkSize(f.name, x, cols); err != nil {
		return 0, err
	}
	f.a.Apply(f.z, x)
	value := f.loss(f.z, f.b)
	f.a.Adjoint(dst, f.z)
	return value, nil
}
