package examples_test

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/prox"
	"github.com/tercet-go/tercet/smooth"
)

// nonnegativeLasso minimises ½‖Ax − b‖² + λ‖x‖₁ over x ≥ 0.
func nonnegativeLasso(a *mat.Dense, b []float64, lambda float64) []float64 {
	_, n := a.Dims()
	return solve(ifdr.Problem{Size: n, F: prox.L1(lambda), G: prox.Nonnegative(), H: smooth.LeastSquares(a, b)}).X
}

func Example_nonnegativeLasso() {
	a, b := regression(40, []float64{2, 0, 0, 1, 0, 0, 3, 0}, 0.1)
	fmt.Printf("%.1f\n", nonnegativeLasso(a, b, 1))
	// Output:
	// [2.0 0.0 0.0 1.0 0.0 0.0 3.0 0.0]
}

func TestLassoAgainstCoordinateDescent(t *testing.T) {
	const rows, cols, lambda = 30, 50, 4.0
	a, b := regression(rows, noise(3, cols), 1)
	x, residual := make([]float64, cols), floats.ScaleTo(make([]float64, rows), -1, b)
	for k := range 3000 * cols {
		j := k % cols
		column := mat.Col(nil, j, a)
		next := max(x[j]-(floats.Dot(column, residual)+lambda)/floats.Dot(column, column), 0)
		floats.AddScaled(residual, next-x[j], column)
		x[j] = next
	}
	agree(t, nonnegativeLasso(a, b, lambda), x)
}
