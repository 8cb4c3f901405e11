package main

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

const coordinates = "%%MatrixMarket matrix coordinate real general\n"

func TestBadInputIsRefusedAndOutputsAreKept(t *testing.T) {
	for _, c := range [][]string{
		{"z.mtx", coordinates + "30 30 500\n1 1 1\n", "500", " 1"},
		{"z.mtx", coordinates + "2000000000 2000000000 1\n1 1 1\n", "order 2000000000", "EiB of memory"},
		{"z.csv", "1,2\n3,Inf\n", " 2", "column 2"},
		{"z.csv", "1,2\nNaN,3\n", " 2", "column 1"},
		{"z.csv", "1,2,3,4\n4,5,6,7\n", "2 × 4", "not square"},
		{"z.csv", "", "empty"},
	} {
		f := newFolder(t)
		f.write("x.csv", "precious")
		f.write("t.csv", "precious")
		p := f.run(1, "dnn", f.write(c[0], c[1]), "-o", "x.csv", "--trace", "t.csv", "--checkpoint", "state", "--json")
		p.says(c[0]).says(c[2:]...)
		if f.read("x.csv") != "precious" || f.read("t.csv") != "precious" || p.stdout.String() != "" {
			t.Errorf("%q: something was written", c[1])
		}
		f.holds("t.csv", "x.csv", c[0])
	}
	newFolder(t).run(1, "dnn", "absent.csv").says("absent.csv")
}

func TestRepeatedCoordinatesAreSummed(t *testing.T) {
	f := newFolder(t)
	f.run(0, "dnn", f.write("z.mtx", coordinates+"1 1 3\n1 1 100\n1 1 -100\n1 1 1\n"), "-o", "x.mtx")
	f.near("the entry", f.readMatrix("x.mtx").Data.At(0, 0), 1, 0)
}

func TestUnwritablePathsAreFoundBeforeReading(t *testing.T) {
	f := newFolder(t)
	for _, c := range [][2]string{
		{"-o", "nowhere/x.csv"}, {"-o", "x.doc"}, {"--trace", "nowhere/t.csv"},
		{"--plot", "nowhere/p.png"}, {"--plot", "p.gif"}, {"--checkpoint", "nowhere/state"},
	} {
		f.run(1, "dnn", "absent.csv", c[0], c[1]).says("cannot write " + c[1])
	}
	f.holds()
}

func TestStandardStreams(t *testing.T) {
	f := newFolder(t)
	f.stdin = higham
	if p := f.run(0, "corr", "-", "-o", "x.csv"); !strings.Contains(p.stdout.String(), "converged") || p.stderr.String() != "" {
		t.Errorf("standard output %q, standard error %q", &p.stdout, &p.stderr)
	}
	if p := f.run(0, "corr", "-", "-o", "-").says("converged", "distance"); p.stdout.String() != f.read("x.csv") {
		t.Errorf("standard output is %q, and the file %q", &p.stdout, f.read("x.csv"))
	}
	if p := f.run(0, "corr", "-", "-o", "-", "--json"); !json.Valid([]byte(p.stderr.String())) || p.stdout.String() != f.read("x.csv") {
		t.Errorf("standard output %q, standard error %q", &p.stdout, &p.stderr)
	}
	if p := f.run(0, "corr", "-", "--trace", "-").says("converged"); !strings.HasPrefix(p.stdout.String(), "iteration,") {
		t.Errorf("standard output is %q", &p.stdout)
	}
}

func TestReadingFlagsReachTheReader(t *testing.T) {
	f := newFolder(t)
	f.write("z.txt", "7|8|\xe8\n8|2,5|1\n\xe8|1|2,5\n")
	f.run(0, "psd", "z.txt", "-o", "x.csv",
		"--delimiter", "|", "--decimal", "comma", "--header", "yes", "--labels", "yes", "--encoding", "windows-1250")
	if got := f.read("x.csv"); !strings.HasSuffix(got, ",2.5,1\nč,1,2.5\n") || strings.Count(got, "\n") != 3 {
		t.Errorf("got %q", got)
	}
	f.run(1, "psd", f.writeMatrix("z.xlsx", mat.NewDense(1, 1, []float64{1})), "--sheet", "Prices").says("Prices")
}

func TestTraceAndPlot(t *testing.T) {
	f := newFolder(t)
	f.writeMatrix("R&D.csv", randomSymmetric(12, 4))
	for _, subcommand := range []string{"dnn", "psd"} {
		s := f.run(0, subcommand, "R&D.csv", "--trace", "trace.csv", "--plot", "p.svg", "--json").json()
		rows := f.traceRows("trace.csv", s)
		if last := strings.Split(rows[len(rows)-1], ","); last[2] != fmt.Sprint(s.number("residual")) {
			t.Errorf("the trace ends with %q, and the summary is %v", last, s)
		}
		if svg := f.read("p.svg"); !strings.Contains(svg, subcommand+" R&amp;D.csv") || !strings.Contains(svg, "tolerance") {
			t.Errorf("the plot is %s", svg)
		}
	}
}

// traceRows checks that a trace numbers each iteration of the summary once.
func (f *folder) traceRows(name string, s summary) []string {
	f.Helper()
	rows := strings.Fields(f.read(name))
	if !strings.HasPrefix(rows[0], "iteration,seconds,residual,") || float64(len(rows)-1) != s.number("iterations") {
		f.Fatalf("the trace has %d rows under %q for %v iterations", len(rows)-1, rows[0], s["iterations"])
	}
	for k, row := range rows[1:] {
		if !strings.HasPrefix(row, fmt.Sprintf("%d,", k+1)) {
			f.Fatalf("row %d of the trace is %q", k+1, row)
		}
	}
	return rows[1:]
}

func TestFailedTraceDoesNotCostTheAnswer(t *testing.T) {
	const full = "/dev/full"
	if _, err := os.Stat(full); err != nil {
		t.Skip("this system has no device that is always full")
	}
	f := newFolder(t)
	s := f.run(1, "dnn", f.write("z.csv", higham), "-o", "x.csv", "--trace", full, "--json").says("cannot write the trace").json()
	f.checkProjection("dnn", f.readMatrix("z.csv").Data, "x.csv", s)
}
