package testenv

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// Symmetric returns the matrix of order n whose upper triangle entry gives.
func Symmetric(n int, entry func(i, j int) float64) *mat.SymDense {
	z := mat.NewSymDense(n, nil)
	for i := range n {
		for j := i; j < n; j++ {
			z.SetSym(i, j, entry(i, j))
		}
	}
	return z
}

// Gaussian returns a seeded symmetric matrix with standard normal entries.
func Gaussian(n int, seed uint64) *mat.SymDense {
	random := rand.New(rand.NewPCG(seed, uint64(n)))
	return Symmetric(n, func(_, _ int) float64 { return random.NormFloat64() })
}

// ClipSpectrum raises the eigenvalues of z to floor, and returns the least one
// that it had. It is an oracle: it shares no code with the solvers.
func ClipSpectrum(tb testing.TB, z mat.Symmetric, floor float64) (clipped *mat.SymDense, least float64) {
	tb.Helper()
	var eigen mat.EigenSym
	if !eigen.Factorize(z, true) {
		tb.Fatal("no eigendecomposition")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	clipped = mat.NewSymDense(len(values), nil)
	for k, lambda := range values {
		clipped.SymRankOne(clipped, max(lambda, floor), vectors.ColView(k))
	}
	return clipped, values[0]
}
