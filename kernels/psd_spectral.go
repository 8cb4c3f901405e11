package kernels

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/blas"

	"github.com/tercet-go/tercet/linalg"
)

// spectral finds the PSD part from an eigendecomposition in precision T.
type spectral[T linalg.Real] struct {
	*packer[T]
	eigen  linalg.Eigen[T]
	syrk   func(blas.Uplo, blas.Transpose, int, int, T, []T, int, T, []T, int)
	values []T
	side   side
}

// side is the smaller of the negative and the positive part of a spectrum.
type side struct {
	lo, hi   int
	negative bool
}

func (s *spectral[T]) decompose(w []float64) (err error) {
	s.unpack(w, nil)
	if s.values, err = s.eigen.Values(s.square); err != nil {
		return err
	}
	n := s.n
	if k := sort.Search(n, func(i int) bool { return s.values[i] >= 0 }); 2*k < n {
		s.side = side{0, k, true}
	} else {
		s.side = side{k, n, false}
	}
	return nil
}

// rebuild forms Σ|λ|vvᵀ over the smaller side: the PSD part itself, or what w
// lacks of it.
func (s *spectral[T]) rebuild(dst, w []float64) {
	n, k := s.n, s.side.hi-s.side.lo
	if k == 0 {
		if s.side.negative {
			copy(dst, w)
		} else {
			clear(dst)
		}
		return
	}
	vectors := s.eigen.Vectors(s.side.lo, s.side.hi)
	for i, lambda := range s.values[s.side.lo:s.side.hi] {
		root, row := T(math.Sqrt(math.Abs(float64(lambda)))), vectors[i*n:(i+1)*n]
		for j := range row {
			row[j] *= root
		}
	}
	s.syrk(blas.Upper, blas.Trans, n, k, 1, vectors, n, 0, s.square, n)
	if !s.side.negative {
		w = nil
	}
	s.pack(dst, w)
}
