package main

import (
	"errors"
	"fmt"
	"log"
	"math"
	"slices"
	"sort"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/problems/nearest"
)

// The paper's matrices, by order.
var table1Matrices = []string{"LF10", "karate", "will57", "dolphins", "ash85", "football", "west0156", "jazz"}

// The two stopping rules.
const (
	atTolerance = "tolerance" // the default one
	atDistance  = "distance"  // the paper's: as near as the interior-point answer
)

const (
	dykstra = "Dykstra"
	// audition is the problem under which the formulations are recorded.
	audition = "formulations"
)

var interiorPoint = []string{"CVXOPT", "CSDP", "SDPA"}

// contest is an instance with a proven lower bound on its distance.
type contest struct {
	instance
	bound float64
}

func (s *suite) newContest(in instance) (contest, error) {
	s.useThreadsFor(in.order())
	tight, err := nearest.DNN(s.ctx, in.z, nearest.Settings{Settings: ifdr.Settings{Tolerance: 1e-11}})
	return contest{in, tight.LowerBound}, err
}

// table1 repeats the paper's Table 1 with the solvers that Debian has.
func (s *suite) table1() error {
	instances, large, err := s.table1Instances()
	if err != nil {
		return err
	}
	peers, err := s.auditionPeers(instances[choose(s, 1, 0)])
	if err != nil {
		return err
	}
	for _, in := range instances {
		if err := s.table1Row(in, peers, dnnMethods); err != nil {
			return fmt.Errorf("%s: %w", in.name, err)
		}
	}
	return s.table1Row(large, nil, []method{{name: tercet}})
}

// table1Instances returns the rows of the table, and one too large for interior points.
func (s *suite) table1Instances() (rows []instance, large instance, err error) {
	for _, name := range choose(s, append(slices.Clone(table1Matrices), "G51"), []string{"LF10", "karate", "jazz"}) {
		in, err := publicMatrix(name)
		if errors.Is(err, errNoData) && s.Quick {
			log.Printf("generated matrices stand in: %v", err)
			return []instance{randomSymmetric(12), randomSymmetric(20)}, randomSymmetric(100), nil
		}
		if err != nil {
			return nil, large, err
		}
		rows = append(rows, in)
	}
	return rows[:len(rows)-1], rows[len(rows)-1], nil
}

// auditionPeers returns the interior-point peers, each in the formulation that
// solves a small instance the fastest.
func (s *suite) auditionPeers(in instance) ([]peer, error) {
	c, err := s.newContest(instance{audition, in.z})
	if err != nil {
		return nil, err
	}
	peers := []peer{s.pythonPeer("CVXOPT", "coneqp", "coneqp")}
	for _, program := range sdpPrograms {
		best, least := formulations[0], math.Inf(1)
		for _, f := range formulations {
			r, err := s.judgePeer(s.sdpPeer(program, f), c)
			if err != nil {
				return nil, err
			}
			if r.ok() && r.Time.Median < least {
				best, least = f, r.Time.Median
			}
		}
		peers = append(peers, s.sdpPeer(program, best))
	}
	return peers, nil
}

// judgePeer times, scores and notes a peer. It gets the matrix scaled to a largest
// entry of 1, as a careful user of an interior-point solver would give it.
func (s *suite) judgePeer(p peer, c contest) (record, error) {
	var scaled mat.Dense
	size := max(mat.Max(c.z), -mat.Min(c.z))
	scaled.Scale(1/size, c.z)
	r, x, err := s.race(p, c.name, &scaled)
	if err == nil && r.ok() {
		x.Scale(size, x)
		if r.Score = checkDNN(x, c.z, c.bound); !r.Score.acceptable() {
			err = s.reject(&r)
		}
	}
	s.note(r)
	return r, err
}

func (s *suite) table1Row(in instance, peers []peer, methods []method) error {
	c, err := s.newContest(in)
	if err != nil {
		return err
	}
	for _, p := range append(slices.Clone(peers), s.pythonPeer(dykstra, "dykstra", atTolerance)) {
		// The cost of an interior-point solve grows with the order, but Dykstra's depends on the data.
		if p.name != dykstra && slices.ContainsFunc(s.section.Records, func(r record) bool {
			return r.Solver == p.name && r.Variant == p.variant && r.Failure == timedOut
		}) {
			r := in.record(p.name, p.variant)
			r.Failure = notTried
			s.note(r)
		} else if _, err := s.judgePeer(p, c); err != nil {
			return err
		}
	}
	for _, m := range methods {
		if err := s.timeMethod(c, m, atTolerance, 1e-6); err != nil {
			return err
		}
	}
	if peers == nil {
		return nil
	}
	goal := s.section.find(in.name, tercet, atTolerance).Score.Distance
	if rival := s.section.fastest(in.name, interiorPoint); rival.ok() {
		goal = rival.Score.Repaired
	}
	for _, m := range methods {
		if err := s.timeToDistance(c, m, goal); err != nil {
			return err
		}
	}
	return nil
}

func (s *suite) solveContest(c contest, m method, tolerance float64) (nearest.Result, error) {
	settings := m.dnnSettings(c.instance, tolerance)
	if m.name != tercet {
		settings.TimeLimit = min(s.Limit, 5*time.Second)
	}
	return nearest.DNN(s.ctx, c.z, settings)
}

// timeMethod times, scores and notes one of our methods at a tolerance.
func (s *suite) timeMethod(c contest, m method, rule string, tolerance float64) (err error) {
	r := c.record(m.name, rule)
	r.Tolerance, r.Threads = rounded(tolerance), s.useThreadsFor(c.order())
	var solved nearest.Result
	r.Time, err = s.repeat(clocked(func() (err error) {
		solved, err = s.solveContest(c, m, tolerance)
		return err
	}))
	if err != nil {
		return err
	}
	r = concluded(r, solved.Summary)
	r.Score = checkDNN(solved.X, c.z, c.bound)
	s.note(r)
	if rule == atTolerance && (r.ok() || m.name == tercet) {
		return r.Score.verify(accuracy)
	}
	return r.Score.verify(math.Inf(1))
}

// timeToDistance times a method at the loosest tolerance, of four to a decade, at
// which its answer is within goal·‖Z‖ of Z. The search itself is not timed.
func (s *suite) timeToDistance(c contest, m method, goal float64) (err error) {
	const rungs = 49
	tolerance := func(rung int) float64 { return math.Pow(10, -2-float64(rung)/4) }
	s.useThreadsFor(c.order())
	rung := sort.Search(rungs, func(rung int) bool {
		solved, failure := s.solveContest(c, m, tolerance(rung))
		err = errors.Join(err, failure)
		// A tighter tolerance cannot help a solve that did not converge.
		return failure != nil || solved.Status != ifdr.Converged || distance(solved.X, c.z)/mat.Norm(c.z, 2) <= goal
	})
	if err != nil {
		return err
	}
	if err := s.timeMethod(c, m, atDistance, tolerance(min(rung, rungs-1))); err != nil {
		return err
	}
	if r := &s.section.Records[len(s.section.Records)-1]; r.Score.Distance > goal {
		r.Failure = notReached
	}
	return nil
}
