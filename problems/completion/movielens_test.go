package completion_test

import (
	"math"
	"testing"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/linalg"
	"github.com/tercet-go/tercet/problems/completion"
)

// The paper's model of MovieLens 100K, and its least objective on the split ub.
var paperModel = completion.Settings{Rho: 8.4, Center: completion.CenterNone}

const paperOptimum = 55546.8

func needsOpenBLAS(tb testing.TB) {
	if _, ok := linalg.OpenBLAS(); !ok || testing.Short() {
		tb.Skip("too large for the fallback backend or a short run")
	}
}

func checkPaperOptimum(tb testing.TB, r completion.Result) {
	if r.Status != ifdr.Converged || math.Abs(r.Objective/paperOptimum-1) > 1e-4 || r.LowerBound > paperOptimum {
		tb.Errorf("%v in [%v, %v]", r.Status, r.LowerBound, r.Objective)
	}
}

func checkDefaultRMSE(t *testing.T, p completion.Problem, test []completion.Rating, most float64) {
	r := solve(t, p, completion.Settings{})
	t.Logf("RMSE %.4f at rho %.4g and rank %d, in %d evaluations", r.RMSE(test), r.Rho, r.Rank, r.Evaluations)
	if r.Status != ifdr.Converged || !(r.RMSE(test) <= most) {
		t.Errorf("%v, and the RMSE should be at most %v", r.Status, most)
	}
}

func TestMovieLens100K(t *testing.T) {
	needsOpenBLAS(t)
	p, test := movieLens100K(t)
	checkPaperOptimum(t, solve(t, p, paperModel))
	checkDefaultRMSE(t, p, test, 0.955)
}
