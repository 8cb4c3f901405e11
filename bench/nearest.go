package main

import (
	"cmp"
	"fmt"
	"log"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/linalg"
	"github.com/tercet-go/tercet/problems/nearest"
)

// unitEigen names E, the time of one dsyevd, in the results.
const unitEigen = "dsyevd"

// nearestJob is one solve by the default method.
type nearestJob struct {
	Public      string // the name of a public matrix; if empty, one of Order is generated
	Order       int
	Correlation bool
	Tolerance   float64
	Backend     string
}

func (j nearestJob) instance() (instance, error) {
	switch {
	case j.Public != "":
		return publicMatrix(j.Public)
	case j.Correlation:
		return invalidCorrelation(j.Order), nil
	}
	return randomSymmetric(j.Order), nil
}

func (j nearestJob) measure(s *suite) (r record, err error) {
	in, err := j.instance()
	if err != nil {
		return r, err
	}
	settings := nearest.Settings{Settings: ifdr.Settings{Tolerance: cmp.Or(j.Tolerance, 1e-6)}}
	if settings.Backend, err = linalg.Named(cmp.Or(j.Backend, "openblas")); err != nil {
		return r, err
	}
	r = in.record(cmp.Or(j.Backend, tercet), "")
	r.Tolerance, r.Threads = settings.Tolerance, s.useThreadsFor(in.order())
	if j.Tolerance != 0 {
		r.Problem = fmt.Sprintf("%s at %g", in.name, j.Tolerance)
	}
	var solved nearest.Result
	check, solve := checkDNN, func() (nearest.Result, error) { return nearest.DNN(s.ctx, in.z, settings) }
	if j.Correlation {
		check, solve = checkCorrelation, func() (nearest.Result, error) {
			return nearest.Correlation(s.ctx, in.z, nearest.CorrelationModel{}, settings)
		}
	}
	if err := s.profile(&r, func() (err error) { solved, err = solve(); return err }); err != nil {
		return r, err
	}
	r = concluded(r, solved.Summary)
	r.Score = check(solved.X, in.z, solved.LowerBound)
	return r, r.Score.verify(100 * settings.Tolerance)
}

// inUnits measures each job, and E at its order straight after.
func (s *suite) inUnits(jobs ...nearestJob) error {
	for _, j := range jobs {
		r, err := s.isolated(job{Nearest: &j})
		if err != nil {
			return err
		}
		s.note(r)
		if j.Backend != "" {
			continue
		}
		if err := s.unit(r, unitEigen, dsyevd(r.Order)); err != nil {
			return err
		}
	}
	return nil
}

// nearestTargets measures the DNN and correlation targets that are set in units of E.
func (s *suite) nearestTargets() error {
	order, public := choose(s, 1000, 200), choose(s, "G51", "jazz")
	jobs := []nearestJob{{Order: order}, {Order: 2 * order}, {Order: order, Correlation: true}}
	if _, err := publicFile(); err != nil {
		log.Printf("skipped %s: %v", public, err)
	} else {
		jobs = append(jobs, nearestJob{Public: public}, nearestJob{Public: public, Tolerance: 1e-9})
	}
	return s.inUnits(jobs...)
}

// scaling measures DNN as the order grows, on both backends.
func (s *suite) scaling() error {
	var jobs []nearestJob
	for _, order := range choose(s, []int{125, 250, 500, 1000, 2000, 4000}, []int{50, 100, 250}) {
		jobs = append(jobs, nearestJob{Order: order})
		if order <= choose(s, 500, 100) {
			jobs = append(jobs, nearestJob{Order: order, Backend: "gonum"})
		}
	}
	return s.inUnits(jobs...)
}
