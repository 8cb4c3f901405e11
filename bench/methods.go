package main

import (
	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/linalg"
	"github.com/tercet-go/tercet/problems/nearest"
)

// tercet names the default method in the results.
const tercet = "default"

// A method is a named way to run the solver.
type method struct {
	name     string
	settings ifdr.Settings
}

// paperMethods returns the paper's methods at the step gamma, and lastly the default.
func paperMethods(gamma float64) []method {
	return []method{
		{"IFDR", ifdr.Settings{Method: ifdr.IFDR, Gamma: gamma}},
		{"IFDR-R", ifdr.Settings{Method: ifdr.IFDRR, Gamma: gamma}},
		{"TOSM", ifdr.Settings{Method: ifdr.TOSM, Gamma: gamma}},
		{"TOSM-μ", ifdr.Settings{Method: ifdr.TOSMMu, Gamma: gamma, Eta: 0.1}},
		{name: tercet},
	}
}

// dnnMethods are the columns of the paper's Table 1.
var dnnMethods = paperMethods(0.1)

// fromZero starts a method of the paper at the origin. The default keeps its own start.
func (m method) fromZero(size int) ifdr.Settings {
	if m.name != tercet {
		m.settings.Start = ifdr.State{W: make([]float64, size)}
	}
	return m.settings
}

// dnnSettings readies a method for a matrix, which the solver holds as a triangle.
func (m method) dnnSettings(in instance, tolerance float64) nearest.Settings {
	settings := nearest.Settings{Settings: m.fromZero(in.order() * (in.order() + 1) / 2)}
	settings.Tolerance = tolerance
	return settings
}

// useThreadsFor gives OpenBLAS the threads that the command does at this order.
func (s *suite) useThreadsFor(order int) int {
	threads := s.threads
	if order < 200 {
		threads = 1
	}
	linalg.SetThreads(threads)
	return threads
}

// counted completes a record with the work that a solve took.
func counted(r record, solved ifdr.Summary) record {
	r.Iterations, r.Evaluations = solved.Iterations, solved.Evaluations
	return r
}

// concluded is counted for a solve that should have converged.
func concluded(r record, solved ifdr.Summary) record {
	if solved.Status != ifdr.Converged {
		r.Failure = notReached
	}
	return counted(r, solved)
}
