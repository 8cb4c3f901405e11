package prox_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/internal/testenv"
	"github.com/tercet-go/tercet/linalg"
	"github.com/tercet-go/tercet/prox"
)

type vector = []float64

func TestKnownAnswers(t *testing.T) {
	for _, c := range []struct {
		name    string
		f       ifdr.Function
		gamma   float64
		x, want vector
	}{
		{"Huber", prox.Huber(1, 1), 1, vector{1.5, 3}, vector{0.75, 2}},
		{"simplex", prox.Simplex(1), 1, vector{0.4, 0.5, 0.6}, vector{7.0 / 30, 10.0 / 30, 13.0 / 30}},
		{"simplex vertex", prox.Simplex(1), 1, vector{-1, 0.5}, vector{0, 1}},
		{"distant simplex", prox.Simplex(1), 1, vector{1e17, 0, 0}, vector{1, 0, 0}},
		{"distant tie", prox.Simplex(1), 1, vector{1e308, -1e308, 1e308}, vector{0.5, 0, 0.5}},
		{"capped", prox.CappedSimplex(1, 0.5), 1, vector{1e17, 0.25, 0.5, -1e17}, vector{0.5, 0.125, 0.375, 0}},
		{"ℓ1 ball", prox.L1Ball(1), 1, vector{-1e17, 3, 1e17}, vector{-0.5, 0, 0.5}},
		{"ℓ2 ball", prox.L2Ball(5e-200), 1, vector{3e200, 4e200}, vector{3e-200, 4e-200}},
		{"ℓ2 ball at overflow", prox.L2Ball(5), 1, vector{1.2e308, 1.6e308}, vector{3, 4}},
		{"hyperplane", prox.Hyperplane(vector{2e-200, 0}, 1e-200), 1, vector{1e17, 1}, vector{0.5, 1}},
		{"half-space", prox.HalfSpace(vector{0, 1}, 0), 1, vector{1e17, 1}, vector{1e17, 0}},
		{"isotonic", prox.Isotonic(), 1, vector{-1e17, 2, 1, 1e17}, vector{-1e17, 1.5, 1.5, 1e17}},
		{"variation beside a jump", prox.TotalVariation(1), 1, vector{1e17, 1, 2}, vector{1e17, 2, 2}},
		{"variation flattened", prox.TotalVariation(1), 1e30, vector{1, 2, 6}, vector{3, 3, 3}},
		{"conjugate", prox.Conjugate(prox.L1(1)), 1e-16, vector{1e17, -0.5}, vector{1, -0.5}},
		{"log-determinant", prox.NegLogDet(1, 1, nil), 1e-16, vector{-1e17}, vector{1e-33}},
		{"fixed trace", prox.PSDTrace(2, 1, nil), 1, vector{1e17, 0, 0, 0}, vector{1, 0, 0, 0}},
		{"unsymmetric", prox.PSD(2, nil), 1, vector{0, 2, 0, 0}, vector{0.5, 0.5, 0.5, 0.5}},
	} {
		got, _ := evaluate(t, c.f, c.x, c.gamma)
		if !slices.EqualFunc(got, c.want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-15*math.Abs(b) }) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

// Rows that are orthogonal, of lengths 5 and 2, are shortened by 1 each.
func TestNuclearOnEveryShape(t *testing.T) {
	testenv.EachBackend(t, func(t *testing.T, backend linalg.Backend) {
		for _, c := range []struct {
			rows, cols int
			x, want    vector
			value      float64
		}{
			{2, 3, vector{3, 0, 4, 0, -2, 0}, vector{2.4, 0, 3.2, 0, -1, 0}, 5},
			{3, 2, vector{3, 0, 0, -2, 4, 0}, vector{2.4, 0, 0, -1, 3.2, 0}, 5},
			{1, 5, vector{1, 2, 2, 0, -4}, vector{0.8, 1.6, 1.6, 0, -3.2}, 4},
		} {
			got, value := evaluate(t, prox.Nuclear(c.rows, c.cols, 1, backend), c.x, 1)
			if !floats.EqualApprox(got, c.want, 1e-14) || !near(value, c.value) {
				t.Errorf("%d × %d: got %v with the value %v", c.rows, c.cols, got, value)
			}
		}
	})
}

func TestScalingTheDataScalesTheAnswer(t *testing.T) {
	testenv.EachBackend(t, func(t *testing.T, b linalg.Backend) {
		terms := func(c float64) []ifdr.Function {
			return []ifdr.Function{
				prox.Simplex(c), prox.CappedSimplex(c, 0.3*c), prox.L1Ball(c), prox.L2Ball(c), prox.SecondOrderCone(),
				prox.Hyperplane(slices.Repeat(vector{c, -c, 2 * c}, 3), 0), prox.Isotonic(), prox.L2(c), prox.LInf(c),
				prox.Huber(1, c), prox.TotalVariation(c / 2), prox.PSD(3, b), prox.PSDTrace(3, c, b),
				prox.NegLogDet(3, c*c, b), prox.Nuclear(3, 3, c, b), prox.NuclearBall(3, 3, c, b),
			}
		}
		x := gaussian(rand.New(rand.NewPCG(3, 4)), 9)
		for _, c := range []float64{1e-150, 1e150} {
			for i, f := range terms(c) {
				got, _ := evaluate(t, f, scaled(c, x), 1)
				want, _ := evaluate(t, terms(1)[i], x, 1)
				if !floats.EqualApprox(scaled(1/c, got), want, 1e-13) {
					t.Errorf("term %d at scale %v: got %v, want %v", i, c, got, want)
				}
				if f.IsIndicator() && (f.Value(got) != 0 || f.Value(scaled(c, x)) != inf) {
					t.Errorf("term %d at scale %v misjudges what is in the set", i, c)
				}
			}
		}
	})
}

// long has signals too long for the oracles, in shapes that trouble fast methods.
func long(n int) [][]float64 {
	random := rand.New(rand.NewPCG(5, 6))
	noise := gaussian(random, n)
	return [][]float64{
		noise,
		floats.CumSum(make([]float64, n), noise),
		apply(noise, func(i int, _ float64) float64 { return -float64(i) / float64(n) }),
		apply(noise, func(i int, _ float64) float64 { return float64(i % 2) }),
		apply(noise, func(i int, v float64) float64 { return 1e-9*v - float64(min(i, 1))/2 }),
		apply(noise, func(_ int, v float64) float64 { return math.Round(v) / 10 }),
	}
}

// The running sum of p − x must stay within γ, and reach it where p jumps.
func TestTotalVariationOfLongSignals(t *testing.T) {
	f := prox.TotalVariation(1)
	for k, x := range long(50000) {
		for _, gamma := range []float64{1e-9, 0.025, 0.25, 1, 30, 1e4} {
			p, _ := evaluate(t, f, x, gamma)
			flow, slack := floats.CumSum(make([]float64, len(x)), plus(p, -1, x)), 1e-13*floats.Norm(x, 1)+1e-15*gamma*float64(len(x))
			for i, v := range flow {
				lo, hi := -gamma, gamma
				if i == len(x)-1 {
					lo, hi = 0, 0
				} else if jump := p[i+1] - p[i]; math.Abs(jump) > 1e-12 {
					lo, hi = gamma*signum(jump), gamma*signum(jump)
				}
				if v < lo-slack || v > hi+slack {
					t.Fatalf("signal %d, γ = %v: the flow at %d is %v, outside [%v, %v]", k, gamma, i, v, lo, hi)
				}
			}
		}
	}
}

func TestSimplexOfLongSignals(t *testing.T) {
	for k, x := range long(20000) {
		for _, limit := range []float64{inf, 0.3, 1e-3} {
			f := prox.CappedSimplex(1, limit)
			p, _ := evaluate(t, f, x, 1)
			if off := floats.Distance(p, simplexOracle(1, limit).prox(x, 1), inf); off > 1e-12 || f.Value(p) != 0 {
				t.Errorf("signal %d, limit %v: off by %v, with the value %v", k, limit, off, f.Value(p))
			}
		}
	}
}

func TestMatricesLargeEnoughForBlockedCode(t *testing.T) {
	const n = 70
	x := gaussian(rand.New(rand.NewPCG(7, 8)), n*n)
	testenv.EachBackend(t, func(t *testing.T, b linalg.Backend) {
		for _, s := range []subject{
			{f: prox.PSD(n, b), want: eigenOracle(n, interval(0, inf))},
			{f: prox.PSDTrace(n, 30, b), want: eigenOracle(n, simplexOracle(30, inf))},
			{f: prox.Nuclear(2*n, n/2, 10, b), want: singularOracle(2*n, n/2, elasticOracle(10, 0))},
		} {
			s.checkPoint(t, x, 1)
		}
	})
}
