package ifdr_test

import (
	"math"
	"strings"
	"testing"

	"github.com/tercet-go/tercet/ifdr"
)

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

func TestMaxInertia(t *testing.T) {
	for gammaL, want := range map[float64]float64{0.1: 0.274, 0.5: 0.241, 1: 0.189, 1.5: 0.120, 1.99: 0.004, 2: 0, 3: 0, -1: 0} {
		if got := ifdr.MaxInertia(gammaL, 1); math.Abs(got-want) > 1e-3 {
			t.Errorf("MaxInertia(%v, 1) = %v, want %v", gammaL, got, want)
		}
	}
}

// TestMaxInertiaAgainstTheTheorem searches for Theorem 1's δ on a grid.
func TestMaxInertiaAgainstTheTheorem(t *testing.T) {
	allowed := func(gammaL, lambda, tau float64) bool {
		alpha := 2 / (4 - gammaL)
		for delta := 1e-4; delta < 1e3; delta *= 1.001 {
			if lambda <= (delta-tau*(tau+tau*tau+tau*delta))/(alpha*delta*(1+tau+tau*tau+tau*delta)) {
				return true
			}
		}
		return false
	}
	for _, gammaL := range []float64{0, 0.7, 1.5} {
		for _, lambda := range []float64{0.1, 0.5, 1.2} {
			if tau := ifdr.MaxInertia(gammaL, lambda); !allowed(gammaL, lambda, tau-1e-4) || allowed(gammaL, lambda, tau+1e-4) {
				t.Errorf("MaxInertia(%v, %v) = %v is not the theorem's limit", gammaL, lambda, tau)
			}
		}
	}
}

func TestCheckConvergence(t *testing.T) {
	largest := ifdr.MaxInertia(1, 1)
	for _, tau := range []ifdr.Sequence{nil, ifdr.Constant(largest), func(n int) float64 { return largest * (1 - 1/float64(n)) }} {
		if err := ifdr.CheckConvergence(1, tau, nil, 100); err != nil {
			t.Error(err)
		}
	}
	falling := func(n int) float64 { return 0.1 / float64(n) }
	wantError(t, ifdr.CheckConvergence(2, nil, nil, 100), "γL = 2")
	wantError(t, ifdr.CheckConvergence(math.NaN(), nil, nil, 100), "γL = NaN")
	wantError(t, ifdr.CheckConvergence(1, falling, nil, 100), "τ(2)")
	wantError(t, ifdr.CheckConvergence(1, ifdr.NegativeInertia, nil, 100), "τ(1)")
	wantError(t, ifdr.CheckConvergence(1, ifdr.Constant(largest+1e-6), nil, 100), "λ(1)")
	wantError(t, ifdr.CheckConvergence(1, nil, ifdr.Constant(1.5), 100), "λ(1)")
	wantError(t, ifdr.CheckConvergence(1, nil, ifdr.Constant(0), 100), "λ(1)")
}

func TestTheta(t *testing.T) {
	for _, shift := range []float64{2, 3.5} {
		theta := func(n int) float64 { return shift / (float64(n) + shift) }
		for n := 1; n < 50; n++ {
			wantNear(t, []float64{ifdr.Theta(shift)(n)}, []float64{theta(n) * (1 - theta(n-1)) / theta(n-1)}, 1e-14)
		}
	}
}
