package portfolio_test

import (
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/internal/testenv"
	"github.com/tercet-go/tercet/linalg"
	"github.com/tercet-go/tercet/problems/portfolio"
)

var paperSets = []string{"djia", "nyse_o", "sp500", "tse"}

// readNumbers returns the numbers in a file, and its count of lines.
func readNumbers(tb testing.TB, name string) (numbers []float64, lines int) {
	text, err := os.ReadFile(testenv.Data(tb, "portfolio", name))
	if err != nil {
		tb.Fatal(err)
	}
	for _, field := range strings.Fields(strings.ReplaceAll(string(text), ",", " ")) {
		v, err := strconv.ParseFloat(field, 64)
		if err != nil {
			tb.Fatal(err)
		}
		numbers = append(numbers, v)
	}
	return numbers, strings.Count(string(text), "\n")
}

func paperSet(tb testing.TB, name string) portfolio.Problem {
	numbers, rows := readNumbers(tb, name+".csv")
	returns, _, err := portfolio.SimpleReturns(mat.NewDense(rows, len(numbers)/rows, numbers), portfolio.Relatives)
	if err != nil {
		tb.Fatal(err)
	}
	return portfolio.Problem{Returns: returns}
}

func TestPaperSets(t *testing.T) {
	var references map[string]struct {
		Target          float64
		TargetRisk      float64   `json:"target_risk"`
		TargetWeights   []float64 `json:"target_weights"`
		VarianceWeights []float64 `json:"variance_weights"`
	}
	testenv.References(t, "portfolio", &references)
	for _, name := range paperSets {
		p, want := paperSet(t, name), references[name+".csv"]
		t.Run(name, func(t *testing.T) {
			testenv.EachBackend(t, func(t *testing.T, backend linalg.Backend) {
				for _, method := range methods {
					settings := portfolio.Settings{Settings: ifdr.Settings{Method: method}, Backend: backend}
					for risk, weights := range [][]float64{want.VarianceWeights, want.TargetWeights} {
						p.Risk = portfolio.Risk(risk)
						r := converge(t, p, settings)
						wantWeights(t, r.Weights, weights, 1e-6)
						if held(r.Weights) != held(weights) || math.Abs(r.Target-want.Target) > 1e-15 || r.Iterations > 100 {
							t.Errorf("%v: %d assets at target %v after %d iterations, want %d at %v",
								method, held(r.Weights), r.Target, r.Iterations, held(weights), want.Target)
						}
						if p.Risk == portfolio.TargetDeviation && math.Abs(r.Objective/want.TargetRisk-1) > 1e-8 {
							t.Errorf("%v: risk %v, want %v", method, r.Objective, want.TargetRisk)
						}
					}
				}
			})
			// The splitting must reach the answer unaided, too.
			p.Risk = portfolio.Variance
			for _, method := range methods[:4] {
				r := converge(t, p, portfolio.Settings{Settings: ifdr.Settings{Method: method}, NoPolish: true})
				wantWeights(t, r.Weights, want.VarianceWeights, 1e-5)
				t.Logf("%v alone takes %d iterations", method, r.Iterations)
			}
		})
	}
}

func TestORLibraryFrontiers(t *testing.T) {
	for _, set := range []string{"1", "2", "5"} {
		numbers, _ := readNumbers(t, "port"+set+".txt")
		n := int(numbers[0])
		assets, cov := mat.NewDense(n, 2, numbers[1:1+2*n]), mat.NewSymDense(n, nil)
		for rest := numbers[1+2*n:]; len(rest) > 0; rest = rest[3:] {
			i, j := int(rest[0])-1, int(rest[1])-1
			cov.SetSym(i, j, rest[2]*assets.At(i, 1)*assets.At(j, 1))
		}
		p := portfolio.Problem{Mean: mat.Col(nil, 0, assets), Covariance: cov}
		solver, err := portfolio.NewSolver(p, portfolio.Settings{})
		if err != nil {
			t.Fatal(err)
		}
		for published, _ := readNumbers(t, "portef"+set+".txt"); len(published) > 0; published = published[2:] {
			target, want := published[0], published[1]
			r, err := solver.Solve(t.Context(), target)
			if err != nil {
				t.Fatal(err)
			}
			checkResult(t, p, r)
			if r.Status != ifdr.Converged || math.Abs(r.Variance-want) > 1e-5*want {
				t.Fatalf("port%s at %v: %v with variance %v, want %v", set, target, r.Status, r.Variance, want)
			}
		}
	}
}
