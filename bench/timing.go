package main

import (
	"fmt"
	"runtime"
	"slices"
	"time"
)

// timing summarises repeated runs, in seconds.
type timing struct {
	Median, Low, High float64 // Low and High are the quartiles; of three runs, the extremes
	Runs              int
}

func summarise(seconds []float64) timing {
	slices.Sort(seconds)
	n := len(seconds)
	return timing{
		Median: rounded((seconds[n/2] + seconds[(n-1)/2]) / 2),
		Low:    rounded(seconds[n/4]), High: rounded(seconds[n-1-n/4]), Runs: n,
	}
}

// String gives the median, and half the spread as a share of it.
func (t timing) String() string {
	if t.Runs == 1 {
		return duration(t.Median) + " (1 run)"
	}
	return fmt.Sprintf("%s ±%.0f%%", duration(t.Median), 50*(t.High-t.Low)/t.Median)
}

// A trial makes one run and returns the seconds that count.
type trial func() (seconds float64, err error)

// clocked is the trial that times all of work.
func clocked(work func() error) trial {
	return func() (float64, error) {
		began := time.Now()
		err := work()
		return time.Since(began).Seconds(), err
	}
}

// repeat runs a trial as often as its length allows.
func (s *suite) repeat(run trial) (timing, error) {
	runtime.GC()
	first, err := run()
	if err != nil {
		return timing{}, err
	}
	return s.repeatAfter(first, run)
}

// repeatAfter is repeat when the first run has been made.
func (s *suite) repeatAfter(first float64, run trial) (timing, error) {
	const (
		warmUp = 0.5 // seconds under which a first run is mostly cold caches
		budget = 0.6 // seconds to spend on short runs
		most   = 500 // runs
	)
	seconds, least, spent := []float64{first}, 3, 0.0
	switch {
	case first > choose(s, 8, 0.01):
		return summarise(seconds), nil
	case first < warmUp:
		seconds, least = nil, 5
	}
	for len(seconds) < least || spent < budget && len(seconds) < choose(s, most, least) {
		next, err := run()
		if err != nil {
			return timing{}, err
		}
		seconds, spent = append(seconds, next), spent+next
	}
	return summarise(seconds), nil
}

// betterThreads measures with all threads and, unless that took long enough for
// them to pay, with one. It keeps the faster.
func betterThreads[T any](s *suite, measure func(threads int) (record, T, error)) (record, T, error) {
	const long = 3 // seconds
	all, answer, err := measure(s.threads)
	if err != nil || !all.ok() || s.threads == 1 || all.Time.Median > long {
		return all, answer, err
	}
	one, other, err := measure(1)
	if err != nil || one.ok() && one.Time.Median < all.Time.Median {
		return one, other, err
	}
	return all, answer, nil
}

// unit times the fastest of some calls of LAPACK, as the unit for the problem of a record.
func (s *suite) unit(of record, name string, trials ...trial) error {
	r := record{Problem: of.Problem, Order: of.Order, Solver: name, Threads: s.threads}
	for _, call := range trials {
		t, err := s.repeat(call)
		if err != nil {
			return err
		}
		if r.Time.Runs == 0 || t.Median < r.Time.Median {
			r.Time = t
		}
	}
	s.note(r)
	return nil
}
