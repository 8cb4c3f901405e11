//go:build mpi

package cluster

import (
	"fmt"
	"math"
	"sort"
	"unsafe"

	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/linalg"
)

// cone projects on the positive semidefinite matrices. It is the triangle.Peers
// of a solve, and its vectors have their diagonal divided by √2.
type cone struct {
	group
	double spectral[float64]
	single spectral[float32] // in the same memory

	step             float64 // the error allowed
	inSingle, jumped bool    // of the last projection
}

// singleReach, times ‖W‖, is the least step that single precision can resolve.
const singleReach = 3e-6

func newCone(g *grid) *cone {
	var work, iwork float64
	if !g.idle() {
		work, iwork = g.workspace()
	}
	d := spectral[float64]{
		grid: g, square: g.newSquare(), vectors: g.newSquare(), values: make([]float64, g.n),
		work: make([]float64, int(work)), iwork: make([]int32, int(iwork)),
	}
	overlay := func(x []float64) []float32 { return unsafe.Slice((*float32)(address(x)), len(x)) }
	return &cone{group: g.all, double: d, single: spectral[float32]{
		grid: g, square: overlay(d.square), vectors: overlay(d.vectors), values: overlay(d.values),
		work: overlay(d.work), iwork: d.iwork,
	}}
}

// Allow lets later calls of Prox err by about step. Within a solve the allowance
// never returns once it is gone, so that rounding larger than expected cannot
// hold the solve in single precision.
func (c *cone) Allow(step float64) {
	if c.step > 0 || math.IsInf(step, 1) {
		c.step = step
	}
}

// Exact reports whether the last projection was made in double precision.
func (c *cone) Exact() bool { return !c.inSingle }

// Jumped reports whether the last projection changed the precision.
func (c *cone) Jumped() bool { return c.jumped }

// Prox sets dst to the PSD part of w. Dst may be w.
func (c *cone) Prox(dst, w []float64, _ float64) (float64, error) {
	squares := []float64{floats.Dot(w, w)}
	c.Sum(squares)
	size, before := math.Sqrt(squares[0]), c.inSingle
	if !(size <= math.MaxFloat64) && c.anyOf(firstNotFinite(w) >= 0) { // ScaLAPACK could hang
		return 0, fmt.Errorf("cluster: an entry of the matrix to decompose is %w", linalg.ErrNotFinite)
	}
	c.inSingle = size > 1e-12 && size < 1e12 && c.step > singleReach*size && c.single.project(dst, w) == nil
	if c.jumped = c.inSingle != before; c.inSingle {
		return 0, nil
	}
	c.step = 0
	return 0, c.double.project(dst, w)
}

// spectral finds the PSD part from an eigendecomposition in precision T.
type spectral[T linalg.Real] struct {
	*grid
	square, vectors, values, work []T
	iwork                         []int32
}

// project forms Σ|λ|vvᵀ over the smaller side of the spectrum: the PSD part
// itself, or what w lacks of it. It leaves dst alone if it fails.
func (s *spectral[T]) project(dst, w []float64) error {
	if err := s.decompose(w); err != nil {
		return err
	}
	negatives := sort.Search(s.n, func(i int) bool { return s.values[i] >= 0 })
	lo, hi := negatives, s.n
	if 2*negatives < s.n {
		lo, hi = 0, negatives
		copy(dst, w)
	} else {
		clear(dst)
	}
	if lo == hi {
		return nil
	}
	for c := s.cols.below(lo); c < s.cols.below(hi); c++ {
		root, vector := T(math.Sqrt(math.Abs(float64(s.values[s.cols.global(c)])))), s.vectors[c*s.height:][:s.height]
		for k := range vector {
			vector[k] *= root
		}
	}
	syrk(s.grid, s.square, s.vectors, lo, hi)
	for _, r := range s.shape.Runs {
		sum, part := r.Of(dst), inSquare(s.grid, s.square, r)
		if r.OnDiagonal() {
			part[0] /= math.Sqrt2
		}
		for k, v := range part {
			sum[k] += float64(v)
		}
	}
	return nil
}

func (s *spectral[T]) decompose(w []float64) error {
	for _, r := range s.shape.Runs {
		part := inSquare(s.grid, s.square, r)
		for k, v := range r.Of(w) {
			part[k] = T(v)
		}
		if r.OnDiagonal() {
			part[0] *= math.Sqrt2
		}
	}
	info := syevd(s.grid, s.square, s.values, s.vectors, s.work, s.iwork)
	if worst := s.all.Max(math.Abs(float64(info))); worst != 0 {
		return fmt.Errorf("cluster: ScaLAPACK's eigendecomposition failed with code %.0f", worst)
	}
	broadcast(s.all, s.values, 0) // idle ranks have none, and the others must agree to the bit
	return nil
}
