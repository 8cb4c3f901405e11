//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// endless are flags under which a projection makes almost no progress, and does not stop.
var endless = strings.Fields("--method tosm --gamma 1e-9 --max-iter 2000000000")

func (p *process) signal(s os.Signal) *process {
	p.Helper()
	p.check(p.cmd.Process.Signal(s))
	return p
}

// pipe makes a named pipe, at which the command waits for ever.
func (f *folder) pipe(name string) string {
	f.Helper()
	f.check(syscall.Mkfifo(f.path(name), 0o600))
	return name
}

func TestFirstSignalWritesTheBestAnswer(t *testing.T) {
	for subcommand, signal := range map[string]os.Signal{"dnn": syscall.SIGINT, "corr": syscall.SIGTERM} {
		f, z := newFolder(t), randomSymmetric(30, 9)
		line := []string{subcommand, f.writeMatrix("z.npy", z), "-o", "x.csv", "--checkpoint", "state", "--trace", "t.csv", "--json"}
		p := f.start(append(line, endless...)...)
		p.awaitFile("t.csv")
		s := p.signal(signal).exits(130).json()
		if s["status"] != "interrupted" {
			t.Error(s)
		}
		f.checkProjection(subcommand, z, "x.csv", s)
		f.holds("state", "t.csv", "x.csv", "z.npy")
		f.traceRows("t.csv", f.run(0, line...).says("resuming").json())
	}
}

func TestSecondSignalExitsAtOnce(t *testing.T) {
	f := newFolder(t)
	p := f.start(append([]string{"dnn", f.write("z.csv", higham), "-o", f.pipe("x.csv"), "--trace", "t.csv"}, endless...)...)
	p.awaitFile("t.csv")
	p.signal(os.Interrupt).await("the first signal", func() bool { return strings.Contains(p.stderr.String(), "again") })
	time.Sleep(2 * echoTime)
	p.signal(os.Interrupt).exits(130)
	f.holds("t.csv", "x.csv", "z.csv")
}

func TestSecondSignalLeavesNoTemporaryFile(t *testing.T) {
	f := newFolder(t)
	f.writeMatrix("z.npy", randomSymmetric(400, 10))
	p := f.start(append([]string{"dnn", "z.npy", "-o", "x.xlsx", "--trace", "t.csv"}, endless...)...)
	p.awaitFile("t.csv")
	p.signal(os.Interrupt).await("writing the answer", func() bool {
		found, _ := filepath.Glob(f.path(".*.tmp"))
		_, err := os.Stat(f.path("x.xlsx"))
		return len(found) > 0 || err == nil
	})
	time.Sleep(2 * echoTime)
	_ = p.cmd.Process.Signal(os.Interrupt) // on a very fast machine the answer is written by now
	p.exits(130)
	if _, err := os.Stat(f.path("x.xlsx")); err == nil {
		f.readMatrix("x.xlsx")
		f.check(os.Remove(f.path("x.xlsx")))
	}
	f.holds("t.csv", "z.npy")
}

func TestSignalWhileReadingExitsAtOnce(t *testing.T) {
	f := newFolder(t)
	p := f.start("dnn", f.pipe("z.csv"), "-o", "x.csv")
	var input *os.File
	p.await("opening its input", func() bool {
		input, _ = os.OpenFile(f.path("z.csv"), os.O_WRONLY|syscall.O_NONBLOCK, 0)
		return input != nil
	})
	p.signal(os.Interrupt).exits(130)
	f.check(input.Close())
	f.holds("z.csv")
}

func TestProgressIsPlainOffATerminal(t *testing.T) {
	f := newFolder(t)
	line := append([]string{"dnn", f.writeMatrix("z.npy", randomSymmetric(20, 11))}, endless...)
	p := f.start(line...)
	p.await("showing progress", func() bool { return strings.Contains(p.stderr.String(), "residual") })
	if p.signal(os.Interrupt).exits(130); strings.ContainsAny(p.stderr.String(), "\r\x1b") {
		t.Errorf("standard error is %q", &p.stderr)
	}
	if p = f.run(3, append(line, "--time-limit", "1.2", "--quiet")...); p.stderr.String() != "" {
		t.Errorf("with --quiet, standard error is %q", &p.stderr)
	}
}

func TestKilledRunsResumeToTheSameAnswer(t *testing.T) {
	z := randomSymmetric(70, 12)
	for _, subcommand := range []string{"dnn", "corr"} {
		f := newFolder(t)
		whole := f.run(0, subcommand, f.writeMatrix("z.npy", z), "-o", "want.npy", "--tol", "1e-10", "--json").json()
		// Saving at every iteration makes it likely that a kill falls within a save.
		line := []string{subcommand, "z.npy", "-o", "x.npy", "--tol", "1e-10", "--json",
			"--checkpoint", "state", "--checkpoint-every", "0", "--trace", "t.csv"}
		n := int(whole.number("iterations"))
		for _, kills := range [][]int{{1}, {n / 2}, {n - 1}, {2, n / 3, 2 * n / 3}} {
			f.pipe("x.npy") // so that no run can end before it is killed
			for _, moment := range kills {
				p := f.start(line...)
				p.await("saving", func() bool { return f.savedIterations("state") >= moment })
				p.signal(os.Kill).exits(-1)
			}
			f.check(os.Remove(f.path("x.npy")))
			s := f.run(0, line...).says("resuming").json()
			f.traceRows("t.csv", s)
			x := f.checkProjection(subcommand, z, "x.npy", s)
			f.near("the gap to the answer of one run", frobeniusDistance(x, f.readMatrix("want.npy").Data), 0, 1e-7)
			f.check(os.Remove(f.path("x.npy")))
			f.check(os.Remove(f.path("state")))
		}
	}
}
