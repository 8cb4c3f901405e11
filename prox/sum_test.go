package prox_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/prox"
	"github.com/tercet-go/tercet/smooth"
)

func solve(t *testing.T, problem ifdr.Problem, want ifdr.Status) ifdr.Result {
	t.Helper()
	result, err := ifdr.Solve(t.Context(), problem, ifdr.Settings{Tolerance: 1e-10})
	if err != nil || result.Status != want {
		t.Fatalf("the solve ended in %v, %v; want %v", result.Status, err, want)
	}
	return result
}

// With h = ½‖x − z‖² the answer is the operator of the other terms at z.
func TestSumOfAnyNumberOfTerms(t *testing.T) {
	terms := []ifdr.Operator{prox.Box(-0.3, 0.9), prox.L1(0.1), prox.TotalVariation(0.2), prox.Huber(0.5, 0.2)}
	oracles := []oracle{interval(-0.3, 0.9), elasticOracle(0.1, 0), variationOracle(0.2), huberOracle(0.5, 0.2)}
	for k := range len(terms) + 1 {
		// After total variation, operators that act entry by entry compose.
		want, objective := six, 0.0
		if k > 2 {
			want = oracles[2].prox(want, 1)
		}
		for _, i := range []int{1, 3, 0} {
			if i < k {
				want = oracles[i].prox(want, 1)
			}
		}
		for _, o := range oracles[:k] {
			objective += o.value(want)
		}
		objective += math.Pow(floats.Distance(want, six, 2), 2) / 2

		result := solve(t, prox.Sum(6, smooth.SquaredDistance(six), terms[:k]...), ifdr.Converged)
		x := result.X[:6]
		if !floats.EqualApprox(x, want, 1e-8) || !near(result.Objective, objective) {
			t.Errorf("%d terms: got %v with the objective %v, want %v with %v", k, x, result.Objective, want, objective)
		}
		if k > 0 && (floats.Min(x) < -0.3 || floats.Max(x) > 0.9) {
			t.Errorf("%d terms: %v is outside the first", k, x)
		}
	}
}

func TestSumWithoutASmoothTerm(t *testing.T) {
	distance := func(to ...float64) ifdr.Operator { return prox.Translate(prox.L2(1), to) }
	result := solve(t, prox.Sum(2, nil, distance(-1, 0), distance(1, 0), distance(0, 5)), ifdr.Converged)
	if fermat := (vector{0, 1 / math.Sqrt(3)}); !floats.EqualApprox(result.X[:2], fermat, 1e-8) {
		t.Errorf("got %v, want the Fermat point %v", result.X[:2], fermat)
	}
}

func TestDisjointSetsAreInfeasible(t *testing.T) {
	for name, problem := range map[string]ifdr.Problem{
		"simplex":  {Size: 6, F: prox.Simplex(1), G: prox.HalfSpace(six, -2)},
		"capped":   {Size: 6, F: prox.CappedSimplex(1, 0.3), G: prox.Hyperplane(six, 1.9)},
		"balls":    {Size: 6, F: prox.L1Ball(1), G: prox.Translate(prox.L2Ball(1), six)},
		"matrices": {Size: 4, F: prox.PSDTrace(2, 1, nil), G: prox.Box(1, 2)},
		"three":    prox.Sum(6, smooth.SquaredDistance(six), prox.Nonnegative(), prox.L1(1), prox.Box(-2, -1)),
	} {
		t.Run(name, func(t *testing.T) { solve(t, problem, ifdr.Infeasible) })
	}
}

func TestSumReportsBadInput(t *testing.T) {
	for cause, problem := range map[string]ifdr.Problem{
		"Size is -1":        prox.Sum(-1, nil, nil, nil, nil),
		"block 2: prox.L1:": prox.Sum(2, nil, nil, nil, prox.L1(-1)),
	} {
		if _, err := ifdr.Solve(t.Context(), problem, ifdr.Settings{}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got the error %v, want one about %q", err, cause)
		}
	}
}
