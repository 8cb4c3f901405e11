package ifdr_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/prox"
)

// gram returns BBᵀ by rows.
func gram(b mat.Matrix) []float64 {
	var product mat.Dense
	product.Mul(b, b.T())
	return product.RawMatrix().Data
}

// semidefinite asks for an X ⪰ 0 that agrees with point in some random
// equations, and has ⟨first, X⟩ = value.
func semidefinite(rng *rand.Rand, order int, point, first []float64, value float64) ifdr.Problem {
	size, count := order*order, order+rng.IntN(order)
	a, b := mat.NewDense(count, size, gaussian(rng, count*size, 1)), make([]float64, count)
	for i := range b {
		b[i] = floats.Dot(a.RawRowView(i), point)
	}
	a.SetRow(0, first)
	b[0] = value
	return ifdr.Problem{Size: size, F: prox.Affine(a, b, nil), G: prox.PSD(order, nil), H: pull(gaussian(rng, size, 1)...)}
}

// TestInfeasibleSemidefinitePrograms hides ⟨P, X⟩ < 0, with P ≻ 0, among the equations.
func TestInfeasibleSemidefinitePrograms(t *testing.T) {
	const order = 12
	for seed := range 8 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := seeded(seed)
			definite := gram(mat.NewDense(order, order+2, gaussian(rng, order*(order+2), 1)))
			problem := semidefinite(rng, order, gaussian(rng, order*order, 1), definite, -5)
			if seed%2 == 1 {
				problem.F, problem.G = problem.G, problem.F
			}
			wantFailure(t, problem, ifdr.Settings{MaxIterations: 500}, ifdr.Infeasible)
		})
	}
}

// TestBarelyFeasibleSemidefinitePrograms has equations that touch the cone only
// on its boundary, so that a plane lies between the sets but leaves no gap.
func TestBarelyFeasibleSemidefinitePrograms(t *testing.T) {
	const order = 5
	eachMethod(t, func(t *testing.T, method ifdr.Method) {
		for seed := range 6 {
			rng := seeded(seed)
			var qr mat.QR
			var q mat.Dense
			qr.Factorize(mat.NewDense(order, order, gaussian(rng, order*order, 1)))
			qr.QTo(&q)
			point, across := gram(q.Slice(0, order, 0, 2)), gram(q.Slice(0, order, 2, order))
			floats.Scale([]float64{1e-4, 1, 1e4}[seed%3], point)
			result := solve(t, semidefinite(rng, order, point, across, 0), ifdr.Settings{Method: method, MaxIterations: 1000})
			if result.Status == ifdr.Infeasible || result.Status == ifdr.Diverged {
				t.Errorf("seed %d: %v after %d iterations", seed, result.Status, result.Iterations)
			}
		}
	})
}
