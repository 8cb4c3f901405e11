package ifdr

import (
	"context"
	"errors"
	"time"
)

const (
	// patience is how many iterations without a better residual raise the
	// question whether rounding, or an inexact operator, is the cause.
	patience = 20
	// roundingLevel, times ‖w‖, is a step that rounding alone can explain.
	roundingLevel = 500 * epsilon
	// blowUp is the growth of the step that counts as divergence.
	blowUp = 1e30
)

// record remembers the best iterate of a solve.
type record struct {
	best      State
	residual  float64
	exact     bool
	iteration int
	improved  int // the last iteration that bettered the residual by a margin
	reference float64
	firstStep float64
}

func (r *record) reset() { *r = record{best: r.best} }

func (r *record) note(it *Iterate) {
	if it.Iteration == 1 {
		r.firstStep = it.Step
	}
	// An approximate residual cannot hold the record against an exact one.
	replace := it.Iteration == 1 || it.Exact && !r.exact
	if replace || it.Residual < r.residual {
		copy(r.best.W, it.W)
		r.best.Gamma, r.residual, r.exact, r.iteration = it.Gamma, it.Residual, it.Exact, it.Iteration
	}
	if it.Iteration == 1 || it.Residual < 0.9*r.reference {
		r.improved, r.reference = it.Iteration, it.Residual
	}
}

// verdict returns the status to stop with, or zero to go on.
func (s *Solver) verdict(ctx context.Context, began time.Time) Status {
	it := &s.it
	switch {
	case it.Exact && it.Residual <= s.settings.Tolerance:
		return Converged
	case it.Step > blowUp*s.record.firstStep && s.record.firstStep > 0:
		return Diverged
	case s.stuck(0) && it.Exact && s.atRoundingLevel():
		return Stalled
	}
	if status := s.drift.examine(s); status != 0 {
		return status
	}
	if status := s.clock(ctx, began); status != 0 {
		return status
	}
	if it.Iteration >= s.settings.MaxIterations {
		return IterationLimit
	}
	return 0
}

// stuck reports whether a whole number of spells of patience will have passed
// without progress, the given number of iterations from now.
func (s *Solver) stuck(ahead int) bool {
	idle := s.it.Iteration + ahead - s.record.improved
	return idle > 0 && idle%patience == 0
}

func (s *Solver) atRoundingLevel() bool {
	it := &s.it
	// A slow solve passes through this level too, so it must have been idle
	// for a fair share of its length.
	return it.Step <= roundingLevel*s.length(it.W) && it.Iteration-s.record.improved >= it.Iteration/8
}

// clock stops every process as soon as one is cancelled or out of time.
func (s *Solver) clock(ctx context.Context, began time.Time) Status {
	votes := s.sums[:2]
	clear(votes)
	limit := s.settings.TimeLimit
	switch err := ctx.Err(); {
	case errors.Is(err, context.Canceled):
		votes[0] = 1
	case err != nil, limit > 0 && time.Since(began) >= limit:
		votes[1] = 1
	}
	switch s.reduce(votes); {
	case votes[0] > 0:
		return Interrupted
	case votes[1] > 0:
		return TimeLimit
	}
	return 0
}

// allowError tells an inexact g how accurate its next evaluation must be.
func (s *Solver) allowError() {
	it := &s.it
	if it.Residual <= s.settings.Tolerance || s.stuck(1) || it.Iteration+1 == s.settings.MaxIterations {
		s.allow(0)
	} else {
		s.allow(it.Step)
	}
}

func (s *Solver) allow(step float64) {
	if s.inexact == nil {
		return
	}
	if s.settings.Method != Auto {
		step = 0
	}
	s.allowed = step > 0
	s.inexact.Allow(step)
}

// returnToBest leaves an exact evaluation of the best point in s.it.
func (s *Solver) returnToBest(status Status) (Status, error) {
	it, r := &s.it, &s.record
	if r.iteration == it.Iteration && it.Exact {
		return status, nil
	}
	copy(it.W, r.best.W)
	it.Gamma, s.nextGamma = r.best.Gamma, r.best.Gamma
	s.allow(0)
	if err := s.evaluate(); err != nil {
		return 0, err
	}
	if it.Residual = s.problem.Residual(it); it.Residual <= s.settings.Tolerance {
		return Converged, nil
	}
	return status, nil
}
