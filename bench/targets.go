package main

import (
	"fmt"
	"math"
	"strings"
)

// verdicts is the table of targets. A value of NaN is one that could not be had.
type verdicts struct{ table }

func (v *verdicts) judge(what, measured, target string, value float64, met bool) {
	if math.IsNaN(value) {
		measured = "no answer"
	}
	v.add(what, measured, target, yesNo(met))
}

func (v *verdicts) atMost(what string, value, limit float64, unit string) {
	v.judge(what, figure(value)+unit, "≤ "+figure(limit)+unit, value, value <= limit)
}

func (v *verdicts) atLeast(what string, value, limit float64, unit string) {
	v.judge(what, figure(value)+unit, "≥ "+figure(limit)+unit, value, value >= limit)
}

// peak judges a record's memory, in units of some bytes, if the system reported it.
func (v *verdicts) peak(what string, r record, limit, bytes float64, unit string) {
	if r.PeakBytes > 0 {
		v.atMost(what+", peak memory", r.value(r.PeakBytes/bytes), limit, unit)
	}
}

// value is v for a record that has an answer.
func (r record) value(v float64) float64 {
	if !r.ok() {
		return math.NaN()
	}
	return v
}

func (r record) seconds() float64 { return r.value(r.Time.Median) }

func targetsTable(all results) fmt.Stringer {
	v := verdicts{table{{"what", "measured", "target", "met"}}}
	v.nearest(all.of("dnn"))
	for _, r := range all.of("scaling").ours() {
		if r.Order == 4000 {
			v.peak("DNN, "+r.Problem, r, 16, r.matrixBytes(), " matrices")
		}
	}
	v.table1(all.of("table1"))
	v.completion(all.of("completion"))
	for _, r := range all.of("million").ours() {
		v.peak("completion, "+r.Problem, r, 4, 1e9, " GB")
	}
	for _, r := range all.of("portfolio").ours() {
		v.faster("portfolio, "+r.Problem, r, all["portfolio"].find(r.Problem, "CVXOPT"), 5, all["portfolio"].Limit)
	}
	for _, r := range all.of("csv").ours() {
		v.faster(r.Problem, r, all["csv"].find(r.Problem, loadtxt), 1, all["csv"].Limit)
		v.peak(r.Problem, r, 3, r.matrixBytes(), " matrices")
	}
	return v.table
}

func (v *verdicts) nearest(s *section) {
	for _, r := range s.ours() {
		what, limit := "DNN, "+r.Problem, 18.0
		switch {
		case strings.Contains(r.Problem, "correlation"):
			what, limit = r.Problem, 30
		case r.Tolerance < 1e-6:
			limit = 40
		}
		v.atMost(what, r.seconds()/s.find(r.Problem, unitEigen).seconds(), limit, " E")
	}
}

// faster judges a speed-up. A peer that timed out took at least the time limit,
// and one that gave no answer for another reason settles nothing.
func (v *verdicts) faster(what string, ours, theirs record, factor, timeLimit float64) {
	what += ", faster than " + theirs.Solver
	switch target := "≥ " + figure(factor) + " ×"; {
	case theirs.ok():
		v.atLeast(what, theirs.seconds()/ours.seconds(), factor, " ×")
	case theirs.Failure == timedOut && timeLimit/ours.seconds() >= factor:
		v.add(what, "> "+figure(timeLimit/ours.seconds())+" ×", target, "yes")
	default:
		v.add(what, theirs.Solver+": "+theirs.Failure, target, "unknown")
	}
}

func (v *verdicts) table1(s *section) {
	rules := map[string]string{atDistance: " by the paper's rule", atTolerance: " at 1e-6"}
	for _, rule := range []string{atDistance, atTolerance} {
		for _, problem := range s.contests() {
			if rival := s.fastest(problem, interiorPoint); rival.ok() && rival.Order >= 57 {
				v.faster("DNN, "+problem+rules[rule], s.find(problem, tercet, rule), rival, 1000, s.Limit)
			}
		}
	}
	for _, problem := range s.contests() {
		if problem == "jazz" || problem == "G51" {
			v.faster("DNN, "+problem, s.find(problem, tercet, atTolerance), s.find(problem, dykstra), 5, s.Limit)
		}
	}
	published := methodNames()[:len(dnnMethods)-1]
	for _, problem := range s.contests() {
		if rival := s.fastest(problem, published, atDistance); rival.ok() {
			what := fmt.Sprintf("DNN, %s, time over that of %s at equal distance", problem, rival.Solver)
			v.atMost(what, s.find(problem, tercet, atDistance).seconds()/rival.seconds(), 1.2, "")
		}
	}
}

func (v *verdicts) completion(s *section) {
	const optimum = 55546.8 // of the paper's model on MovieLens 100K
	rmses := map[string]float64{movieLens100K: 0.955, movieLensSmall: 0.845}
	for _, r := range s.ours() {
		what := "completion, " + r.Problem
		if r.Variant == paperModel {
			v.atMost(what, r.seconds()/s.find(r.Problem, unitSVD).seconds(), 30, " dgesdd")
			v.peak(what, r, 600, 1e6, " MB")
		}
		switch limit, public := rmses[r.Problem]; {
		case public && r.Variant == paperModel:
			v.judge(what+", objective", fmt.Sprintf("%.1f", r.Objective), fmt.Sprint(optimum, " to 1e-4"),
				r.Objective, relativeError(r.Objective, optimum) <= 1e-4)
		case public:
			v.judge(what+", test RMSE by default", fmt.Sprintf("%.4f", r.RMSE), fmt.Sprint("≤ ", limit), r.RMSE, r.RMSE <= limit)
		}
	}
}
