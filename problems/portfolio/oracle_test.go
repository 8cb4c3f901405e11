package portfolio_test

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/internal/testenv"
	"github.com/tercet-go/tercet/linalg"
	"github.com/tercet-go/tercet/problems/portfolio"
)

var seeds = flag.Uint64("seeds", 400, "how many awkward problems each property test draws")

// bruteForce returns the least risk, or +Inf if no portfolio is feasible. It
// solves the KKT equations for every choice of the constraints that are tight.
func bruteForce(p portfolio.Problem, target float64) float64 {
	n, limit := len(p.Mean), cmp.Or(p.MaxWeight, 1)
	q := mat.DenseCopyOf(p.Covariance)
	excess := make([]float64, n)
	floats.AddConst(-target, floats.AddTo(excess, excess, p.Mean))
	if e := mat.NewVecDense(n, excess); p.Risk == portfolio.TargetDeviation {
		q.RankOne(q, 1, e, e)
	}
	q.Scale(1/cmp.Or(mat.Max(q), 1), q)
	floats.Scale(1/max(floats.Norm(p.Mean, math.Inf(1)), 1e-300), excess)

	least := math.Inf(1)
	for choice := range 2 * int(math.Pow(3, float64(n))) {
		kkt, rhs := mat.NewDense(n+2, n+2, nil), mat.NewVecDense(n+2, nil)
		for i, sides := 0, choice/2; i < n; i, sides = i+1, sides/3 {
			kkt.Set(n, i, 1)
			kkt.Set(n+1, i, float64(choice%2)*excess[i])
			if sides%3 == 2 {
				kkt.SetRow(i, append(mat.Row(nil, i, q), 1, float64(choice%2)*excess[i]))
			} else {
				kkt.Set(i, i, 1)
				rhs.SetVec(i, float64(sides%3)*limit)
			}
		}
		rhs.SetVec(n, 1)
		var svd mat.SVD
		var x mat.VecDense
		svd.Factorize(kkt, mat.SVDThin)
		svd.SolveVecTo(&x, rhs, svd.Rank(1e-13))
		const slack = 1e-11
		if w := x.RawVector().Data[:n]; floats.Min(w) > -slack && floats.Max(w) < limit+slack &&
			math.Abs(floats.Sum(w)-1) < slack && floats.Dot(excess, w) > -slack {
			least = min(least, risk(p, target, w))
		}
	}
	return least
}

// awkward draws a problem with several of the features that trouble solvers.
func awkward(t *testing.T, seed uint64, most int) portfolio.Problem {
	rng := rand.New(rand.NewPCG(seed, 2))
	n := 1 + rng.IntN(most)
	periods := 2 + rng.IntN(2*n+2)
	table := gaussian(rng, periods, n, 0.02)
	market := mat.Col(nil, 0, gaussian(rng, periods, 1, 0.02*float64(rng.IntN(3))))
	ties, scales := rng.IntN(4), rng.IntN(4) == 0
	for i := range n {
		column := mat.Col(nil, i, table)
		floats.Add(column, market)
		switch rng.IntN(max(12, n)) {
		case 0: // a duplicate
			mat.Col(column, rng.IntN(i+1), table)
		case 1: // a perfect hedge
			floats.Scale(-1, mat.Col(column, rng.IntN(i+1), table))
		case 2: // riskless
			clear(column)
			floats.AddConst(0.001*float64(rng.IntN(3)), column)
		}
		if scales {
			floats.Scale(math.Pow(10, -2*rng.Float64()), column)
		}
		table.SetCol(i, column)
	}
	p := portfolio.Problem{Returns: table, Risk: portfolio.Risk(rng.IntN(2))}
	if ties > 0 {
		p = moments(p)
	}
	for i := range p.Mean {
		p.Mean[i] = []float64{p.Mean[i], 0.01 * float64(rng.IntN(3)), 0.01 + 0.01*float64(seed%2)*float64(i%2)}[ties-1]
	}
	switch rng.IntN(5) {
	case 0:
		p.MaxWeight = 1 / float64(1+rng.IntN(n))
	case 1:
		p.MaxWeight = (1 + 2*rng.Float64()) / float64(n)
	}
	mean := moments(p).Mean
	highest := solve(t, p, portfolio.Settings{Settings: ifdr.Settings{MaxIterations: 1}}).MaxReturn
	p.Target = []*float64{
		nil, nil, new(highest), new(mean[rng.IntN(n)]), new(0.0),
		new(highest - rng.Float64()*(highest-floats.Min(mean))), new(highest - 1e-4*(highest-floats.Min(mean))),
	}[rng.IntN(7)]
	return p
}

func TestAgainstBruteForce(t *testing.T) {
	for seed := range *seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p := awkward(t, seed, 5)
			r := solve(t, p, portfolio.Settings{Settings: ifdr.Settings{Method: methods[seed%5]}})
			want := bruteForce(moments(p), r.Target)
			if math.IsInf(want, 1) != (r.Status == ifdr.Infeasible) {
				t.Fatalf("status %v, but the least risk is %v", r.Status, want)
			}
			if r.Status == ifdr.Infeasible {
				return
			}
			rounding := 1e-10 * (mat.Max(moments(p).Covariance) + 1e-6)
			if r.Status != ifdr.Converged || math.Abs(r.Objective-want) > 1e-8*want+rounding {
				t.Errorf("%v with risk %v, want %v", r.Status, r.Objective, want)
			}
			// The residual must bound the excess risk of a rough answer too.
			rough := solve(t, p, portfolio.Settings{Settings: ifdr.Settings{MaxIterations: 2}, NoPolish: true})
			scale := rough.Objective // or a floor, which the riskiest asset bounds
			for i := range rough.Weights {
				alone := make([]float64, len(rough.Weights))
				alone[i] = 1
				scale = max(scale, 1e-4*risk(moments(p), r.Target, alone))
			}
			if rough.Objective-want > rough.Residual*scale+rounding {
				t.Errorf("risk %v with residual %v, but the least is %v", rough.Objective, rough.Residual, want)
			}
		})
	}
}

func TestAwkwardProblemsConverge(t *testing.T) {
	testenv.EachBackend(t, func(t *testing.T, backend linalg.Backend) {
		for seed := range *seeds {
			t.Run(fmt.Sprint(seed), func(t *testing.T) {
				p := awkward(t, seed, []int{12, 30, 60, 60, 200}[seed%5])
				settings := portfolio.Settings{Backend: backend, Settings: ifdr.Settings{Tolerance: 1e-8, MaxIterations: 1000}}
				if r := solve(t, p, settings); r.Status != ifdr.Converged && r.Target <= r.MaxReturn {
					t.Errorf("%v after %d iterations, with residual %g", r.Status, r.Iterations, r.Residual)
				}
			})
		}
	})
}

// A spectrum that falls smoothly to rounding defeats both the iteration and the
// leaps of the polish, and a diagonal just too small needs its heavier ridge.
func TestIllConditionedFrontiers(t *testing.T) {
	const n = 60
	rng := rand.New(rand.NewPCG(1, 5))
	for _, decades := range []float64{4, 8, 12, 20} {
		for _, shrink := range []float64{0, 5e-11} {
			root, cov := gaussian(rng, n, n, 1), mat.NewSymDense(n, nil)
			root.Apply(func(_, j int, v float64) float64 { return v * math.Pow(10, -decades*float64(j)/(2*n)) }, root)
			cov.SymOuterK(1, root)
			for i := range n {
				cov.SetSym(i, i, cov.At(i, i)*(1-shrink))
			}
			p := portfolio.Problem{Mean: mat.Col(nil, 0, gaussian(rng, n, 1, 1)), Covariance: cov}
			frontier, err := portfolio.Frontier(t.Context(), p, 10, portfolio.Settings{})
			if err != nil {
				t.Fatal(err)
			}
			for k, point := range frontier {
				if point.Status != ifdr.Converged || k > 0 && point.Variance < frontier[k-1].Variance-1e-9 {
					t.Errorf("%v decades, point %d: %v with variance %v", decades, k, point.Status, point.Variance)
				}
			}
		}
	}
}
