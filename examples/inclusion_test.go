package examples_test

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/prox"
)

// equilibrium solves a linear complementarity problem: it finds x ≥ 0 with
// r = Mx + x + q ≥ 0 and ⟨x, r⟩ = 0. M is skew, so r is the gradient of nothing.
//
// That is 0 ∈ Mx + N(x) + (x + q), with N the normal cone of the orthant.
func equilibrium(m *mat.Dense, q []float64) []float64 {
	n := len(q)
	resolvent := func(dst, x []float64, gamma float64) error {
		var system mat.Dense
		system.Scale(gamma, m)
		for i := range n {
			system.Set(i, i, 1)
		}
		copy(dst, x)
		solution := mat.NewVecDense(n, dst)
		return solution.SolveVec(&system, solution)
	}
	return solve(ifdr.Inclusion{
		Size: n,
		A:    ifdr.Resolvent(resolvent),
		B:    prox.Nonnegative(),
		Q:    func(dst, x []float64) error { floats.AddTo(dst, x, q); return nil },
		Beta: 1,
	}.Problem()).X
}

func Example_monotoneInclusion() {
	m := mat.NewDense(3, 3, []float64{
		0, 2, -1,
		-2, 0, 3,
		1, -3, 0,
	})
	fmt.Printf("%.4f\n", equilibrium(m, []float64{-4, 1, 5}))
	// Output:
	// [1.2000 1.4000 0.0000]
}

// TestInclusionAgainstEnumeration tries every choice of the entries that are positive.
func TestInclusionAgainstEnumeration(t *testing.T) {
	const n = 7
	var m mat.Dense
	random, q := mat.NewDense(n, n, noise(6, n*n)), noise(7, n)
	m.Sub(random, random.T())
	for positive := range 1 << n {
		// Solve r − (M + I)x = q for xⱼ where bit j is set, and for rⱼ elsewhere.
		var system mat.Dense
		system.Apply(func(i, j int, v float64) float64 {
			bit := float64(positive >> j & 1)
			if i == j {
				return 1 - 2*bit
			}
			return -bit * v
		}, &m)
		x := make([]float64, n)
		if err := mat.NewVecDense(n, x).SolveVec(&system, mat.NewVecDense(n, q)); err == nil && floats.Min(x) >= 0 {
			for j := range x {
				x[j] *= float64(positive >> j & 1)
			}
			agree(t, equilibrium(&m, q), x)
			return
		}
	}
	t.Fatal("no choice gives a solution")
}
