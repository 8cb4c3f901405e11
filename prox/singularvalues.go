package prox

import (
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/linalg"
)

// ofSingularValues applies f to the singular values of a rows × cols matrix.
// F ignores signs as well as order, so its conjugate carries over too.
func ofSingularValues(name string, rows, cols int, backend linalg.Backend, f ifdr.Function) *term {
	t := spectral(name, rows, cols, &singularValues{m: rows, n: cols, backend: orDefault(backend)}, adopt(f))
	t.conjugate = func() ifdr.Function { return ofSingularValues("Conjugate", rows, cols, backend, Conjugate(f)) }
	return t
}

// singularValues decomposes an m × n matrix.
type singularValues struct {
	m, n           int
	backend        linalg.Backend
	svd            linalg.SVD
	u, vt          []float64
	scaled, values buffer[float64]
}

func (d *singularValues) spectrum(x []float64) ([]float64, error) {
	if d.svd == nil {
		svd, err := d.backend.NewSVD(d.m, d.n)
		if err != nil {
			return nil, err
		}
		d.svd = svd
	}
	u, s, vt, err := d.svd.Factorize(x)
	d.u, d.vt = u, vt
	copy(d.values.take(len(s)), s)
	return d.values, err
}

func (d *singularValues) compose(dst, values []float64) {
	k := len(values)
	scaled := d.scaled.take(d.m * k)
	clear(dst)
	rank := slices.Index(values, 0)
	if rank < 0 {
		rank = k
	}
	if rank == 0 {
		return
	}
	for i := range d.m {
		floats.MulTo(scaled[i*k:][:rank], d.u[i*k:][:rank], values[:rank])
	}
	d.backend.Dgemm(blas.NoTrans, blas.NoTrans, d.m, d.n, rank, 1, scaled, k, d.vt, d.n, 0, dst, d.n)
}

func (*singularValues) admits([]float64) bool { return true }
