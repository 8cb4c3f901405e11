package portfolio

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/prox"
)

// search is one run of the splitting, with g the capped simplex, f the target's
// half-space and h the risk. Its stopping test turns promising iterates into
// feasible portfolios, and passes only on the duality gap of one of those.
type search struct {
	*Solver
	ctx  context.Context
	stop context.CancelFunc

	sides     []int8 // of each weight at the last iteration
	calm      int    // iterations in a row at which few sides changed
	due       int    // the first iteration at which to polish again
	finishing bool   // whether the last polish began within the tolerance
	best      candidate
	trial     []float64
	shown     ifdr.Iterate
	stalled   bool
	err       error
}

// candidate is a feasible portfolio.
type candidate struct {
	weights        []float64
	risk, residual float64
	// pull is the subgradient of g that makes the weights a fixed point of the
	// splitting, if they are optimal.
	pull []float64
}

const (
	// The support has settled after calmSpell iterations in a row that each
	// changed it by at most one asset in calmShare.
	calmSpell, calmShare = 3, 10
	// From equal weights it seems settled at first, before any asset has had
	// the time to drop out.
	coldSpell = 10
	// An iterate that has not settled is polished anyway once it is this many
	// iterations late.
	overdue = 40
)

func (s *Solver) search(ctx context.Context) (ifdr.Summary, []float64, error) {
	n := len(s.region.mean)
	run := &search{
		Solver: s, sides: make([]int8, n), trial: make([]float64, n),
		best: candidate{make([]float64, n), math.Inf(1), math.Inf(1), make([]float64, n)},
	}
	if s.settings.Start.W == nil {
		run.due = coldSpell
	}
	run.ctx, run.stop = context.WithCancel(ctx)
	defer run.stop()

	problem := ifdr.Problem{Size: n, G: s.region.simplex, H: &s.h, Residual: run.residual, Solvable: true}
	if s.region.binding {
		problem.F = prox.HalfSpace(floats.ScaleTo(run.trial, -1, s.region.normal), floats.Sum(s.region.surplus)/float64(n))
	}
	settings := s.settings.Settings
	if settings.Callback != nil {
		settings.Callback = run.show
	}
	result, err := ifdr.Solve(run.ctx, problem, settings)
	if err != nil {
		return ifdr.Summary{}, nil, err
	}
	if result.Status != ifdr.Converged {
		run.offer(result.State.W, 0)
	}
	summary, best := result.Summary, run.best
	summary.Objective, summary.Residual = best.risk, best.residual
	switch {
	case best.residual <= s.settings.Tolerance:
		summary.Status = ifdr.Converged
		floats.AddScaledTo(summary.State.W, best.weights, summary.State.Gamma, best.pull)
	case run.stalled:
		summary.Status = ifdr.Stalled
	}
	return summary, best.weights, run.err
}

// show passes an iterate to the callback, with h in the units of the data, and
// with the portfolio in place of x if the residual is that portfolio's.
func (s *search) show(it *ifdr.Iterate) {
	s.shown = *it
	s.shown.H *= 2 * s.h.curvature
	if it.Residual == s.best.residual {
		s.shown.X, s.shown.H = s.best.weights, s.best.risk
	}
	s.settings.Callback(&s.shown)
}

// residual is the stopping test.
func (s *search) residual(it *ifdr.Iterate) float64 {
	estimate, tolerance := s.estimate(it), s.settings.Tolerance
	polish := !s.settings.NoPolish && (s.settled(it) || estimate <= tolerance && !s.finishing)
	switch {
	case polish:
		// Doubling both the wait and the allowance keeps failed attempts to a
		// fixed share of the work.
		s.due, s.finishing = 2*it.Iteration+calmSpell, estimate <= tolerance
		s.offer(it.W, 50+4*it.Iteration)
	case estimate <= tolerance:
		s.offer(it.W, 0)
	default:
		return estimate
	}
	if s.best.residual <= tolerance || estimate <= tolerance {
		return s.best.residual
	}
	return estimate
}

// estimate is the residual of x, which may miss the target, at the price that
// the iterate puts on the target.
func (s *search) estimate(it *ifdr.Iterate) float64 {
	r, h := s.region, &s.h
	var price float64
	if r.binding { // the distance that f moved its argument
		for i, a := range r.normal {
			price += a * (h.slope[i] + (it.Y[i]+it.W[i]-2*it.X[i])*h.curvature/it.Gamma)
		}
	}
	gap := 2 * math.Abs(h.risk-r.bound(h.slope, max(price, 0)))
	return max(h.relativeGap(gap, h.risk, it.X), r.shortfall(it.X))
}

// settled reports whether the iterate is worth polishing.
func (s *search) settled(it *ifdr.Iterate) bool {
	changed, free := 0, 0
	for i, v := range it.X {
		side := s.region.side(v)
		if side != s.sides[i] {
			s.sides[i] = side
			changed++
		}
		if side == 0 {
			free++
		}
	}
	if s.calm++; changed > 1+free/calmShare {
		s.calm = 0
	}
	// The polish factorises a few times, so it waits until the iteration has
	// cost about as much as doing that once.
	affordable := float64(it.Iteration)*float64(len(it.X)) >= float64(free)*float64(free)/25
	return affordable && (s.calm >= calmSpell && it.Iteration >= s.due || it.Iteration >= 2*s.due+overdue)
}

// offer makes a portfolio from a point of the iteration, polishes it with at
// most the given number of solves, and keeps it if it is the best so far.
func (s *search) offer(point []float64, solves int) {
	w, tolerance := s.trial, s.settings.Tolerance
	if s.err = s.region.repair(w, point); s.err != nil {
		s.stop()
		return
	}
	exact := solves > 0 && s.polisher.run(w, func() bool {
		solves--
		return solves >= 0 && s.ctx.Err() == nil
	})
	s.region.snap(w)
	risk, residual, price := s.assess(w)
	if residual <= tolerance || s.best.residual > tolerance && (risk < s.best.risk || exact) {
		s.trial = s.best.weights
		s.best.weights, s.best.risk, s.best.residual = w, risk, residual
		floats.AddScaledTo(s.best.pull, s.polisher.slope, -price, s.region.normal)
		floats.Scale(-1/s.h.curvature, s.best.pull)
		centre(s.best.pull)
	}
	if exact && residual > tolerance && residual < 1e-9 { // no iterate will do better
		s.stalled = true
		s.stop()
	}
}
