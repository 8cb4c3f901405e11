package ifdr_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/ifdr"
)

func newSolver(t *testing.T, problem ifdr.Problem, settings ifdr.Settings) *ifdr.Solver {
	t.Helper()
	solver, err := ifdr.NewSolver(problem, settings)
	if err != nil {
		t.Fatal(err)
	}
	return solver
}

func resume(t *testing.T, solver *ifdr.Solver, start ifdr.State) ifdr.Result {
	t.Helper()
	result, err := solver.SolveFrom(t.Context(), start)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestAnyTermMayBeAbsent(t *testing.T) {
	f, g, h := spring{1, []float64{6, 0}}, spring{2, []float64{0, 6}}, spring{3, []float64{6, 6}}
	for name, c := range map[string]struct {
		problem ifdr.Problem
		want    []float64
	}{
		"none": {ifdr.Problem{}, []float64{0, 0}},
		"f":    {ifdr.Problem{F: f}, f.centre},
		"g":    {ifdr.Problem{G: g}, g.centre},
		"h":    {ifdr.Problem{H: h}, h.centre},
		"fg":   {ifdr.Problem{F: f, G: g}, []float64{2, 4}},
		"fh":   {ifdr.Problem{F: f, H: h}, []float64{6, 4.5}},
		"gh":   {ifdr.Problem{G: g, H: h}, []float64{3.6, 6}},
		"fgh":  {ifdr.Problem{F: f, G: g, H: h}, []float64{4, 5}},
	} {
		c.problem.Size = 2
		t.Run(name, func(t *testing.T) {
			eachMethod(t, func(t *testing.T, method ifdr.Method) {
				wantSolution(t, c.problem, ifdr.Settings{Method: method}, c.want...)
			})
		})
	}
}

func TestResultDescribesTheAnswer(t *testing.T) {
	problem := lasso(1)
	eachMethod(t, func(t *testing.T, method ifdr.Method) {
		for _, limit := range []int{1, 2, 7, 10000} {
			least, calls := math.Inf(1), 0
			result := solve(t, problem, ifdr.Settings{Method: method, MaxIterations: limit, Callback: func(it *ifdr.Iterate) {
				least, calls = min(least, it.Residual), calls+1
			}})
			if limit == 10000 {
				wantStatus(t, result, ifdr.Converged)
			} else if wantStatus(t, result, ifdr.IterationLimit); result.Iterations != limit {
				t.Errorf("%d iterations with a limit of %d", result.Iterations, limit)
			}
			if calls != result.Iterations || result.Evaluations < calls || floats.Min(result.X) < 0 {
				t.Errorf("%d callbacks for %+v", calls, result)
			}
			h, _ := problem.H.Gradient(make([]float64, problem.Size), result.X)
			wantNear(t, []float64{result.Objective, result.Residual}, []float64{h + l1(0.5).Value(result.X), least}, 1e-12)
			wantNear(t, proxOf(problem.G, result.State.W, result.State.Gamma), result.X, 1e-14)
		}
	})
}

func TestContextAndTimeLimit(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result, err := ifdr.Solve(ctx, lasso(1), ifdr.Settings{Callback: func(it *ifdr.Iterate) {
		if it.Iteration == 3 {
			cancel()
		}
	}})
	if wantStatus(t, result, ifdr.Interrupted); err != nil || result.Iterations != 3 {
		t.Errorf("stopped after %d iterations with the error %v", result.Iterations, err)
	}

	ctx, cancel = context.WithDeadline(t.Context(), time.Unix(0, 0))
	defer cancel()
	result, _ = ifdr.Solve(ctx, lasso(1), ifdr.Settings{})
	wantStatus(t, result, ifdr.TimeLimit)

	pause := func(*ifdr.Iterate) { time.Sleep(time.Millisecond) }
	wantStatus(t, solve(t, lasso(1), ifdr.Settings{TimeLimit: time.Microsecond, Callback: pause}), ifdr.TimeLimit)
}

func TestStartAtTheSolution(t *testing.T) {
	eachMethod(t, func(t *testing.T, method ifdr.Method) {
		settings := ifdr.Settings{Method: method}
		solver := newSolver(t, lasso(2), settings)
		again := resume(t, solver, resume(t, solver, ifdr.State{}).State)
		settings.Start.W = []float64{1, 2}
		guess := solve(t, ifdr.Problem{Size: 2, G: orthant, H: pull(1, 2)}, settings)
		origin := solve(t, ifdr.Problem{Size: 1, F: l1(1), G: orthant, H: pull(0)}, ifdr.Settings{Method: method})
		for _, result := range []ifdr.Result{again, guess, origin} {
			if wantStatus(t, result, ifdr.Converged); result.Iterations != 1 {
				t.Errorf("%d iterations from the solution", result.Iterations)
			}
		}
	})
}

func TestOneVariableConvergesAtOnce(t *testing.T) {
	for _, target := range []float64{-1, 3} {
		result := wantSolution(t, ifdr.Problem{Size: 1, F: orthant, G: orthant, H: pull(target)}, ifdr.Settings{}, max(target, 0))
		if result.Iterations > 3 {
			t.Errorf("%d iterations towards %v", result.Iterations, target)
		}
	}
}

func TestSolutionAtTheOrigin(t *testing.T) {
	eachMethod(t, func(t *testing.T, method ifdr.Method) {
		for _, problem := range []ifdr.Problem{
			{F: l1(5), G: pull(1, 2)},
			{F: plane(0, 1, 0), G: plane(0, 1, 1)},
			{F: plane(0, 1, -2), G: orthant, H: linear(1, 3)},
			{F: l1(1), G: ball(1, 0.5, 0), H: pull(0.3, -0.2)},
		} {
			problem.Size = 2
			wantSolution(t, problem, ifdr.Settings{Method: method, Start: ifdr.State{W: []float64{3, -1}}}, 0, 0)
		}
	})
}

func TestWarmStartAfterTheDataChange(t *testing.T) {
	problem := lasso(3)
	solver := newSolver(t, problem, ifdr.Settings{Tolerance: 1e-9})
	first := resume(t, solver, ifdr.State{})
	problem.H.(quadratic).b[0] += 1e-4
	warm, cold := resume(t, solver, first.State), solve(t, problem, ifdr.Settings{Tolerance: 1e-9})
	wantStatus(t, warm, ifdr.Converged)
	if wantNear(t, warm.X, cold.X, 1e-7); warm.Iterations >= cold.Iterations {
		t.Errorf("%d iterations from a warm start, and %d from a cold one", warm.Iterations, cold.Iterations)
	}
}

func TestSolversAreReusableAndIndependent(t *testing.T) {
	eachMethod(t, func(t *testing.T, method ifdr.Method) {
		const size = 70000 // long enough for the passes to run in parallel
		large := ifdr.Problem{Size: size, F: l1(0.5), G: box(-1, 1), H: pull(gaussian(seeded(1), size, 1)...)}
		searched := lasso(4)
		searched.H = unknownL{searched.H}
		var group sync.WaitGroup
		for _, problem := range []ifdr.Problem{lasso(4), searched, large, large} {
			settings := ifdr.Settings{Method: method, MaxIterations: 15}
			want, solver := solve(t, problem, settings), newSolver(t, problem, settings)
			group.Go(func() {
				for range 2 {
					got, err := solver.Solve(t.Context())
					if err != nil || !slices.Equal(got.X, want.X) || got.Evaluations != want.Evaluations {
						t.Errorf("a reused solver of size %d differs from a new one (error %v)", problem.Size, err)
					}
				}
			})
		}
		group.Wait()
	})
}

func TestSolvesDoNotAllocate(t *testing.T) {
	eachMethod(t, func(t *testing.T, method ifdr.Method) {
		searched, slow := lasso(5), ifdr.Problem{Size: 2, F: l1(1e-3), G: plane(1, 1e-3, 1), H: linear(1e-4, 1)}
		searched.H = unknownL{searched.H}
		for _, problem := range []ifdr.Problem{lasso(5), searched, slow} {
			solver := newSolver(t, problem, ifdr.Settings{Method: method, MaxIterations: 200})
			if n := testing.AllocsPerRun(3, func() { resume(t, solver, ifdr.State{}) }); n > 0 {
				t.Errorf("%v allocations in a solve", n)
			}
		}
	})
}

func TestUnreachableToleranceStalls(t *testing.T) {
	for seed := range 5 {
		problem := lasso(seed)
		problem.G = ball(0.5, make([]float64, problem.Size)...)
		loose, tight := solve(t, problem, ifdr.Settings{Tolerance: 1e-10}), solve(t, problem, ifdr.Settings{Tolerance: 1e-18})
		if tight.Residual > 0 { // rounding can land on an exact fixed point
			wantStatus(t, tight, ifdr.Stalled)
		}
		if wantNear(t, tight.X, loose.X, 1e-8); tight.Residual > loose.Residual {
			t.Errorf("residual %g at the tighter tolerance, %g at the looser", tight.Residual, loose.Residual)
		}
	}
}

func TestExtremeStepsDoNotPassForConvergence(t *testing.T) {
	for _, c := range []struct {
		h    ifdr.Smooth
		want []float64
	}{{linear(1, 2, 3), []float64{0.5, 0.5, 0}}, {pull(1, 0.5, -1), []float64{0.5, 0.5, 0}}} {
		for _, gamma := range []float64{1e-14, 1e-10, 1e10, 1e14} {
			problem := ifdr.Problem{Size: 3, F: halfSpace(0.5, 1, 0, 0), G: simplex(1), H: c.h}
			if result := solve(t, problem, ifdr.Settings{Method: ifdr.TOSM, Gamma: gamma, MaxIterations: 200}); result.Status == ifdr.Converged {
				wantNear(t, result.X, c.want, 1e-4)
			}
		}
	}
}

func TestBadInputNamesTheField(t *testing.T) {
	for text, settings := range map[string]ifdr.Settings{
		"Settings.Tolerance":     {Tolerance: math.NaN()},
		"Settings.MaxIterations": {MaxIterations: -1},
		"Settings.TimeLimit":     {TimeLimit: -time.Second},
		"Settings.Gamma":         {Gamma: math.Inf(1)},
		"Settings.MuG":           {MuG: -1},
		"Settings.MuH":           {MuH: -1},
		"Settings.Eta":           {Eta: 1},
		"Settings.Method":        {Method: 17},
		"Settings.Tau":           {Method: ifdr.TOSM, Tau: ifdr.Constant(0.1)},
		"Settings.Lambda":        {Lambda: ifdr.Constant(0)},
		"start has 1 entries":    {Start: ifdr.State{W: []float64{1}}},
		"entry 1 of the start":   {Start: ifdr.State{W: []float64{1, math.NaN()}}},
		"State.Gamma":            {Start: ifdr.State{Gamma: -1}},
	} {
		_, err := ifdr.Solve(t.Context(), ifdr.Problem{Size: 2}, settings)
		wantError(t, err, text)
	}
	for text, problem := range map[string]ifdr.Problem{
		"Problem.Size":      {},
		"Problem.Steps.Min": {Size: 1, Steps: ifdr.Steps{Min: -1}},
		"Problem.H":         {Size: 1, H: quadratic{lipschitz: math.NaN()}},
		"Residual":          {Size: 1, Reduce: func([]float64) {}},
		"NaN":               {Size: 1, H: pull(math.NaN())},
	} {
		_, err := ifdr.Solve(t.Context(), problem, ifdr.Settings{})
		wantError(t, err, text)
	}
}

func TestErrorsOfTermsAreWrapped(t *testing.T) {
	cause := errors.New("out of order")
	fail := func(_, _ []float64) error { return cause }
	broken := ifdr.Resolvent(func(dst, x []float64, _ float64) error { return fail(dst, x) })
	for text, inclusion := range map[string]ifdr.Inclusion{"F": {A: broken}, "G": {B: broken}, "H": {Q: fail}} {
		inclusion.Size = 2
		_, err := ifdr.Solve(t.Context(), inclusion.Problem(), ifdr.Settings{})
		if wantError(t, err, "Problem."+text); !errors.Is(err, cause) {
			t.Errorf("%v does not wrap its cause", err)
		}
	}
}

func TestNames(t *testing.T) {
	for _, method := range methods {
		if parsed, err := ifdr.ParseMethod(method.String()); parsed != method || err != nil {
			t.Errorf("%v is read as %v (error %v)", method, parsed, err)
		}
	}
	_, err := ifdr.ParseMethod("newton")
	wantError(t, err, `"newton"`)
	got := fmt.Sprint(ifdr.Converged, ifdr.IterationLimit, ifdr.TimeLimit, ifdr.Interrupted, ifdr.Stalled, ifdr.Diverged, ifdr.Infeasible, ifdr.Status(0))
	if want := "converged iteration_limit time_limit interrupted stalled diverged infeasible Status(0)"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
