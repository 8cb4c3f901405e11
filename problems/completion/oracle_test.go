package completion_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/internal/testenv"
	"github.com/tercet-go/tercet/linalg"
	"github.com/tercet-go/tercet/problems/completion"
)

func solve(tb testing.TB, p completion.Problem, s completion.Settings) completion.Result {
	tb.Helper()
	r, err := completion.Solve(tb.Context(), p, s)
	if err != nil {
		tb.Fatal(err)
	}
	return r
}

// center returns the matrix B, from what is predicted for new rows and columns.
func center(tb testing.TB, p completion.Problem, s completion.Settings) *mat.Dense {
	b := mat.NewDense(p.Rows, p.Cols, nil)
	if s.Center == completion.CenterBias {
		r := solve(tb, p, completion.Settings{Rho: 1e90, Min: new(math.Inf(-1)), Max: new(math.Inf(1))})
		b.Apply(func(i, j int, _ float64) float64 { return r.Predict(i, -1) + r.Predict(-1, j) - r.Predict(-1, -1) }, b)
	}
	return b
}

func objective(p completion.Problem, x, b *mat.Dense, rho float64) float64 {
	var z mat.Dense
	var svd mat.SVD
	z.Sub(x, b)
	svd.Factorize(&z, mat.SVDNone)
	value := rho * floats.Sum(svd.Values(nil))
	for _, r := range p.Ratings {
		value += math.Pow(x.At(r.Row, r.Col)-r.Value, 2) / 2
	}
	return value
}

// checkHonest fails unless the result lies in the box and its figures are its own.
func checkHonest(t *testing.T, p completion.Problem, s completion.Settings, r completion.Result, lo, hi float64) {
	t.Helper()
	if !(mat.Min(r.X) >= lo && mat.Max(r.X) <= hi) {
		t.Errorf("the entries run from %v to %v, outside [%v, %v]", mat.Min(r.X), mat.Max(r.X), lo, hi)
	}
	if want := objective(p, r.X, center(t, p, s), r.Rho); !(math.Abs(r.Objective-want) <= 1e-10*want) {
		t.Errorf("the objective is given as %v, and is %v", r.Objective, want)
	}
	gap := 1 - r.LowerBound/r.Objective
	if !(gap >= 0 && gap <= r.Residual+1e-15) || r.Status == ifdr.Converged && r.Residual > s.Defaults().Tolerance {
		t.Errorf("%v with the gap %v and the residual %v", r.Status, gap, r.Residual)
	}
}

// primalDual is Chambolle and Pock's method on gonum's SVD. It shares no code
// with the solver.
func primalDual(t *testing.T, p completion.Problem, b *mat.Dense, rho, lo, hi float64) *mat.Dense {
	const tau, sigma = 2, 0.49
	x, dual := mat.DenseCopyOf(b), mat.NewDense(p.Rows, p.Cols, nil)
	for range 50000 {
		var next, u, v, w mat.Dense
		next.Apply(func(i, j int, v float64) float64 { return v - tau*dual.At(i, j) }, x)
		for _, r := range p.Ratings {
			next.Set(r.Row, r.Col, (next.At(r.Row, r.Col)+tau*r.Value)/(1+tau))
		}
		next.Apply(func(_, _ int, v float64) float64 { return min(max(v, lo), hi) }, &next)
		w.Apply(func(i, j int, s float64) float64 { return s + sigma*(2*next.At(i, j)-x.At(i, j)-b.At(i, j)) }, dual)
		var svd mat.SVD
		svd.Factorize(&w, mat.SVDThin)
		svd.UTo(&u)
		svd.VTo(&v)
		values := svd.Values(nil)
		u.Apply(func(_, j int, e float64) float64 { return e * min(values[j], rho) }, &u)
		w.Mul(&u, v.T())
		if mat.EqualApprox(x, &next, 1e-12) && mat.EqualApprox(dual, &w, 1e-12) {
			return x
		}
		x, dual = &next, &w
	}
	t.Fatal("the oracle did not converge")
	return nil
}

func TestAgreesWithASlowSolver(t *testing.T) {
	for k, c := range []struct {
		rows, cols int
		rho, edge  float64
		center     completion.Center
	}{
		{12, 7, 0.5, 1, completion.CenterNone},
		{7, 12, 0.5, 1, completion.CenterBias},
		{1, 6, 0.3, 0.2, completion.CenterNone},
		{48, 36, 5, 2.5, completion.CenterBias},
		{36, 48, 5, 2.5, completion.CenterNone},
		{36, 36, 4, math.Inf(1), completion.CenterNone},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			p, _ := lowRank(c.rows, c.cols, 2, 0.6, 0.1, uint64(k))
			s := completion.Settings{Rho: c.rho, Center: c.center, Min: new(-c.edge), Max: new(c.edge)}
			s.Tolerance = 1e-9
			b := center(t, p, s)
			want := primalDual(t, p, b, c.rho, -c.edge, c.edge)
			least := objective(p, want, b, c.rho)
			if active := mat.Max(want) == c.edge || mat.Min(want) == -c.edge; active == math.IsInf(c.edge, 1) {
				t.Fatal("the box is not active")
			}
			testenv.EachBackend(t, func(t *testing.T, backend linalg.Backend) {
				for _, s.FullSVD = range []bool{false, true} {
					approximated := false
					s.Backend, s.Callback = backend, func(it *ifdr.Iterate) {
						approximated = approximated || !it.Exact
					}
					r := solve(t, p, s)
					checkHonest(t, p, s, r, -c.edge, c.edge)
					if e := floats.Distance(r.X.RawMatrix().Data, want.RawMatrix().Data, math.Inf(1)); !(e < 1e-6) || r.Status != ifdr.Converged {
						t.Errorf("FullSVD %v: %v after %d iterations, %v from the oracle", s.FullSVD, r.Status, r.Iterations, e)
					}
					if approximated != (c.rows > 30 && !s.FullSVD) {
						t.Errorf("FullSVD %v: approximations used: %v", s.FullSVD, approximated)
					}
					checkBoundsAtEveryStop(t, p, s, least)
				}
			})
		})
	}
}

func checkBoundsAtEveryStop(t *testing.T, p completion.Problem, s completion.Settings, least float64) {
	t.Helper()
	for _, s.MaxIterations = range []int{1, 2, 5, 12, 25, 0} {
		r := solve(t, p, s)
		checkHonest(t, p, s, r, *s.Min, *s.Max)
		if r.LowerBound > least*(1+1e-11) || r.Objective < least*(1-1e-10) {
			t.Errorf("after %d iterations, [%v, %v] misses %v", r.Iterations, r.LowerBound, r.Objective, least)
		}
	}
}
