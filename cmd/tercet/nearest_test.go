package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/internal/testenv"
	"github.com/tercet-go/tercet/linalg"
)

// higham is the standard small example of an invalid correlation matrix.
const higham = "1,1,0\n1,1,1\n0,1,1\n"

func symmetricOf(x *mat.Dense) *mat.SymDense {
	return mat.NewSymDense(x.RawMatrix().Rows, x.RawMatrix().Data)
}

func frobeniusDistance(a, b mat.Matrix) float64 {
	var difference mat.Dense
	difference.Sub(a, b)
	return mat.Norm(&difference, 2)
}

// checkProjection checks, without the solver's help, that the written matrix is
// feasible and that the summary describes it.
func (f *folder) checkProjection(subcommand string, z *mat.Dense, output string, s summary) *mat.Dense {
	f.Helper()
	x := f.readMatrix(output).Data
	var unit mat.Dense // gonum's eigensolver cannot take extreme scales
	unit.Scale(1/cmp.Or(mat.Norm(x, 2), 1), x)
	var eigen mat.EigenSym
	if !mat.Equal(x, x.T()) || !eigen.Factorize(symmetricOf(&unit), false) {
		f.Fatal("the answer is not symmetric")
	}
	if least := eigen.Values(nil)[0]; least < -1e-13 {
		f.Errorf("the answer has the relative eigenvalue %v", least)
	}
	if subcommand == "dnn" && mat.Min(x) < 0 {
		f.Errorf("the answer has the entry %v", mat.Min(x))
	}
	for i := 0; subcommand == "corr" && i < x.RawMatrix().Rows; i++ {
		f.near("a diagonal entry", x.At(i, i), 1, 0)
	}
	distance := frobeniusDistance(x, z)
	f.near("the reported distance", s.number("distance"), distance, 1e-12*mat.Norm(z, 2))
	if bound := s.number("distance_lower_bound"); !(bound >= 0 && bound <= s.number("distance")) {
		f.Errorf("the lower bound is %v for the distance %v", bound, distance)
	}
	return x
}

func TestProjectionsWithKnownAnswers(t *testing.T) {
	cases := []struct {
		subcommand, z string
		firstRow      []float64
		tol           float64
	}{
		{"dnn", "-1,0\n0,-1\n", []float64{0, 0}, 0},
		{"dnn", "0,0\n0,0\n", []float64{0, 0}, 0},
		{"dnn", "-1\n", []float64{0}, 0},
		{"dnn", "2,0\n0,0\n", []float64{2, 0}, 0},
		{"dnn", higham, []float64{1.103553, 0.853553, 0.103553}, 1e-6},
		{"dnn", strings.ReplaceAll(higham, "1", "1e150"), []float64{1.103553e150, 0.853553e150, 0.103553e150}, 1e144},
		{"dnn", strings.ReplaceAll(higham, "1", "1e-150"), []float64{1.103553e-150, 0.853553e-150, 0.103553e-150}, 1e-156},
		{"corr", higham, []float64{1, 0.76068985, 0.15729811}, 1e-8},
		{"psd", "1,2\n2,1\n", []float64{1.5, 1.5}, 1e-14},
	}
	testenv.EachBackend(t, func(t *testing.T, backend linalg.Backend) {
		for _, c := range cases {
			f := newFolder(t)
			s := f.run(0, c.subcommand, f.write("z.csv", c.z), "-o", "x.csv", "--json", "--tol", "1e-10", "--backend", backend.Name()).json()
			if s["status"] != "converged" || s["backend"] != backend.Name() || s["method"] != "auto" {
				t.Errorf("%s of %q: %v", c.subcommand, c.z, s)
			}
			x := f.checkProjection(c.subcommand, f.readMatrix("z.csv").Data, "x.csv", s)
			for j, want := range c.firstRow {
				f.near(fmt.Sprintf("entry %d of %s of %q", j+1, c.subcommand, c.z), x.At(0, j), want, c.tol)
			}
		}
	})
}

func TestEveryMethodFindsTheProjection(t *testing.T) {
	f, z := newFolder(t), randomSymmetric(8, 1)
	f.writeMatrix("z.npy", z)
	want := f.run(0, "dnn", "z.npy", "--json").json().number("distance")
	residuals := map[float64]bool{}
	lines := []string{"ifdr", "ifdr-r", "tosm", "tosm-mu", "tosm --gamma 0.1", "tosm --lambda 0.4", "ifdr --tau -0.3"}
	for _, line := range lines {
		flags := strings.Fields(line)
		s := f.run(0, append([]string{"dnn", "z.npy", "--json", "--tol", "1e-4", "--max-iter", "100000", "--method"}, flags...)...).json()
		f.near("the distance by "+line, s.number("distance"), want, 1e-2)
		if s["method"] != flags[0] {
			t.Errorf("%s is reported as %v", line, s["method"])
		}
		residuals[s.number("residual")] = true
	}
	if len(residuals) != len(lines) {
		t.Error("two settings ended at the very same residual, so a flag had no effect")
	}
}

func TestEarlyStopsWriteFeasibleAnswers(t *testing.T) {
	z := randomSymmetric(30, 2)
	for _, subcommand := range []string{"dnn", "corr"} {
		for status, flags := range map[string]string{
			"iteration_limit": "--max-iter 2",
			"time_limit":      "--time-limit 1ns",
			"stalled":         "--tol 1e-18",
			"diverged":        "--method tosm --gamma 100",
		} {
			f := newFolder(t)
			line := append([]string{subcommand, f.writeMatrix("z.mtx", z), "-o", "x.npy", "--json"}, strings.Fields(flags)...)
			s := f.run(3, line...).json()
			if s["status"] != status || status == "iteration_limit" && s.number("iterations") != 2 {
				t.Errorf("%v: %v", line, s)
			}
			f.checkProjection(subcommand, z, "x.npy", s)
		}
	}
}

func TestEigenvalueFloorAllowsCholesky(t *testing.T) {
	f := newFolder(t)
	f.writeMatrix("z.csv", randomSymmetric(25, 3))
	for _, subcommand := range []string{"corr", "psd"} {
		f.run(0, subcommand, "z.csv", "--min-eig", "1e-8", "-o", "x.csv")
		x := symmetricOf(f.readMatrix("x.csv").Data)
		var eigen mat.EigenSym
		if !new(mat.Cholesky).Factorize(x) || !eigen.Factorize(x, false) || eigen.Values(nil)[0] < 0.999e-8 {
			t.Errorf("the answer of %s is not positive definite by 1e-8", subcommand)
		}
	}
}

func TestInfeasibleFixedEntries(t *testing.T) {
	f := newFolder(t)
	f.write("z.csv", "1,1,-1\n1,1,1\n-1,1,1\n")
	f.write("mask.csv", "0,1,1\n1,0,1\n1,1,0\n")
	s := f.run(4, "corr", "z.csv", "--fixed", "mask.csv", "-o", "x.csv", "--json").says("no correlation matrix").json()
	if s["status"] != "infeasible" || s["distance"] != nil || s["feasible"] != false {
		t.Error(s)
	}
	f.holds("mask.csv", "z.csv")
	if s = f.run(3, "corr", "z.csv", "--fixed", "mask.csv", "--max-iter", "1", "--json").says("not exactly feasible").json(); s["feasible"] != false {
		t.Error(s)
	}
}

func TestMaskAndWeightsFollowLabels(t *testing.T) {
	f := newFolder(t)
	f.write("z.csv", ",a,b,c\na,1,0.9,-0.3\nb,0.9,1,0.8\nc,-0.3,0.8,1\n")
	f.write("mask.csv", "0,1,0\n1,0,0\n0,0,0\n")
	f.write("weights.csv", "1\n2\n9\n")
	f.write("mask2.csv", ",c,a,b\nc,0,0,0\na,0,0,1\nb,0,1,0\n")
	f.write("weights2.csv", "name,weight\nc,9\na,1\nb,2\n")
	f.run(0, "corr", "z.csv", "--fixed", "mask.csv", "-o", "unweighted.csv")
	f.run(0, "corr", "z.csv", "--fixed", "mask.csv", "--weights", "weights.csv", "-o", "x.csv")
	f.run(0, "corr", "z.csv", "--fixed", "mask2.csv", "--weights", "weights2.csv", "-o", "x2.csv")
	f.near("the fixed entry", f.readMatrix("x.csv").Data.At(0, 1), 0.9, 0)
	if f.read("x.csv") != f.read("x2.csv") || f.read("x.csv") == f.read("unweighted.csv") {
		t.Errorf("in order:\n%sby label:\n%sunweighted:\n%s", f.read("x.csv"), f.read("x2.csv"), f.read("unweighted.csv"))
	}
	for _, c := range [][3]string{
		{"--fixed", ",a,b,d\na,0,0,0\nb,0,0,0\nd,0,0,0\n", `"c" is missing`},
		{"--fixed", "0,1\n1,0\n", "2 × 2"},
		{"--weights", "1\n2\n", "2 weights for 3"},
		{"--weights", "1\n0\n2\n", "weight 2 is 0"},
	} {
		f.run(1, "corr", "z.csv", c[0], f.write("bad.csv", c[1])).says("bad.csv", c[2])
	}
}

func TestLabelsArePreserved(t *testing.T) {
	f := newFolder(t)
	f.write("z.csv", "name,\"Smith, J.\",Zürich\n\"Smith, J.\",1,-2\nZürich,-2,1\n")
	for _, subcommand := range []string{"dnn", "psd", "corr"} {
		for _, output := range []string{"x.csv", "x.xlsx"} {
			f.run(0, subcommand, "z.csv", "-o", output)
			x, want := f.readMatrix(output), []string{"Smith, J.", "Zürich"}
			if !slices.Equal(x.RowLabels, want) || !slices.Equal(x.ColLabels, want) || x.Corner != "name" {
				t.Errorf("%s -o %s: labels %q, %q and %q", subcommand, output, x.Corner, x.RowLabels, x.ColLabels)
			}
		}
	}
	f.run(0, "dnn", "z.csv", "-o", "x.npy").says("cannot hold the labels")
}

func TestUnsymmetricInputIsSymmetrised(t *testing.T) {
	f := newFolder(t)
	s := f.run(0, "dnn", f.write("z.csv", "2,2\n0,2\n"), "-o", "x.csv", "--json").says("z.csv is not symmetric").json()
	f.checkProjection("dnn", mat.NewDense(2, 2, []float64{2, 1, 1, 2}), "x.csv", s)
	f.near("the distance", s.number("distance"), 0, 1e-6)
}

func TestOverflowingFiguresAreNull(t *testing.T) {
	f := newFolder(t)
	s := f.run(0, "dnn", f.write("z.csv", "-1e200\n"), "--json").json()
	if s["objective"] != nil || math.Abs(s.number("distance")/1e200-1) > 1e-12 {
		t.Error(s)
	}
}
