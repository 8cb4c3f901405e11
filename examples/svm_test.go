package examples_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/prox"
	"github.com/tercet-go/tercet/smooth"
)

// svmDual minimises ½⟨α, Qα⟩ − Σαᵢ over 0 ≤ α ≤ C with ⟨labels, α⟩ = 0.
func svmDual(q mat.Symmetric, labels []float64, c float64) ifdr.Result {
	return solve(ifdr.Problem{
		Size: len(labels),
		F:    prox.Hyperplane(labels, 0),
		G:    prox.Box(0, c),
		H:    smooth.Quadratic(q, slices.Repeat([]float64{-1}, len(labels))),
	})
}

// discAndRing labels random points of the plane by whether they lie in the unit
// disc. Qᵢⱼ is the Gaussian kernel of two points, times their labels.
func discAndRing(n int) (q *mat.SymDense, labels []float64) {
	points := slices.Collect(slices.Chunk(noise(5, 2*n), 2))
	q = mat.NewSymDense(n, nil)
	for i, p := range points {
		labels = append(labels, math.Copysign(1, 1-floats.Norm(p, 2)))
		for j := range i + 1 {
			d := floats.Distance(p, points[j], 2)
			q.SetSym(i, j, labels[i]*labels[j]*math.Exp(-d*d))
		}
	}
	return q, labels
}

func Example_kernelSVM() {
	q, labels := discAndRing(60)
	result := svmDual(q, labels, 5)
	support := floats.Count(func(alpha float64) bool { return alpha > 0 }, result.X)
	fmt.Printf("objective %.4f with %d support vectors\n", result.Objective, support)
	// Output:
	// objective -36.1683 with 15 support vectors
}

// TestSVMAgainstPairwiseDescent optimises two multipliers at a time, as SMO does.
func TestSVMAgainstPairwiseDescent(t *testing.T) {
	const n, c = 60, 5.0
	q, y := discAndRing(n)
	alpha, gradient := make([]float64, n), slices.Repeat([]float64{-1}, n)
	for range 500 {
		for i := range n {
			for j := range i {
				sign := y[i] * y[j] // αᵢ moves by d, and αⱼ by −sign·d
				d := (sign*gradient[j] - gradient[i]) / (q.At(i, i) + q.At(j, j) - 2*sign*q.At(i, j))
				d = min(max(alpha[i]+d, 0), c) - alpha[i]
				d = sign * (alpha[j] - min(max(alpha[j]-sign*d, 0), c))
				alpha[i], alpha[j] = alpha[i]+d, alpha[j]-sign*d
				for k := 0; k < n && d != 0; k++ {
					gradient[k] += d * (q.At(k, i) - sign*q.At(k, j))
				}
			}
		}
	}
	agree(t, svmDual(q, y, c).X, alpha)
}
