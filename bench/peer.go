package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// A peer is another solver, in one formulation.
type peer struct {
	name, variant string
	// solve completes a record, which names the threads to use. A peer that is
	// absent, slow or wrong is a Failure in the record, and not an error.
	solve func(r record, input *mat.Dense) (record, *mat.Dense, error)
}

// race times a peer on the better of one thread and all.
func (s *suite) race(p peer, problem string, input *mat.Dense) (record, *mat.Dense, error) {
	return betterThreads(s, func(threads int) (record, *mat.Dense, error) {
		r := record{Problem: problem, Solver: p.name, Variant: p.variant, Order: input.RawMatrix().Cols, Threads: threads}
		return p.solve(r, input)
	})
}

// peerCommand runs in the scratch folder, with an OpenBLAS that names its kernel.
func (s *suite) peerCommand(ctx context.Context, threads int, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = s.scratch
	cmd.Env = append(os.Environ(), "OPENBLAS_VERBOSE=2",
		fmt.Sprint("OPENBLAS_NUM_THREADS=", threads), fmt.Sprint("OMP_NUM_THREADS=", threads))
	return cmd
}

// strict reports whether a peer's fault is an error. A quick run exists to find
// faults, but a solver may well break down on a formulation that suits it badly.
func (s *suite) strict(r record) bool { return s.Quick && r.Problem != audition }

// peerFailure records why a peer, run under ctx, gave no answer.
func (s *suite) peerFailure(ctx context.Context, r record, err error) (record, *mat.Dense, error) {
	switch {
	case s.ctx.Err() != nil:
		return r, nil, s.ctx.Err()
	case errors.Is(context.Cause(ctx), context.DeadlineExceeded):
		r.Failure = timedOut
	case s.strict(r):
		return r, nil, fmt.Errorf("%s on %s: %w", r.Solver, r.Problem, err)
	default:
		log.Printf("%s on %s: %v", r.Solver, r.Problem, err)
		r.Failure = failed
	}
	return r, nil, nil
}

// reject marks a peer's answer as wrong.
func (s *suite) reject(r *record) error {
	if s.strict(*r) {
		return fmt.Errorf("%s gave a wrong answer: %+v", r.Solver, *r)
	}
	r.Failure = inaccurate
	return nil
}

func (s *suite) notePeer(build peerBuild) {
	if !slices.Contains(s.section.Peers, build) {
		s.section.Peers = append(s.section.Peers, build)
	}
}
