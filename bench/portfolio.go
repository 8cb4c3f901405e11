package main

import (
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/tercet-go/tercet/linalg"
	"github.com/tercet-go/tercet/problems/portfolio"
)

// portfolioTargets races CVXOPT's qp from the same mean and covariance.
func (s *suite) portfolioTargets() error {
	for _, name := range markets {
		if _, err := publicFile(); err != nil {
			log.Printf("skipped %s: %v", name, err)
			continue
		}
		returns, err := marketReturns(name)
		if err != nil {
			return err
		}
		if err := s.racePortfolio(name, returns); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	assets := choose(s, 2000, 200)
	return s.racePortfolio(fmt.Sprintf("generated %d", assets), factorReturns(assets+assets/4, assets))
}

// factorReturns are daily returns driven by the market, nine lesser factors and noise.
func factorReturns(days, assets int) *mat.Dense {
	rng := seeded()
	loadings := gaussian(rng, 10, assets)
	loadings.Scale(0.003, loadings)
	floats.AddConst(0.01, loadings.RawRowView(0))
	var returns mat.Dense
	returns.Mul(gaussian(rng, days, 10), loadings)
	for j := range assets {
		drift, noise := 0.0004+0.0003*rng.NormFloat64(), 0.01+0.02*rng.Float64()
		for i := range days {
			returns.Set(i, j, returns.At(i, j)+drift+noise*rng.NormFloat64())
		}
	}
	return &returns
}

func (s *suite) racePortfolio(name string, returns *mat.Dense) error {
	_, assets := returns.Dims()
	var covariance mat.SymDense
	stat.CovarianceMatrix(&covariance, returns, nil)
	mean := make([]float64, assets)
	for j := range mean {
		mean[j] = stat.Mean(mat.Col(nil, j, returns), nil)
	}
	problem := portfolio.Problem{Mean: mean, Covariance: mat.DenseCopyOf(&covariance)}
	ours, weights, err := betterThreads(s, func(threads int) (r record, weights []float64, err error) {
		linalg.SetThreads(threads)
		var solved portfolio.Result
		r = record{Problem: name, Order: assets, Solver: tercet, Threads: threads}
		r.Time, err = s.repeat(clocked(func() (err error) {
			solved, err = portfolio.Solve(s.ctx, problem, portfolio.Settings{})
			return err
		}))
		return concluded(r, solved.Summary), solved.Weights, err
	})
	if err != nil {
		return err
	}
	variance, violation := checkPortfolio(problem, weights)
	if ours.Objective = variance; violation > rounding {
		return fmt.Errorf("wrong answer: a constraint is violated by %g", violation)
	}

	var table mat.Dense
	table.Stack(&covariance, mat.NewDense(1, assets, mean))
	theirs, answer, err := s.race(s.pythonPeer("CVXOPT", "qp", "qp"), name, &table)
	if err == nil && theirs.ok() {
		other := answer.RawMatrix().Data
		theirs.Objective, violation = checkPortfolio(problem, other)
		theirs.Error = floats.Distance(other, weights, math.Inf(1))
		switch excess := theirs.Objective/variance - 1; {
		case violation > 1e-7 || excess > accuracy:
			err = s.reject(&theirs)
		case excess < -1e-6:
			err = fmt.Errorf("wrong answer: CVXOPT's variance is lower by %g of it", -excess)
		}
	}
	s.note(ours, theirs)
	return err
}

// checkPortfolio returns the variance of some weights, and the most that they
// violate a constraint by. The target is the mean of the means.
func checkPortfolio(p portfolio.Problem, weights []float64) (variance, violation float64) {
	w := mat.NewVecDense(len(weights), weights)
	shortfall := (stat.Mean(p.Mean, nil) - floats.Dot(p.Mean, weights)) / floats.Norm(p.Mean, math.Inf(1))
	return mat.Inner(w, p.Covariance, w), max(math.Abs(floats.Sum(weights)-1), -floats.Min(weights), shortfall)
}
