package portfolio_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/problems/portfolio"
)

func TestSimpleReturnsDropsGaps(t *testing.T) {
	nan := math.NaN()
	prices := mat.NewDense(7, 2, []float64{nan, 9, 10, 20, 11, 19, 12, nan, 20, 10, 25, 12, 20, 12})
	got, dropped, err := portfolio.SimpleReturns(prices, portfolio.Prices)
	if err != nil {
		t.Fatal(err)
	}
	want := mat.NewDense(3, 2, []float64{0.1, -0.05, 0.25, 0.2, -0.2, 0})
	if !mat.EqualApprox(got, want, 1e-15) || !slices.Equal(dropped, []int{1, 3, 4}) {
		t.Errorf("returns %v, with the rows %v dropped", got.RawMatrix().Data, dropped)
	}
}

func TestKindsAreToldApart(t *testing.T) {
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 4))
		rows, n := 60+rng.IntN(500), 2+rng.IntN(10)
		returns := gaussian(rng, rows, n, []float64{0.002, 0.02, 0.06}[seed%3])
		relatives, prices := mat.NewDense(rows, n, nil), mat.NewDense(rows+1, n, nil)
		relatives.Apply(func(_, _ int, v float64) float64 { return 1 + v }, returns)
		for i := range n {
			prices.Set(0, i, []float64{1, 100}[seed%2]) // an index that starts at 1 is the hard case
			for t := range rows {
				prices.Set(t+1, i, prices.At(t, i)*relatives.At(t, i))
			}
		}
		for actual, table := range []*mat.Dense{prices, relatives, returns} {
			for declared := range portfolio.Returns + 1 {
				got, _, err := portfolio.SimpleReturns(table, declared)
				if int(declared) == actual {
					if err != nil || !mat.EqualApprox(got, returns, 1e-14) {
						t.Errorf("seed %d: %v were misread; error %v", seed, declared, err)
					}
				} else if e, ok := errors.AsType[*portfolio.KindError](err); !ok || int(e.Likely) != actual {
					t.Errorf("seed %d: %v declared as %v gave the error %v", seed, portfolio.Kind(actual), declared, err)
				}
			}
		}
	}
}

func TestBadTables(t *testing.T) {
	nan := math.NaN()
	for want, cells := range map[string][]float64{
		"row 2, column 1 is 0, but prices are positive": {10, 20, 0, 21, 11, 22},
		"row 3, column 2 is +Inf":                       {10, 20, 9, 21, 11, math.Inf(1)},
		"column 2 is empty":                             {10, nan, 9, nan, 11, nan},
		"the table has 1 (1 more have empty cells)":     {10, nan, 9, 21, 11, 22},
	} {
		_, _, err := portfolio.SimpleReturns(mat.NewDense(3, 2, cells), portfolio.Prices)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one that says %q", err, want)
		}
	}
}
