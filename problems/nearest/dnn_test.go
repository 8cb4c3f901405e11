package nearest_test

import (
	"context"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/internal/testenv"
	"github.com/tercet-go/tercet/linalg"
	"github.com/tercet-go/tercet/problems/nearest"
)

// dnn solves, and checks what must hold whatever the status.
func dnn(t *testing.T, z mat.Matrix, s nearest.Settings, want ifdr.Status) nearest.Result {
	t.Helper()
	r, err := nearest.DNN(t.Context(), z, s)
	if err != nil {
		t.Fatal(err)
	}
	wantStatus(t, r, want)
	checkDNN(t, z, r)
	return r
}

func checkDNN(t *testing.T, z mat.Matrix, r nearest.Result) {
	t.Helper()
	if least := mat.Min(r.X); !(least >= 0) {
		t.Errorf("the answer has the entry %v", least)
	}
	checkFloor(t, r.X, 0, mat.Norm(z, 2))
	checkFigures(t, z, r)
}

func TestDNNMatchesReferences(t *testing.T) {
	var references map[string]struct {
		N              int
		Norm, Distance float64
	}
	testenv.References(t, "dnn", &references)
	testenv.EachBackend(t, func(t *testing.T, backend linalg.Backend) {
		for name, want := range references {
			if want.N >= 200 && backend.Name() == "gonum" {
				continue
			}
			t.Run(name, func(t *testing.T) {
				z := load(t, "matrices", name)
				digit := 5e-10 * want.Distance // references have ten digits
				for tolerance, within := range map[float64]float64{0: 1e-5, 1e-10: 2e-9} {
					r := dnn(t, z, settings(backend, tolerance), ifdr.Converged)
					near(t, "the distance", r.Distance, want.Distance, within*want.Norm)
					near(t, "the lower bound", r.LowerBound, want.Distance, within*want.Norm)
					if r.LowerBound > want.Distance+digit || r.Distance < want.Distance-digit {
						t.Errorf("[%.12g, %.12g] does not hold %.12g", r.LowerBound, r.Distance, want.Distance)
					}
				}
			})
		}
	})
}

func TestDNNKnownAnswers(t *testing.T) {
	testenv.EachBackend(t, func(t *testing.T, backend linalg.Backend) {
		feasible := mat.NewDense(2, 2, []float64{0.7, 0.1, 0.1, 0.3})
		for name, c := range map[string]struct{ z, want mat.Matrix }{
			"minus identity": {mat.NewDiagDense(3, []float64{-1, -1, -1}), mat.NewDense(3, 3, nil)},
			"zero":           {mat.NewDense(4, 4, nil), mat.NewDense(4, 4, nil)},
			"minus one":      {mat.NewDense(1, 1, []float64{-1}), mat.NewDense(1, 1, nil)},
			"three":          {mat.NewDense(1, 1, []float64{3}), mat.NewDense(1, 1, []float64{3})},
			"singular":       {mat.NewDiagDense(2, []float64{2, 0}), mat.NewDiagDense(2, []float64{2, 0})},
			"feasible":       {feasible, feasible},
		} {
			r := dnn(t, c.z, settings(backend, 0), ifdr.Converged)
			if !mat.Equal(r.X, c.want) || r.Iterations > 2 {
				t.Errorf("%s: after %d iterations got\n%v", name, r.Iterations, mat.Formatted(r.X))
			}
		}
		r := dnn(t, chain, settings(backend, 0), ifdr.Converged)
		for j, want := range []float64{1.103553, 0.853553, 0.103553} {
			near(t, "an entry of the first row", r.X.At(0, j), want, 5e-6)
		}
	})
}

func TestDNNMethodsMatchDykstra(t *testing.T) {
	z := testenv.Gaussian(9, 5)
	want := dykstra(t, z, 0, func(_, _ int, v float64) float64 { return max(v, 0) })
	testenv.EachBackend(t, func(t *testing.T, backend linalg.Backend) {
		for method := ifdr.Auto; method <= ifdr.TOSMMu; method++ {
			s := settings(backend, 1e-9)
			s.Method = method
			near(t, method.String()+"'s error", distance(dnn(t, z, s, ifdr.Converged).X, want), 0, 1e-6)
		}
	})
}

func TestDNNProperties(t *testing.T) {
	testenv.EachBackend(t, func(t *testing.T, backend linalg.Backend) {
		for seed := range uint64(8) {
			n, s := 2+4*int(seed), settings(backend, 1e-9)
			z := testenv.Gaussian(n, seed)
			x, within := dnn(t, z, s, ifdr.Converged).X, 1e-7*mat.Norm(z, 2)

			near(t, "the move of a second projection", dnn(t, x, s, ifdr.Converged).Distance, 0, 1e-5*within)

			for _, factor := range []float64{1e-150, 3, 1e150} {
				var scaled mat.Dense
				scaled.Scale(factor, z)
				scaled.Scale(1/factor, dnn(t, &scaled, s, ifdr.Converged).X)
				near(t, "the effect of scaling", distance(&scaled, x), 0, within)
			}

			p := rand.New(rand.NewPCG(seed, 0)).Perm(n)
			permute := func(m mat.Matrix) *mat.SymDense {
				return testenv.Symmetric(n, func(i, j int) float64 { return m.At(p[i], p[j]) })
			}
			near(t, "the effect of permuting", distance(dnn(t, permute(z), s, ifdr.Converged).X, permute(x)), 0, within)
		}
	})
}

func TestDNNConvergesOnStructuredInput(t *testing.T) {
	const n = 40
	testenv.EachBackend(t, func(t *testing.T, backend linalg.Backend) {
		for seed := range uint64(3) {
			noise, c := testenv.Gaussian(n, seed), testenv.Gaussian(2*n, seed)
			for name, entry := range map[string]func(i, j int) float64{
				"Toeplitz": func(i, j int) float64 { return c.At(0, j-i) },
				"Hankel":   func(i, j int) float64 { return c.At(0, i+j) },
				"low rank": func(i, j int) float64 {
					return c.At(0, i)*c.At(0, j) + c.At(1, i)*c.At(1, j) + 0.05*noise.At(i, j)
				},
				"badly scaled": func(i, j int) float64 { return noise.At(i, j) * math.Pow(10, c.At(0, i)+c.At(0, j)) },
			} {
				t.Run(name, func(t *testing.T) {
					z := testenv.Symmetric(n, entry)
					r := dnn(t, z, settings(backend, 0), ifdr.Converged)
					near(t, "the lower bound", r.LowerBound, r.Distance, 1e-5*mat.Norm(z, 2))
				})
			}
		}
	})
}

func TestDNNStoppedEarlyIsFeasibleAndResumes(t *testing.T) {
	z := testenv.Gaussian(30, 1)
	testenv.EachBackend(t, func(t *testing.T, backend linalg.Backend) {
		best := dnn(t, z, settings(backend, 1e-11), ifdr.Converged)
		for limit := 1; limit < 9; limit++ {
			s := settings(backend, 0)
			s.MaxIterations = limit
			r := dnn(t, z, s, ifdr.IterationLimit)
			if r.Iterations != limit || r.LowerBound > best.Distance || r.Distance < best.LowerBound {
				t.Errorf("after %d iterations [%v, %v] does not hold %v", r.Iterations, r.LowerBound, r.Distance, best.Distance)
			}
		}

		ctx, cancel := context.WithCancel(t.Context())
		s := settings(backend, 0)
		s.Callback = func(it *ifdr.Iterate) {
			if it.Iteration == 5 {
				cancel()
			}
		}
		r, err := nearest.DNN(ctx, z, s)
		if err != nil {
			t.Fatal(err)
		}
		wantStatus(t, r, ifdr.Interrupted)
		checkDNN(t, z, r)

		s.Start = best.State
		if r := dnn(t, z, s, ifdr.Converged); r.Iterations > 2 {
			t.Errorf("a start at the solution took %d iterations", r.Iterations)
		}
	})
}

func TestDNNStallsAtAnImpossibleTolerance(t *testing.T) {
	testenv.EachBackend(t, func(t *testing.T, backend linalg.Backend) {
		z := testenv.Gaussian(25, 2)
		tight, stalled := dnn(t, z, settings(backend, 1e-10), ifdr.Converged), dnn(t, z, settings(backend, 1e-18), ifdr.Stalled)
		if stalled.Residual > tight.Residual || stalled.Distance > tight.Distance || stalled.Iterations > 500 {
			t.Errorf("stalled at residual %g and distance %v after %d iterations; at 1e-10, %g and %v",
				stalled.Residual, stalled.Distance, stalled.Iterations, tight.Residual, tight.Distance)
		}
	})
}

func TestDNNSymmetrises(t *testing.T) {
	r := dnn(t, mat.NewDense(2, 2, []float64{2, 3, -1, 2}), nearest.Settings{}, ifdr.Converged)
	if r.Asymmetry != 4 || r.X.At(0, 1) != 1 {
		t.Errorf("asymmetry %v, x₁₂ = %v", r.Asymmetry, r.X.At(0, 1))
	}
}

func TestDNNRefusesBadInput(t *testing.T) {
	inf := math.Inf(1)
	for want, z := range map[string]mat.Matrix{
		"row 2, column 1 of the matrix is NaN":  mat.NewDense(2, 2, []float64{1, 0, math.NaN(), 1}),
		"row 1, column 2 of the matrix is +Inf": mat.NewDense(2, 2, []float64{1, inf, inf, 1}),
		"row 2, column 2 of the matrix is -Inf": mat.NewDiagDense(2, []float64{1, -inf}),
		"2 × 3":                                 mat.NewDense(2, 3, nil),
		"0 × 0":                                 &mat.Dense{},
		"nil":                                   nil,
		"overflows":                             mat.NewDiagDense(2, []float64{-1.7e308, -1.7e308}),
	} {
		if _, err := nearest.DNN(t.Context(), z, nearest.Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
