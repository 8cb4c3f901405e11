package completion

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/kernels"
)

// runner makes a series of solves look like one. They share a solver, for its
// memory, and they share the limits and the count of iterations.
type runner struct {
	*model
	settings Settings
	solver   *ifdr.Solver
	gap      *gap
	steps    stepRule

	last        ifdr.Result
	iterations  int
	evaluations int
	limit       int // the count at which the current solve must stop
	stop        context.CancelCauseFunc
	shown       ifdr.Iterate // for the caller, who sees through a rough solve's pretences
}

var errIterationLimit = errors.New("iteration limit")

func newRunner(m *model, settings Settings) (r *runner, err error) {
	r = &runner{model: m, settings: settings, gap: newGap(m)}
	problem, inner := m.split(settings.Method), settings.Settings
	if inner.Method == ifdr.Auto && inner.Lambda == nil {
		inner.Lambda = ifdr.Constant(relaxation)
	}
	r.steps.gap = r.gap
	problem.Residual, problem.Steps.Next, inner.Callback = r.residual, r.steps.next, r.count
	r.solver, err = ifdr.NewSolver(problem, inner)
	return r, err
}

func (r *runner) residual(it *ifdr.Iterate) float64 {
	r.shown.Residual = r.gap.measure(it)
	switch {
	case !r.penalty.rough:
		return r.shown.Residual
	case r.settled(it.Iteration, r.shown.Residual):
		return 0
	}
	return max(r.shown.Residual, 2*r.settings.Tolerance) // the tolerance is not for trials
}

func (r *runner) count(it *ifdr.Iterate) {
	if r.iterations++; r.iterations >= r.limit {
		r.stop(errIterationLimit)
	}
	if r.settings.Callback != nil {
		residual := r.shown.Residual
		r.shown = *it
		r.shown.Residual, r.shown.Exact = residual, r.penalty.shrinker.Exact()
		r.settings.Callback(&r.shown)
	}
}

// run solves at rho until the count of iterations reaches limit.
func (r *runner) run(ctx context.Context, rho float64, limit int) (err error) {
	start := r.startFor(rho)
	ctx, r.stop = context.WithCancelCause(ctx)
	defer r.stop(nil)
	r.penalty.rho, r.limit = rho, limit
	r.steps.reset()
	if r.last, err = r.solver.SolveFrom(ctx, start); err != nil {
		return err
	}
	r.evaluations += r.last.Evaluations
	if r.last.Status == ifdr.Interrupted && errors.Is(context.Cause(ctx), errIterationLimit) {
		r.last.Status = ifdr.IterationLimit
	}
	return nil
}

func (r *runner) startFor(rho float64) ifdr.State {
	if state := r.last.State; state.W != nil {
		// The subgradient in w scales with ρ.
		if rho != r.penalty.rho {
			kernels.Extrapolate(state.W, r.last.X, rho/r.penalty.rho, state.W, r.last.X)
		}
		return state
	}
	state := r.settings.Start
	r.penalty.careful = state.W != nil
	if state.Gamma == 0 && r.settings.Gamma == 0 && r.settings.Method == ifdr.Auto {
		state.Gamma = r.firstStep(rho)
	}
	if state.W == nil && !r.centered {
		state.W = make([]float64, r.rows*r.cols)
		for i := range r.rows {
			for j := range r.cols {
				state.W[i*r.cols+j] = r.bounds.clamp(r.fitted.at(i, j))
			}
		}
		for _, known := range r.ratings {
			state.W[known.Row*r.cols+known.Col] = known.Value
		}
	}
	return state
}

func (r *runner) solve(ctx context.Context, ratings []Rating) (Result, error) {
	path := path{rho: r.settings.Rho}
	limit := r.settings.MaxIterations
	if path.rho == 0 {
		if err := path.search(ctx, r, ratings); err != nil {
			return Result{}, err
		}
		if path.stopped != 0 { // one evaluation turns the point reached into an answer
			limit = 0
		}
	}
	if err := r.observe(ratings); err != nil {
		return Result{}, err
	}
	r.penalty.rough = false
	if err := r.run(ctx, path.rho, limit); err != nil {
		return Result{}, err
	}
	result, err := r.answer()
	if err != nil {
		return Result{}, err
	}
	if result.Trials = path.trials; path.stopped != 0 {
		result.Status = path.stopped
	}
	return result, nil
}

// answer clips the last x, and measures the matrix that results.
func (r *runner) answer() (Result, error) {
	z, rho, shrinker := r.last.X, r.penalty.rho, r.penalty.shrinker
	result := Result{
		Summary: r.last.Summary, Rho: rho, Rank: shrinker.Rank(),
		biases: r.fitted, bounds: r.bounds, rated: r.ratings, rowStart: r.rowStart,
	}
	r.clip(z)
	norm, err := shrinker.NuclearNorm(z)
	if err != nil {
		return Result{}, err
	}
	// Only rounding can put the objective outside its bounds.
	result.Objective = min(r.misfit(z)+rho*norm, r.gap.upper)
	result.LowerBound = min(max(r.gap.lower, 0), result.Objective)
	result.Residual = r.gap.residual(result.Objective, result.LowerBound)
	if result.Residual <= r.settings.Tolerance {
		result.Status = ifdr.Converged
	}
	result.Iterations, result.Evaluations = r.iterations, r.evaluations
	for i := range r.rows {
		for j := range r.cols {
			z[i*r.cols+j] = r.predict(z, i, j)
		}
	}
	result.X = mat.NewDense(r.rows, r.cols, z)
	return result, nil
}
