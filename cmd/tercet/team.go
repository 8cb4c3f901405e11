package main

import (
	"fmt"
	"io"
	"os"
)

// A team is the processes that run one command line together. Only the MPI
// build has more than one.
type team interface {
	// leads reports whether this is the process that prints, traces and plots.
	leads() bool
	// anyOf reports whether any process says yes. All must call it together.
	anyOf(yes bool) bool
	// firstError returns an error on every process if any has one. All must call it together.
	firstError(err error) error
	// leave prints err, unless it is nil, and ends the process.
	leave(code int, err error)
}

var (
	// joinTeam is the first thing that main calls. The MPI build replaces it.
	joinTeam = func() team { return alone{} }

	processes team = alone{}
)

type alone struct{}

func (alone) leads() bool                { return true }
func (alone) anyOf(yes bool) bool        { return yes }
func (alone) firstError(err error) error { return err }

func (alone) leave(code int, err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, "tercet:", err)
	}
	os.Exit(code)
}

// ifLeading returns w on the leading process, and elsewhere a writer that keeps nothing.
func ifLeading(w io.Writer) io.Writer {
	if processes.leads() {
		return w
	}
	return io.Discard
}
