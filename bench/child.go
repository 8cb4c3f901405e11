package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
)

// childVariable holds, in a child process, its job as JSON.
const childVariable = "TERCET_BENCH_JOB"

// A job is a measurement that runs in a process of its own, so that the peak
// memory is its alone. One field is set.
type job struct {
	Nearest    *nearestJob
	Completion *completionJob
	CSV        *csvJob
}

// isolated runs a job in a child process.
func (s *suite) isolated(j job) (r record, err error) {
	self, pathErr := os.Executable()
	text, jobErr := json.Marshal(j)
	if err := errors.Join(pathErr, jobErr); err != nil {
		return r, err
	}
	cmd := exec.CommandContext(s.ctx, self, fmt.Sprint("-quick=", s.Quick))
	cmd.Env, cmd.Stderr = append(os.Environ(), childVariable+"="+string(text)), os.Stderr
	reply, err := cmd.Output()
	if err != nil {
		return r, fmt.Errorf("measuring %s: %w", text, err)
	}
	err = json.Unmarshal(reply, &r)
	return r, err
}

// serve is the child's side of isolated.
func (s *suite) serve(text string) (err error) {
	var j job
	if err := json.Unmarshal([]byte(text), &j); err != nil {
		return fmt.Errorf("%s: %w", childVariable, err)
	}
	var r record
	switch {
	case j.Nearest != nil:
		r, err = j.Nearest.measure(s)
	case j.Completion != nil:
		r, err = j.Completion.measure(s)
	case j.CSV != nil:
		r, err = j.CSV.measure(s)
	}
	if err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(r)
}

// profile records the time of work, and the peak memory of the process after
// its first run.
func (s *suite) profile(r *record, work func() error) error {
	runtime.GC()
	first, err := clocked(work)()
	if err != nil {
		return err
	}
	r.PeakBytes = peakBytes(os.Getpid())
	r.Time, err = s.repeatAfter(first, clocked(work))
	return err
}
