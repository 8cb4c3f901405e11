package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/tercet-go/tercet/internal/testenv"
)

// jsonWeights returns the weights of a portfolio's JSON object.
func jsonWeights(s summary) (weights []float64) {
	for _, w := range s["weights"].([]any) {
		weights = append(weights, w.(float64))
	}
	return weights
}

func (f *folder) sameWeights(got, want []float64, tol float64) {
	f.Helper()
	if !floats.EqualApprox(got, want, tol) {
		f.Errorf("the weights are %v, want %v", got, want)
	}
}

// market returns 60 periods of returns of 8 assets, and the lines of their dated price table.
func market() (returns *mat.Dense, lines []string) {
	random, prices := rand.New(rand.NewPCG(1, 1)), []float64{10, 20, 30, 40, 50, 60, 70, 80}
	returns, lines = mat.NewDense(60, len(prices), nil), []string{"date,A,B,C,D,E,F,G,H"}
	for t := range 61 {
		line, common := fmt.Sprintf("%d-%02d-15", 2010+t/12, 1+t%12), 0.04*random.NormFloat64()
		for i := range prices {
			if t > 0 {
				returns.Set(t-1, i, common+0.01*float64(i+1)*random.NormFloat64())
				prices[i] *= 1 + returns.At(t-1, i)
			}
			line += fmt.Sprintf(",%v", prices[i])
		}
		lines = append(lines, line)
	}
	return returns, lines
}

func (f *folder) writeLines(name string, lines []string) string {
	return f.write(name, strings.Join(lines, "\n")+"\n")
}

// describesWeights fails the test unless the figures are those of feasible weights.
func (f *folder) describesWeights(s summary, weights []float64, returns *mat.Dense) {
	f.Helper()
	var history mat.VecDense
	history.MulVec(returns, mat.NewVecDense(len(weights), weights))
	mean, variance := stat.PopMeanVariance(history.RawVector().Data, nil)
	f.near("the sum of the weights", floats.Sum(weights), 1, 1e-14)
	f.near("return", s.number("return"), mean, 1e-14)
	f.near("risk", s.number("risk"), variance, 1e-14)
	if floats.Min(weights) < 0 || mean < s.number("target")-1e-14 {
		f.Errorf("the weights %v, with return %v, are not feasible", weights, mean)
	}
}

func TestPortfolioReadsEveryKind(t *testing.T) {
	f := newFolder(t)
	returns, lines := market()
	s := f.run(0, "portfolio", f.writeLines("prices.csv", lines), "--json", "-o", "weights.csv").json()
	want := jsonWeights(s)
	f.describesWeights(s, want, returns)
	written := f.readMatrix("weights.csv")
	f.sameWeights(written.Data.RawMatrix().Data, want, 0)
	if names := "[A B C D E F G H]"; fmt.Sprint(written.RowLabels) != names || fmt.Sprint(s["assets"]) != names {
		t.Errorf("the assets are %v in the file and %v in the JSON", written.RowLabels, s["assets"])
	}

	var relatives mat.Dense
	relatives.Apply(func(_, _ int, v float64) float64 { return 1 + v }, returns)
	slices.Reverse(lines[1:])
	for kind, path := range map[string]string{
		"prices":    f.writeLines("newest-first.csv", lines),
		"relatives": f.writeMatrix("relatives.npy", &relatives),
		"returns":   f.writeMatrix("returns.csv", returns),
	} {
		f.run(0, "portfolio", path, "--input", kind, "-o", "weights.npy")
		f.sameWeights(f.readMatrix("weights.npy").Data.RawMatrix().Data, want, 1e-11)
		for _, other := range tableKinds {
			if other != kind {
				f.run(1, "portfolio", path, "--input", other).says(path, "give --input "+kind)
			}
		}
	}
}

func TestPortfolioEmptyAndBadCells(t *testing.T) {
	f := newFolder(t)
	_, lines := market()
	withLast := func(cell string) string {
		edited := slices.Clone(lines)
		edited[3] = lines[3][:strings.LastIndex(lines[3], ",")+1] + cell
		return f.writeLines("prices.csv", edited)
	}
	f.run(0, "portfolio", withLast("")).says("dropped 2 of 60 periods", "2010-03-15", "2010-04-15", "H 1")
	f.run(1, "portfolio", withLast("0")).says("asset H at 2010-03-15 is 0")
}

func TestPortfolioMatchesTickers(t *testing.T) {
	f := newFolder(t)
	cov := f.write("cov.csv", ",X,Y\nX,1,0\nY,0,1\n")
	s := f.run(0, "portfolio", "--cov", cov, "--mean", f.write("mean.csv", "Y,-0.2\nX,-0.1\n"), "--target", "-0.12", "--json").json()
	f.sameWeights(jsonWeights(s), []float64{0.8, 0.2}, 1e-14)
	s = f.run(0, "portfolio", "--cov", cov, "--mean", f.write("series.csv", ",0\n0,-0.1\n1,-0.2\n"), "--target", "-0.12", "--json").json()
	f.sameWeights(jsonWeights(s), []float64{0.8, 0.2}, 1e-14)
	f.run(1, "portfolio", "--cov", cov, "--mean", f.write("sorted.csv", ",0\n1,-0.2\n0,-0.1\n")).says(`"X" is missing`)
	f.run(1, "portfolio", "--cov", cov, "--mean", f.write("other.csv", "Y,-0.2\nZ,-0.1\n")).says("other.csv", `"X" is missing`)
	f.run(1, "portfolio", "--cov", cov, "--mean", f.write("three.csv", "0.1\n0.2\n0.3\n")).says("3 means", "2 assets")
}

func TestPortfolioRefusals(t *testing.T) {
	f := newFolder(t)
	mean := f.write("mean.csv", "0.05\n0.03\n")
	base := []string{"portfolio", "--mean", mean, "--cov", f.write("cov.csv", "1,0\n0,1\n"), "-o", "weights.csv", "--json"}
	with := func(code int, more ...string) *process { return f.run(code, slices.Concat(base, more)...) }

	if s := with(4, "--target", "0.051").says("highest reachable return is 0.05;").json(); s["status"] != "infeasible" || s["weights"] != nil {
		t.Errorf("an unreachable target gave %v", s)
	}
	with(4, "--target", "0.051", "--frontier", "3").json()
	with(4, "--max-weight", "0.4").says("at least 0.5").json()
	with(1, "--cov", f.write("bad.csv", "1,2\n2,1\n")).says("bad.csv", "eigenvalue -1;", "tercet psd")
	with(1, "--frontier", "2000000000", "--max-memory", "1G").says("frontier", "memory")
	for _, wrong := range [][]string{
		{"table.csv"}, {"--input", "returns"}, {"--risk", "var"}, {"--target", "NaN"}, {"--frontier", "1"},
		{"--max-weight", "0"}, {"--max-weight", "10"}, {"--target", "-inf", "--risk", "target"},
	} {
		with(2, wrong...)
	}
	f.run(2, "portfolio")
	f.run(2, "portfolio", "--mean", mean)
	f.run(2, "portfolio", mean, "--input", "logs")
	f.holds("bad.csv", "cov.csv", "mean.csv")
	f.sameWeights(jsonWeights(with(0, "--target", "0.05").json()), []float64{1, 0}, 0)
}

func TestPortfolioStopsEarlyAndResumes(t *testing.T) {
	f := newFolder(t)
	returns, lines := market()
	line := []string{"portfolio", f.writeLines("prices.csv", lines), "--max-weight", "0.4", "--json", "-o", "w.csv"}
	want := jsonWeights(f.run(0, line...).json())
	line = append(line, "--checkpoint", "run.ckpt")
	s := f.run(3, append(line, "--max-iter", "2")...).json()
	f.describesWeights(s, f.readMatrix("w.csv").Data.RawMatrix().Data, returns)
	f.sameWeights(jsonWeights(f.run(0, line...).says("resuming").json()), want, 1e-12)
	f.run(1, append(line, "--target", "0")...).says("run.ckpt")
}

func TestPortfolioFrontier(t *testing.T) {
	f := newFolder(t)
	returns, lines := market()
	s := f.run(0, "portfolio", f.writeLines("prices.csv", lines), "--frontier", "7", "--json", "-o", "f.csv", "--plot", "f.svg").json()
	points, written := s["frontier"].([]any), f.readMatrix("f.csv")
	if len(points) != 7 || fmt.Sprint(written.ColLabels) != "[return risk A B C D E F G H]" {
		t.Fatalf("%d points, under the headings %v", len(points), written.ColLabels)
	}
	for k, point := range points {
		p := summary(point.(map[string]any))
		f.describesWeights(p, jsonWeights(p), returns)
		f.sameWeights(written.Data.RawRowView(k), append([]float64{p.number("return"), p.number("risk")}, jsonWeights(p)...), 0)
		f.near("return", p.number("return"), s.number("return")+float64(k)/6*(s.number("max_return")-s.number("return")), 1e-15)
	}
	if !strings.Contains(f.read("f.svg"), "Efficient frontier") {
		t.Error("the plot is not of the frontier")
	}
}

func TestPortfolioPublicData(t *testing.T) {
	var references map[string]map[string]any
	testenv.References(t, "portfolio", &references)
	f := newFolder(t)
	for name, reference := range references {
		for _, risk := range riskNames {
			s := f.run(0, "portfolio", testenv.Data(t, "portfolio", name), "--input", "relatives", "--risk", risk, "--json").json()
			f.sameWeights(jsonWeights(s), jsonWeights(summary{"weights": reference[risk+"_weights"]}), 1e-6)
		}
	}
	f.run(0, "portfolio", testenv.Data(t, "portfolio", "stock_prices.csv")).says("dropped 6230 of 7125", "BABA")
}

func TestPortfolioOfPeggedPrices(t *testing.T) {
	f := newFolder(t)
	noise := randomSymmetric(40, 1).Slice(0, 40, 0, 3)
	about := func(name string, level, spread float64) string {
		var m mat.Dense
		m.Apply(func(_, _ int, v float64) float64 { return level * (1 + spread*v) }, noise)
		return f.writeMatrix(name, &m)
	}
	pegged := about("pegged.npy", 1, 0.001)
	f.run(1, "portfolio", pegged).says("--input relatives or --input prices")
	got := f.run(0, "portfolio", pegged, "--input", "prices", "--json").says("read as pegged prices").json()
	want := f.run(0, "portfolio", about("cents.npy", 100, 0.001), "--json").json()
	f.sameWeights(jsonWeights(got), jsonWeights(want), 1e-9)
	f.run(1, "portfolio", about("relatives.npy", 1, 0.02), "--input", "prices").says("look like relatives")
}

func TestPortfolioExplainsAnUnnamedSeries(t *testing.T) {
	f := newFolder(t)
	args := []string{"portfolio", "--cov", f.write("cov.csv", "X,Y\n1,0\n0,1\n"), "--mean", f.write("mean.csv", "0\n0.1\n0.2\n")}
	f.run(1, args...).says("3 means", "--header yes")
	f.run(0, append(args, "--header", "yes")...)
}
