package ifdr_test

import (
	"math"
	"testing"

	"github.com/tercet-go/tercet/ifdr"
)

func TestLineSearchFromTooLargeAStep(t *testing.T) {
	eachMethod(t, func(t *testing.T, method ifdr.Method) {
		problem := ifdr.Problem{Size: 2, F: l1(1), H: unknownL{spring{100, []float64{2, -1}}}}
		result := wantSolution(t, problem, ifdr.Settings{Method: method, Gamma: 1}, 1.99, -0.99)
		if gamma := result.State.Gamma; gamma > 0.02 || gamma < 0.002 {
			t.Errorf("the search ended at γ = %v, with 1/L = 0.01", gamma)
		}
	})
}

func TestLineSearchAgreesWithAKnownBound(t *testing.T) {
	eachMethod(t, func(t *testing.T, method ifdr.Method) {
		for seed, scale := range []float64{1e-8, 1e-3, 1, 1e3, 1e8} {
			problem := lasso(seed)
			problem.F, problem.H = l1(0.5*scale*scale), leastSquares(seeded(seed), 15, 12, scale, 1)
			want := solve(t, problem, ifdr.Settings{Tolerance: 1e-12}).X
			problem.H = unknownL{problem.H}
			wantSolution(t, problem, ifdr.Settings{Method: method}, want...)
		}
	})
}

// exponential is Σ exp(xᵢ) − 5xᵢ, whose gradient has no Lipschitz bound.
type exponential struct{}

func (exponential) Lipschitz() float64 { return math.Inf(1) }

func (exponential) Gradient(dst, x []float64) (value float64, _ error) {
	for i, v := range x {
		dst[i] = math.Exp(v) - 5
		value += math.Exp(v) - 5*v
	}
	return value, nil
}

func TestLineSearchBacksAwayFromOverflow(t *testing.T) {
	eachMethod(t, func(t *testing.T, method ifdr.Method) {
		for _, settings := range []ifdr.Settings{{}, {Gamma: 1e6}, {Start: ifdr.State{W: []float64{-30, -30}}}} {
			settings.Method = method
			wantSolution(t, ifdr.Problem{Size: 2, F: l1(1), H: exponential{}}, settings, math.Log(4), math.Log(4))
		}
	})
}

func TestSmoothTermUndefinedAtTheOrigin(t *testing.T) {
	barrier := func(dst, x []float64) error { // the gradient of x − 3 log x
		if dst[0] = 1 - 3/x[0]; x[0] <= 0 {
			dst[0] = math.NaN()
		}
		return nil
	}
	eachMethod(t, func(t *testing.T, method ifdr.Method) {
		settings := ifdr.Settings{Method: method, Start: ifdr.State{W: []float64{1}}}
		wantSolution(t, ifdr.Inclusion{Size: 1, Q: barrier}.Problem(), settings, 3)
	})
}

// TestLeapsOntoASteepWallAreTakenBack starts on the flat side of the exponential.
func TestLeapsOntoASteepWallAreTakenBack(t *testing.T) {
	for _, distance := range []float64{50, 300, 1e3, 1e4} {
		settings := ifdr.Settings{Gamma: 0.1, Start: ifdr.State{W: []float64{-distance}}}
		wantSolution(t, ifdr.Problem{Size: 1, H: exponential{}}, settings, math.Log(5))
	}
}
