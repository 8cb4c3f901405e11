// Package completion fills in a matrix from some of its entries. It solves
//
//	minimise ½ Σ (Xᵢⱼ − bᵢⱼ)² + ρ‖X − B‖∗   subject to   min ≤ Xᵢⱼ ≤ max
//
// where the sum runs over the known entries b, ‖·‖∗ is the sum of the singular
// values, and B holds fitted row and column biases, or is zero. By default ρ is
// chosen on a validation split.
//
// The residual is the larger of the duality gap, (Objective − LowerBound)/Objective,
// and the last step's root mean square over that of the ratings. So a solve that
// has converged is proven to be within the tolerance of the least objective.
package completion

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/linalg"
)

// Rating is a known entry of the matrix. Rows and columns count from zero.
type Rating struct {
	Row, Col int
	Value    float64
}

// Problem is a matrix of which some entries are known. Of several ratings of
// one entry, the last counts.
type Problem struct {
	Rows, Cols int
	Ratings    []Rating
}

// Center is the matrix B that the penalty pulls the answer towards.
type Center int

const (
	// CenterBias is the mean plus a bias for each row and each column.
	CenterBias Center = iota
	// CenterNone is zero, as in the paper.
	CenterNone
)

// Settings control a solve. The zero value is a good choice.
type Settings struct {
	// By default Tolerance is 1e-4, History is 4 and Auto's Lambda is 1.8. The
	// limits cover the search for ρ too. Callback sees iterates of X − B, whose
	// Iteration starts again from 1 with each value of ρ.
	ifdr.Settings
	// Backend is linalg.Default() if nil.
	Backend linalg.Backend

	// Rho is the weight ρ of the penalty. Zero has it chosen by validation.
	Rho    float64
	Center Center
	// Min and Max bound every entry, and may be infinite. They default to the
	// least and the greatest rating.
	Min, Max *float64
	// FullSVD takes a whole SVD at every step, instead of finding only the
	// singular values that matter. It is several times slower.
	FullSVD bool

	// Seed picks the validation split.
	Seed uint64
	// OnTrial is called when a value of ρ has been scored.
	OnTrial func(Trial)
	// Trials are those of an unfinished search for ρ on the same problem. With
	// them and Start, a solve resumes where that one stopped.
	Trials []Trial
}

// Defaults returns s with the documented default in each zero number.
func (s Settings) Defaults() Settings {
	s.Tolerance = cmp.Or(s.Tolerance, 1e-4)
	s.History = cmp.Or(s.History, 4)
	s.Settings = s.Settings.Defaults()
	if s.Backend == nil {
		s.Backend = linalg.Default()
	}
	return s
}

func (s Settings) validate() error {
	switch {
	case s.Rho != 0 && !(s.Rho >= smallest && s.Rho <= largest):
		return fmt.Errorf("completion: rho is %v, not a number from %g to %g", s.Rho, smallest, largest)
	case s.Center != CenterBias && s.Center != CenterNone:
		return fmt.Errorf("completion: Settings.Center is the unknown %d", s.Center)
	}
	for i, trial := range s.Trials {
		if !(trial.Rho > 0 && trial.RMSE >= 0) || math.IsInf(trial.Rho, 0) {
			return fmt.Errorf("completion: Settings.Trials[%d] has rho %v and RMSE %v", i, trial.Rho, trial.RMSE)
		}
	}
	return nil
}

// Solve completes the matrix. Errors are for unusable input: a solve that stops
// early still returns a matrix within the bounds, and says why in its Status.
func Solve(ctx context.Context, problem Problem, settings Settings) (Result, error) {
	began := time.Now()
	if err := settings.validate(); err != nil {
		return Result{}, err
	}
	ratings, err := problem.distinct()
	if err != nil {
		return Result{}, err
	}
	bounds, err := boundsFor(ratings, settings.Min, settings.Max)
	if err != nil {
		return Result{}, err
	}
	if settings.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, settings.TimeLimit)
		defer cancel()
	}
	settings = settings.Defaults()
	r, err := newRunner(newModel(problem.Rows, problem.Cols, bounds, settings), settings)
	if err != nil {
		return Result{}, err
	}
	result, err := r.solve(ctx, ratings)
	if err != nil {
		return Result{}, err
	}
	result.Duplicates, result.Elapsed = len(problem.Ratings)-len(ratings), time.Since(began)
	return result, nil
}

// Memory estimates the peak bytes that Solve needs. A ρ under about a
// thousandth of the largest singular value can add the cost of FullSVD.
func Memory(rows, cols, ratings int, s Settings) float64 {
	s = s.Defaults()
	entries, short := float64(rows)*float64(cols), float64(min(rows, cols))
	matrices := 4.0 // w, x, y and the best w
	switch {
	case s.Method == ifdr.Auto && s.History > 0:
		matrices += 2 + float64(s.History)
	case s.Method == ifdr.IFDRR:
		matrices += 3
	case s.Method == ifdr.IFDR, s.Method == ifdr.TOSM:
		matrices += 2
	}
	if s.Center == CenterNone || s.Start.W != nil {
		matrices++ // the start
	}
	// A single-precision copy and the factors; the Gram matrix and LAPACK's workspace.
	shrinkage := 2.5*entries + 3.5*short*short
	if s.FullSVD {
		shrinkage = 2*entries + 5*short*short
	}
	const perRating, perLine = 200, 100
	return 8*(matrices*entries+shrinkage) + perRating*float64(ratings) + perLine*(float64(rows)+float64(cols))
}
