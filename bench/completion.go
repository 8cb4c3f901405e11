package main

import (
	"errors"
	"fmt"
	"log"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/problems/completion"
)

// unitSVD names the time of one thin dgesdd in the results.
const unitSVD = "dgesdd"

// The models of completion, as variants in the results.
const (
	paperModel   = "the paper's model"
	defaultModel = "default settings"
	givenRho     = "ρ = 25"
)

var completionModels = map[string]completion.Settings{
	paperModel:   {Rho: 8.4, Center: completion.CenterNone},
	defaultModel: {},
	givenRho:     {Rho: 25},
}

// completionJob is one solve by the default method.
type completionJob struct{ Source, Model string }

func (j completionJob) measure(s *suite) (r record, err error) {
	set, err := s.loadRatings(j.Source)
	if err != nil {
		return r, err
	}
	settings := completionModels[j.Model]
	r = record{Problem: set.name, Solver: tercet, Variant: j.Model, Threads: s.useThreadsFor(set.Rows)}
	var solved completion.Result
	if err := s.profile(&r, func() (err error) {
		solved, err = completion.Solve(s.ctx, set.Problem, settings)
		return err
	}); err != nil {
		return r, err
	}
	r = concluded(r, solved.Summary)
	r.Objective, r.RMSE = solved.Objective, set.rmse(solved.Predict)
	if least, most := mat.Min(solved.X), mat.Max(solved.X); least < 0.5 || most > 5 {
		return r, fmt.Errorf("wrong answer: the entries run from %v to %v stars", least, most)
	}
	if j.Model == paperModel {
		r.Objective, err = paperObjective(solved.X, set.Ratings, settings.Rho)
		if err == nil && relativeError(solved.Objective, r.Objective) > 1e-6 {
			err = fmt.Errorf("wrong answer: the objective is %v, but %v is reported", r.Objective, solved.Objective)
		}
	}
	return r, err
}

// paperObjective is ½‖AX − b‖² + ρ‖X‖∗, by gonum alone.
func paperObjective(x mat.Matrix, ratings []completion.Rating, rho float64) (float64, error) {
	var svd mat.SVD
	if !svd.Factorize(x, mat.SVDNone) {
		return 0, errors.New("the checker's SVD did not converge")
	}
	return squaredMisses(ratings, x.At)/2 + rho*floats.Sum(svd.Values(nil)), nil
}

func (s *suite) complete(j completionJob) (record, error) {
	r, err := s.isolated(job{Completion: &j})
	if err == nil {
		s.note(r)
	}
	return r, err
}

// completionTargets measures the paper's model in units of an SVD, and the
// predictions of the default settings.
func (s *suite) completionTargets() error {
	r, err := s.complete(completionJob{movieLens100K, paperModel})
	if err != nil {
		return err
	}
	rows, cols := choose(s, 943, 60), choose(s, 1675, 90)
	if err := s.unit(r, unitSVD, dgesdd(rows, cols), dgesdd(cols, rows)); err != nil {
		return err
	}
	if _, err := s.complete(completionJob{movieLens100K, defaultModel}); err != nil || s.Quick {
		return err
	}
	if _, err := publicFile(); err != nil {
		log.Printf("skipped %s: %v", movieLensSmall, err)
		return nil
	}
	_, err = s.complete(completionJob{movieLensSmall, defaultModel})
	return err
}

func (s *suite) millionRatings() error {
	_, err := s.complete(completionJob{million, givenRho})
	return err
}
