package prox

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/linalg"
)

// ofEigenvalues applies f to the eigenvalues of a symmetric matrix of order n.
func ofEigenvalues(name string, n int, backend linalg.Backend, f ifdr.Function) *term {
	return spectral(name, n, n, &eigenvalues{n: n, backend: orDefault(backend)}, adopt(f))
}

// eigenvalues decomposes the symmetric part of a matrix.
type eigenvalues struct {
	n              int
	backend        linalg.Backend
	eigen          linalg.Eigen[float64]
	matrix, values buffer[float64]
}

func (e *eigenvalues) spectrum(x []float64) ([]float64, error) {
	n := e.n
	if e.eigen == nil {
		eigen, err := e.backend.NewEigen(n)
		if err != nil {
			return nil, err
		}
		e.eigen = eigen
	}
	a := e.matrix.take(n * n)
	clear(a)
	for i := range n {
		for j := i; j < n; j++ {
			a[i*n+j] = x[i*n+j]/2 + x[j*n+i]/2
		}
	}
	values, err := e.eigen.Values(a)
	copy(e.values.take(n), values)
	return e.values, err
}

// compose forms a Gram matrix, which rounding cannot make indefinite by more
// than its own size times ε, however large the eigenvalues that were dropped.
func (e *eigenvalues) compose(dst, values []float64) {
	n := e.n
	clear(dst)
	first := slices.IndexFunc(values, func(v float64) bool { return v > 0 })
	if first < 0 {
		return
	}
	vectors := e.eigen.Vectors(first, n)
	factor := e.matrix.take(len(vectors))
	for k, v := range values[first:] {
		floats.ScaleTo(factor[k*n:][:n], math.Sqrt(v), vectors[k*n:][:n])
	}
	e.backend.Dsyrk(blas.Upper, blas.Trans, n, n-first, 1, factor, n, 0, dst, n)
	for i := range n {
		for j := range i {
			dst[i*n+j] = dst[j*n+i]
		}
	}
}

func (e *eigenvalues) admits(x []float64) bool {
	slack := rounding(len(x), normInf(x))
	for i := range e.n {
		for j := range i {
			if math.Abs(x[i*e.n+j]-x[j*e.n+i]) > slack {
				return false
			}
		}
	}
	return true
}
