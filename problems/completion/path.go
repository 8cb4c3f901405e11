package completion

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/ifdr"
)

// Trial is a value of ρ, and its error on the ratings held out for validation.
type Trial struct{ Rho, RMSE float64 }

const (
	// heldOut is the share of the ratings used for validation.
	heldOut = 0.1
	// Each trial lowers ρ by pathRatio, so the last is about 1e-3 of the first.
	pathRatio = 0.75
	maxTrials = 25
	// The path ends at an error this far above the best, or after maxMisses
	// trials that did not beat it.
	clearlyWorse = 1.002
	maxMisses    = 3
)

// path is the search for ρ. Its course depends only on the trials so far, which
// is what lets it resume.
type path struct {
	trials  []Trial
	rho     float64     // the choice, or the value reached when stopped
	stopped ifdr.Status // why the search is unfinished, or zero
}

func (p *path) search(ctx context.Context, r *runner, ratings []Rating) error {
	training, validation := split(ratings, r.settings.Seed)
	if err := r.observe(training); err != nil {
		return err
	}
	p.trials, p.rho = slices.Clone(r.settings.Trials), r.firstRho()
	r.penalty.rough = true
	limit := r.settings.MaxIterations - 1 // the last is for the answer
	for len(validation) > 0 && !p.finished() {
		if n := len(p.trials); n > 0 {
			p.rho = pathRatio * p.trials[n-1].Rho
		}
		if r.iterations >= limit {
			p.stopped = ifdr.IterationLimit
			return nil
		}
		if err := r.run(ctx, p.rho, limit); err != nil {
			return err
		}
		if status := r.last.Status; status != ifdr.Converged && status != ifdr.Stalled {
			p.stopped = status
			return nil
		}
		trial := Trial{p.rho, rmse(validation, func(i, j int) float64 { return r.predict(r.last.X, i, j) })}
		if p.trials = append(p.trials, trial); r.settings.OnTrial != nil {
			r.settings.OnTrial(trial)
		}
	}
	if len(p.trials) > 0 {
		// The noise that ρ must suppress grows like the root of the number of ratings.
		p.rho = p.trials[p.best()].Rho * math.Sqrt(float64(len(ratings))/float64(len(training)))
	}
	return nil
}

// settled reports whether a trial has run long enough. Predictions settle long
// before the gap closes, so the tolerance is loose, though less so where
// iterations cost little. A few are always made, to leave the last answer behind.
func (m *model) settled(iterations int, residual float64) bool {
	tolerance := min(max(1e-8*float64(m.rows*m.cols), 1e-3), 1e-2)
	return iterations >= 4 && residual <= tolerance || iterations >= 100
}

func (p *path) best() int {
	return slices.Index(p.trials, slices.MinFunc(p.trials, func(a, b Trial) int { return cmp.Compare(a.RMSE, b.RMSE) }))
}

func (p *path) finished() bool {
	last := len(p.trials) - 1
	if last < 0 {
		return false
	}
	best := p.best()
	return last+1 >= maxTrials || last-best >= maxMisses || p.trials[last].RMSE > clearlyWorse*p.trials[best].RMSE
}

// split holds out ratings at random, and keeps both parts in order. It holds
// out at least one, if there are two.
func split(ratings []Rating, seed uint64) (training, validation []Rating) {
	random := rand.New(rand.NewPCG(seed, 0))
	wanted := min(int(math.Ceil(heldOut*float64(len(ratings)))), len(ratings)-1)
	training = make([]Rating, 0, len(ratings)-wanted)
	for k, r := range ratings {
		if random.IntN(len(ratings)-k) < wanted-len(validation) {
			validation = append(validation, r)
		} else {
			training = append(training, r)
		}
	}
	return training, validation
}

// firstRho estimates, by the power method, the spectral norm of what the biases
// leave unexplained. A larger ρ finds nothing beyond the biases.
func (m *model) firstRho() float64 {
	left, right := make([]float64, m.rows), make([]float64, m.cols)
	random := rand.New(rand.NewPCG(0, 0))
	for j := range right {
		right[j] = random.NormFloat64()
	}
	for k, r := range m.ratings {
		m.errs[k] = r.Value - m.fitted.at(r.Row, r.Col)
	}
	var norm float64
	for range 20 {
		floats.Scale(1/floats.Norm(right, 2), right)
		clear(left)
		for k, r := range m.ratings {
			left[r.Row] += m.errs[k] * right[r.Col]
		}
		if norm = floats.Norm(left, 2); norm == 0 { // nothing is left, and the ratings set the scale
			return cmp.Or(math.Abs(m.fitted.mean), 1)
		}
		clear(right)
		for k, r := range m.ratings {
			right[r.Col] += m.errs[k] * (left[r.Row] / norm)
		}
	}
	return norm
}
