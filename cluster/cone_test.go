//go:build mpi

package cluster

import (
	"errors"
	"maps"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/linalg"
)

// positivePart is the oracle: gonum's eigendecomposition, on one process.
func positivePart(z *mat.Dense) *mat.Dense {
	n, _ := z.Dims()
	var eigen mat.EigenSym
	eigen.Factorize(mat.NewSymDense(n, z.RawMatrix().Data), true)
	var vectors, x mat.Dense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	for i, v := range values {
		values[i] = max(v, 0)
	}
	x.Product(&vectors, mat.NewDiagDense(n, values), vectors.T())
	return &x
}

// prox projects z in place, with the given allowance.
func (r rank) prox(z *mat.Dense, step float64) (x *mat.Dense, exact bool) {
	m := r.spread(z)
	c := newCone(m.grid)
	c.Allow(step)
	m.grid.shape.Diagonal(func(_, at int) { m.upper[at] /= math.Sqrt2 })
	_, err := c.Prox(m.upper, m.upper, 1)
	r.check(err)
	m.grid.shape.Diagonal(func(_, at int) { m.upper[at] *= math.Sqrt2 })
	return r.whole(m), c.Exact()
}

// spectra returns matrices that strain a divide-and-conquer eigensolver.
func spectra(n int) map[string]*mat.Dense {
	random := symmetricPart(unsymmetric(n))
	when := func(condition bool, v float64) float64 {
		if condition {
			return v
		}
		return 0
	}
	return map[string]*mat.Dense{
		"random":          random,
		"mostly positive": matrixOf(n, func(i, j int) float64 { return random.At(i, j) + when(i == j, 2) }),
		"zero":            mat.NewDense(n, n, nil),
		"minus identity":  matrixOf(n, func(i, j int) float64 { return when(i == j, -1) }),
		"diagonal":        matrixOf(n, func(i, j int) float64 { return when(i == j, float64(i%3-1)) }),
		"complete graph":  matrixOf(n, func(i, j int) float64 { return when(i != j, 1) }),
		"path":            matrixOf(n, func(i, j int) float64 { return when(i == j+1 || j == i+1, 1) }),
		"equal blocks":    matrixOf(n, func(i, j int) float64 { return when(i/3 == j/3, random.At(i%3, j%3)) }),
		"rank two":        matrixOf(n, func(i, j int) float64 { return float64(i + j - n) }),
		"graded":          matrixOf(n, func(i, j int) float64 { return random.At(i, j) * math.Pow(1e-6, float64(i+j)/float64(n)) }),
	}
}

func TestProxMatchesADenseEigensolver(t *testing.T) {
	onRanks(t, everyGrid, func(r rank) {
		for _, c := range []struct{ n, block int }{{1, 4}, {2, 4}, {4, 4}, {5, 4}, {9, 4}, {30, 4}, {3, blockSize}, {65, blockSize}} {
			r.block = c.block
			all := spectra(c.n)
			for _, name := range slices.Sorted(maps.Keys(all)) {
				z := all[name]
				want, size := positivePart(z), z.Norm(2)
				x, exact := r.prox(z, 0)
				r.same("the PSD part of "+name, x, want, 1e-14*size)
				rough, roughExact := r.prox(z, math.Inf(1))
				r.same("the rough PSD part of "+name, rough, want, singleReach*size)
				if !exact || roughExact != (size == 0) {
					r.Errorf("%s: Exact is %v without an allowance and %v with one", name, exact, roughExact)
				}
			}
		}
	})
}

func TestProxRefusesANaNOnOneRank(t *testing.T) {
	onRanks(t, oneGrid, func(r rank) {
		m := r.spread(unsymmetric(30))
		if r.Rank() == r.all.size-1 {
			m.upper[0] = math.NaN()
		}
		if _, err := newCone(m.grid).Prox(m.upper, m.upper, 1); !errors.Is(err, linalg.ErrNotFinite) {
			r.Errorf("got %v", err)
		}
	})
}
