package prox_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/internal/testenv"
	"github.com/tercet-go/tercet/linalg"
)

var gammas = []float64{1e-3, 0.3, 1, 7, 1e3}

func TestConformance(t *testing.T) {
	conform(t, catalog())
	testenv.EachBackend(t, func(t *testing.T, backend linalg.Backend) { conform(t, matrixCatalog(backend)) })
}

func conform(t *testing.T, subjects []subject) {
	for _, s := range subjects {
		t.Run(s.name, func(t *testing.T) {
			if s.f.IsIndicator() != s.has(isSet) {
				t.Errorf("IsIndicator is %v", s.f.IsIndicator())
			}
			s.checkBadInput(t) // first, to show that an error leaves the term usable
			random := rand.New(rand.NewPCG(1, 2))
			for _, gamma := range gammas {
				xs := points(random, s.size)
				ps := make([][]float64, len(xs))
				for i, x := range xs {
					ps[i] = s.checkPoint(t, x, gamma)
				}
				s.checkPairs(t, xs, ps, gamma)
			}
			s.checkExtremes(t, random)
			s.checkAllocation(t, random)
		})
	}
}

func gaussian(random *rand.Rand, n int) []float64 {
	return apply(make([]float64, n), func(int, float64) float64 { return random.NormFloat64() })
}

// points has random points of several sizes, and points with ties and trends.
func points(random *rand.Rand, n int) [][]float64 {
	origin := make([]float64, n)
	all := [][]float64{
		origin,
		apply(origin, func(int, float64) float64 { return -2 }),
		apply(origin, func(i int, _ float64) float64 { return float64(i) / 3 }),
	}
	for _, size := range []float64{0.05, 0.3, 1, 3, 30} {
		all = append(all, scaled(size, gaussian(random, n)), scaled(size, gaussian(random, n)),
			apply(origin, func(int, float64) float64 { return size * float64(random.IntN(4)-1) }))
	}
	return all
}

// evaluate calls Prox on a destination full of garbage.
func evaluate(t *testing.T, f ifdr.Operator, x []float64, gamma float64) ([]float64, float64) {
	t.Helper()
	dst := slices.Repeat([]float64{math.NaN()}, len(x))
	value, err := f.Prox(dst, x, gamma)
	if err != nil {
		t.Fatalf("Prox(%v, %v): %v", x, gamma, err)
	}
	return dst, value
}

func near(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 1e-7*(1+min(math.Abs(a), math.Abs(b)))
}

// checkPoint compares one result and its value with the oracle's.
func (s subject) checkPoint(t *testing.T, x []float64, gamma float64) []float64 {
	kept := slices.Clone(x)
	p, value := evaluate(t, s.f, x, gamma)
	size := 1 + floats.Norm(x, 2) + floats.Norm(p, 2)
	if want := s.want.prox(x, gamma); !(floats.Distance(p, want, 2) <= 1e-11*size) {
		t.Fatalf("Prox(%v, %v)\n got %v\nwant %v", x, gamma, p, want)
	}
	if want := s.want.value(p); !near(value, want) || math.IsInf(value, 0) {
		t.Fatalf("Prox(%v, %v) returned the value %v, want %v", x, gamma, value, want)
	}
	for _, at := range [][]float64{x, p, plus(p, 1e-3, plus(x, -1, p))} {
		got, want := s.f.Value(at), s.want.value(at)
		borderline := math.IsInf(got, 1) && &at[0] != &p[0] && floats.Distance(at, p, 2) < 1e-5*size && !slices.Equal(at, p)
		if s.has(noValue) != math.IsNaN(got) || !s.has(noValue) && !near(got, want) && !borderline {
			t.Fatalf("Value(%v) = %v, want %v", at, got, want)
		}
	}
	if !slices.Equal(x, kept) {
		t.Fatalf("x changed from %v to %v", kept, x)
	}
	again, err := s.f.Prox(kept, kept, gamma)
	if err != nil || !near(again, value) || !(floats.Distance(kept, p, 2) <= 1e-14*size) {
		t.Fatalf("in place, Prox(%v, %v) = %v, %v, %v; want %v, %v", x, gamma, kept, again, err, p, value)
	}
	return p
}

// checkPairs tests the defining inequalities on results ps of points xs.
func (s subject) checkPairs(t *testing.T, xs, ps [][]float64, gamma float64) {
	for i, p := range ps {
		value, pull := s.want.value(p), plus(xs[i], -1, p)
		for j, q := range ps {
			move := plus(q, -1, p)
			slack := 1e-10 * (1 + floats.Norm(p, 2) + floats.Norm(q, 2)) * (1 + floats.Norm(pull, 2) + floats.Norm(xs[j], 2))
			if !(floats.Dot(move, move) <= floats.Dot(move, plus(xs[j], -1, xs[i]))+slack) {
				t.Fatalf("γ = %v: not firmly nonexpansive between %v and %v", gamma, xs[i], xs[j])
			}
			// (x − p)/γ is a subgradient at p, seen from near and far.
			for _, step := range []float64{1, 1e-3} {
				if rise := s.want.value(plus(p, step, move)) - value; !(gamma*rise >= step*floats.Dot(pull, move)-slack*(1+gamma)) {
					t.Fatalf("Prox(%v, %v) = %v is not optimal: moving towards %v is better", xs[i], gamma, p, q)
				}
			}
		}
	}
}

// checkExtremes makes the calls with which the solver looks for infeasibility.
func (s subject) checkExtremes(t *testing.T, random *rand.Rand) {
	for _, size := range []float64{1e-300, 1e-150, 1e8, 1e17, 1e150} {
		for _, x := range points(random, s.size) {
			x = scaled(size, x)
			for _, gamma := range []float64{1e-100, 1e-16, 1e100} {
				p, value := evaluate(t, s.f, x, gamma)
				if math.IsNaN(value) || floats.HasNaN(p) {
					t.Fatalf("Prox(%v, %v) = %v with the value %v", x, gamma, p, value)
				}
				if s.has(isSet) && (s.f.Value(p) != 0 || s.want.value(p) != 0) {
					t.Fatalf("Prox(%v, %v) = %v is outside the set", x, gamma, p)
				}
			}
		}
	}
	// At the end of the range, overflow is allowed if it is reported.
	for _, x := range points(random, s.size) {
		x = apply(x, func(_ int, v float64) float64 { return math.Tanh(v) * math.MaxFloat64 })
		if _, err := s.f.Prox(x, x, 1); err != nil && !errors.Is(err, linalg.ErrNotFinite) || err == nil && floats.HasNaN(x) {
			t.Fatalf("near overflow, Prox gave %v, %v", x, err)
		}
	}
}

func (s subject) checkAllocation(t *testing.T, random *rand.Rand) {
	x, dst := gaussian(random, s.size), make([]float64, s.size)
	allocations := testing.AllocsPerRun(5, func() {
		if _, err := s.f.Prox(dst, x, 0.3); err != nil {
			t.Fatal(err)
		}
		s.f.Value(x)
		s.f.Value(dst)
	})
	if allocations > 0 {
		t.Errorf("Prox and Value allocate %v times", allocations)
	}
}

func (s subject) checkBadInput(t *testing.T) {
	x, dst := make([]float64, s.size), make([]float64, s.size)
	for _, gamma := range []float64{0, -1, inf, math.NaN()} {
		refuses(t, s.f, dst, x, gamma, "the step γ")
	}
	refuses(t, s.f, dst[1:], x, 1, "dst has")
	for _, n := range []int{0, s.size - 1, s.size + 1} { // some terms take any length
		other := make([]float64, n)
		if _, err := s.f.Prox(other, other, 1); err != nil && !strings.Contains(err.Error(), "entries") {
			t.Errorf("with %d variables: %v", n, err)
		}
		s.f.Value(other)
	}
	for _, bad := range []float64{math.NaN(), inf, -inf} {
		x[s.size-1] = bad
		if _, err := s.f.Prox(dst, x, 1); !errors.Is(err, linalg.ErrNotFinite) {
			t.Errorf("an entry %v gave the error %v", bad, err)
		}
		if value := s.f.Value(x); !math.IsNaN(value) {
			t.Errorf("an entry %v gave the value %v", bad, value)
		}
	}
}

func refuses(t *testing.T, f ifdr.Operator, dst, x []float64, gamma float64, cause string) {
	t.Helper()
	_, err := f.Prox(dst, x, gamma)
	if err == nil || !strings.Contains(err.Error(), cause) || errors.Is(err, linalg.ErrNotFinite) {
		t.Errorf("got the error %v, want one about %q", err, cause)
	}
}
