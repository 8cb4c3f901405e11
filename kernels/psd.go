package kernels

import (
	"math"
	"unsafe"

	"github.com/tercet-go/tercet/linalg"
)

// PSD projects symmetric matrices of one order on the positive semidefinite
// cone. It is an ifdr.Inexact operator, and exact until told otherwise.
//
// A matrix is packed as its upper triangle, row after row, with the diagonal
// divided by √2. Its Frobenius norm is then √2 times the norm of the vector.
type PSD struct {
	n       int
	backend linalg.Backend
	square  []float64
	double  spectral[float64]
	single  spectral[float32]
	tangent *tangent // nil until an approximation is allowed
	trust   trust
	exact   bool
}

// NewPSD makes the workspace for matrices of order n.
func NewPSD(backend linalg.Backend, n int) (*PSD, error) {
	eigen, err := backend.NewEigen(n)
	if err != nil {
		return nil, err
	}
	p := &PSD{n: n, backend: backend, square: make([]float64, n*n)}
	p.double = spectral[float64]{eigen: eigen, syrk: backend.Dsyrk, packer: newPacker(n, p.square)}
	return p, nil
}

// Prox sets dst to the PSD part of w. Dst may be w.
func (p *PSD) Prox(dst, w []float64, _ float64) (float64, error) {
	p.exact = p.trust.step == 0
	if p.exact {
		return 0, p.exactly(dst, w, false)
	}
	if p.tangent == nil {
		if err := p.prepare(); err != nil {
			return 0, err
		}
	}
	size, moved := p.tangent.measure(w)
	switch p.trust.choose(size, moved) {
	case byTangent:
		p.tangent.project(dst)
		return 0, nil
	case inSingle:
		return 0, p.roughly(dst, w)
	}
	p.exact = true
	return 0, p.exactly(dst, w, true)
}

// Allow lets later calls of Prox err by a fraction of step; zero forbids it.
func (p *PSD) Allow(step float64) { p.trust.allow(step) }

// Exact reports whether the last projection was exact to double precision.
func (p *PSD) Exact() bool { return p.exact }

// prepare lays the single-precision scratch over the double-precision square,
// since the two are never in use together.
func (p *PSD) prepare() error {
	n := p.n
	eigen, err := p.backend.NewEigen32(n)
	if err != nil {
		return err
	}
	scratch := unsafe.Slice((*float32)(unsafe.Pointer(&p.square[0])), 2*n*n)
	p.single = spectral[float32]{eigen: eigen, syrk: p.backend.Ssyrk, packer: newPacker(n, scratch[:n*n])}
	p.tangent = newTangent(p.backend, p.single.packer, scratch[n*n:])
	return nil
}

// exactly decomposes w in double precision, and moves the tangent there. Its
// old basis serves unless a new one is asked for, which costs more vectors.
func (p *PSD) exactly(dst, w []float64, newBasis bool) error {
	if err := p.double.decompose(w); err != nil {
		return err
	}
	if p.tangent == nil {
		p.double.rebuild(dst, w)
		return nil
	}
	if newBasis {
		setBasis(p.tangent, &p.double)
	} else {
		p.trust.keepBasis(math.Sqrt(SquaredDistance(w, p.tangent.point)))
	}
	copy(p.tangent.point, w)
	p.double.rebuild(dst, w)
	copy(p.tangent.value, dst)
	return nil
}

// roughly decomposes w in single precision, and moves the tangent there.
func (p *PSD) roughly(dst, w []float64) error {
	if err := p.single.decompose(w); err != nil {
		return err
	}
	setBasis(p.tangent, &p.single)
	copy(p.tangent.point, w)
	p.single.rebuild(dst, w)
	copy(p.tangent.value, dst)
	return nil
}
