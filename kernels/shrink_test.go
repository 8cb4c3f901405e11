package kernels_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/internal/testenv"
	"github.com/tercet-go/tercet/kernels"
	"github.com/tercet-go/tercet/linalg"
)

// singularFrame builds matrices with given singular values, so that the right
// answers need no decomposition.
type singularFrame struct{ u, v mat.Matrix }

func newSingularFrame(rows, cols int, seed uint64) singularFrame {
	random, k := rand.New(rand.NewPCG(seed, 0)), min(rows, cols)
	orthonormal := func(n int) mat.Matrix {
		a := mat.NewDense(n, k, nil)
		a.Apply(func(_, _ int, _ float64) float64 { return random.NormFloat64() }, a)
		var qr mat.QR
		var q mat.Dense
		qr.Factorize(a)
		qr.QTo(&q)
		return q.Slice(0, n, 0, k)
	}
	return singularFrame{orthonormal(rows), orthonormal(cols)}
}

// matrix has the singular values max(σ(i) − threshold, 0).
func (f singularFrame) matrix(sigma func(i int) float64, threshold float64) (a []float64, norm float64, rank int) {
	var scaled, product mat.Dense
	scaled.Apply(func(_, j int, u float64) float64 { return u * max(sigma(j)-threshold, 0) }, f.u)
	product.Mul(&scaled, f.v.T())
	for i := range scaled.RawMatrix().Cols {
		if sigma(i) > threshold {
			norm, rank = norm+sigma(i)-threshold, rank+1
		}
	}
	return product.RawMatrix().Data, norm, rank
}

// shrinkError returns how far a call of Shrink is from the truth.
func (f singularFrame) shrinkError(t *testing.T, s *kernels.Shrinker, sigma func(int) float64, threshold float64) float64 {
	t.Helper()
	a, _, _ := f.matrix(sigma, 0)
	want, wantNorm, rank := f.matrix(sigma, threshold)
	got := slices.Repeat([]float64{math.NaN()}, len(a))
	if rank%2 == 1 {
		got = a
	}
	norm, err := s.Shrink(got, a, threshold)
	if err != nil {
		t.Fatal(err)
	}
	if s.Exact() && threshold > 0 && s.Rank() != rank {
		t.Errorf("the rank is %d, want %d", s.Rank(), rank)
	}
	return max(floats.Distance(got, want, 2), math.Abs(norm-wantNorm)) / sigma(0)
}

func eachShrinkShape(t *testing.T, shapes [][2]int, test func(t *testing.T, f singularFrame, fresh func(onlySVD bool) *kernels.Shrinker)) {
	testenv.EachBackend(t, func(t *testing.T, backend linalg.Backend) {
		for _, shape := range shapes {
			t.Run(fmt.Sprint(shape), func(t *testing.T) {
				test(t, newSingularFrame(shape[0], shape[1], 1), func(onlySVD bool) *kernels.Shrinker {
					return kernels.NewShrinker(shape[0], shape[1], onlySVD, backend)
				})
			})
		}
	})
}

func geometric(first, ratio float64) func(int) float64 {
	return func(i int) float64 { return first * math.Pow(ratio, float64(i)) }
}

func TestShrinkIsExactByDefault(t *testing.T) {
	shapes := [][2]int{{1, 1}, {1, 5}, {2, 3}, {3, 2}, {40, 40}, {35, 60}, {60, 35}}
	eachShrinkShape(t, shapes, func(t *testing.T, f singularFrame, fresh func(bool) *kernels.Shrinker) {
		for _, onlySVD := range []bool{false, true} {
			s := fresh(onlySVD)
			for _, scale := range []float64{1, 1e-200, 1e200, 1e-90} {
				for _, threshold := range []float64{2, 0.5, 0.003, 1e-7, 0.1, 0} {
					if e := f.shrinkError(t, s, geometric(scale, 0.6), scale*threshold); !(e < 1e-12) || !s.Exact() {
						t.Errorf("scale %v, threshold %v: error %v, exact %v", scale, threshold, e, s.Exact())
					}
				}
			}
		}
	})
}

func TestShrinkFollowsTheRank(t *testing.T) {
	eachShrinkShape(t, [][2]int{{120, 150}, {150, 120}}, func(t *testing.T, f singularFrame, fresh func(bool) *kernels.Shrinker) {
		// The first allowance takes single precision, and the second double.
		for allowed, tolerance := range map[float64]float64{1: 1e-5, 1e-9: 1e-11} {
			s := fresh(false)
			s.Allow(allowed)
			for _, rank := range []float64{3, 30, 0, 12} {
				var e float64
				for range 8 {
					e = f.shrinkError(t, s, geometric(1, 0.85), math.Pow(0.85, rank-0.5))
				}
				if !(e < tolerance) || s.Exact() || s.Rank() != int(rank) {
					t.Errorf("allowing %v at rank %v: error %v, rank %d, exact %v", allowed, rank, e, s.Rank(), s.Exact())
				}
			}
			if e := f.shrinkError(t, s, geometric(1, 0.99), 0.1); !(e < 1e-12) || !s.Exact() {
				t.Errorf("at full rank: error %v, exact %v", e, s.Exact())
			}
		}
	})
}

func TestExactShrinkFindsWhatTheSubspaceMisses(t *testing.T) {
	eachShrinkShape(t, [][2]int{{64, 80}}, func(t *testing.T, f singularFrame, fresh func(bool) *kernels.Shrinker) {
		s, before := fresh(false), geometric(1, 0.9)
		after := func(i int) float64 { // a new direction, orthogonal to all that is tracked
			if i == 60 {
				return 0.9
			}
			return before(i)
		}
		f.shrinkError(t, s, before, 0.7)
		s.Allow(1e-9)
		if e := f.shrinkError(t, s, after, 0.7); e < 0.1 || s.Exact() {
			t.Fatalf("the subspace was meant to miss a value and say so: error %v, exact %v", e, s.Exact())
		}
		s.Allow(0)
		if e := f.shrinkError(t, s, after, 0.7); !(e < 1e-12) || !s.Exact() {
			t.Errorf("error %v, exact %v", e, s.Exact())
		}
	})
}

func TestNuclearNormKeepsSmallValues(t *testing.T) {
	shapes := [][2]int{{3, 2}, {40, 600}, {600, 40}}
	eachShrinkShape(t, shapes, func(t *testing.T, f singularFrame, fresh func(bool) *kernels.Shrinker) {
		s := fresh(false)
		for _, c := range [][2]float64{{1, 0.99}, {1, 0.5}, {1, 0}, {0, 0}, {1e200, 0.5}, {1e-120, 0.5}} {
			a, want, _ := f.matrix(geometric(c[0], c[1]), 0)
			if got, err := s.NuclearNorm(a); err != nil || !(math.Abs(got-want) <= 1e-10*want) {
				t.Errorf("values %v·%v^i: %v, %v, want %v", c[0], c[1], got, err, want)
			}
		}
	})
}

func TestShrinkRefusesNaN(t *testing.T) {
	eachShrinkShape(t, [][2]int{{40, 50}}, func(t *testing.T, f singularFrame, fresh func(bool) *kernels.Shrinker) {
		a, _, _ := f.matrix(geometric(1, 0.5), 0)
		a[7] = math.NaN()
		s := fresh(false)
		s.Allow(1)
		_, shrinkErr := s.Shrink(make([]float64, len(a)), a, 0.1)
		_, normErr := s.NuclearNorm(a)
		if !errors.Is(shrinkErr, linalg.ErrNotFinite) || !errors.Is(normErr, linalg.ErrNotFinite) {
			t.Errorf("the errors are %v and %v", shrinkErr, normErr)
		}
	})
}
