package ifdr_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/ifdr"
)

// A family makes random problems in n variables whose solutions are about size
// long and whose gradients are about slope long.
type family func(rng *rand.Rand, n int, size, slope float64) ifdr.Problem

func positive(rng *rand.Rand, n int, scale float64) []float64 {
	x := gaussian(rng, n, scale)
	for i, v := range x {
		x[i] = math.Abs(v)
	}
	return x
}

func fit(rng *rand.Rand, rows, n int, size, slope float64) quadratic {
	return leastSquares(rng, rows, n, math.Sqrt(slope/size), size)
}

var families = map[string]family{
	"standard LP": func(rng *rand.Rand, n int, size, slope float64) ifdr.Problem {
		return ifdr.Problem{F: affine(rng, n/2, positive(rng, n, size)), G: orthant, H: linear(positive(rng, n, slope)...)}
	},
	"box LP": func(rng *rand.Rand, n int, size, slope float64) ifdr.Problem {
		return ifdr.Problem{F: halfSpace(0, gaussian(rng, n, 1)...), G: box(-size, size), H: linear(gaussian(rng, n, slope)...)}
	},
	"simplex QP": func(rng *rand.Rand, n int, size, slope float64) ifdr.Problem {
		return ifdr.Problem{F: box(0, 2*size/float64(n)), G: simplex(size), H: fit(rng, n, n, size, slope)}
	},
	"singular QP": func(rng *rand.Rand, n int, size, slope float64) ifdr.Problem {
		h := fit(rng, n/2, n, size, slope)
		h.c = gaussian(rng, n, slope)
		return ifdr.Problem{F: affine(rng, n/4, make([]float64, n)), G: box(-size, size), H: h}
	},
	"lasso": func(rng *rand.Rand, n int, size, slope float64) ifdr.Problem {
		return ifdr.Problem{F: l1(slope), G: orthant, H: fit(rng, 1+rng.IntN(2*n), n, size, slope)}
	},
	"weak lasso": func(rng *rand.Rand, n int, size, slope float64) ifdr.Problem {
		return ifdr.Problem{F: l1(slope / 10), H: fit(rng, n/2, n, size, slope)}
	},
	"flat valley": func(rng *rand.Rand, n int, size, slope float64) ifdr.Problem {
		h := fit(rng, n/2, n, size, slope)
		h.c = gaussian(rng, n, slope)
		return ifdr.Problem{G: box(-30*size, 30*size), H: h}
	},
	"basis pursuit": func(rng *rand.Rand, n int, size, slope float64) ifdr.Problem {
		return ifdr.Problem{F: affine(rng, n/2, gaussian(rng, n, size)), G: l1(slope)}
	},
	"feasibility": func(rng *rand.Rand, n int, size, _ float64) ifdr.Problem {
		return ifdr.Problem{F: affine(rng, n-2, positive(rng, n, size)), G: orthant}
	},
	"cone program": func(rng *rand.Rand, n int, size, slope float64) ifdr.Problem {
		inside, cost := gaussian(rng, n, size), gaussian(rng, n, slope)
		inside[0], cost[0] = floats.Norm(inside, 2), floats.Norm(cost, 2)
		return ifdr.Problem{F: affine(rng, n/2, inside), G: cone(1, 0), H: linear(cost...)}
	},
	"unknown L": func(rng *rand.Rand, n int, size, slope float64) ifdr.Problem {
		return ifdr.Problem{F: l1(slope), G: ball(size, make([]float64, n)...), H: unknownL{fit(rng, n, n, size, slope)}}
	},
}

// TestAutoConvergesWhereverTOSMDoes also checks each answer against that of the
// same problem in units of 1, solved closely.
func TestAutoConvergesWhereverTOSMDoes(t *testing.T) {
	units := [][2]float64{{1, 1}, {1e8, 1}, {1e-8, 1}, {1, 1e8}, {1, 1e-8}, {1e8, 1e-8}, {1e-8, 1e8}}
	for name, draw := range families {
		t.Run(name, func(t *testing.T) {
			var autoTotal, plainTotal int
			for seed := range 12 {
				build := func(size, slope float64) ifdr.Problem {
					problem := draw(seeded(seed), 4+2*seed, size, slope)
					problem.Size = 4 + 2*seed
					return problem
				}
				reference := solve(t, build(1, 1), ifdr.Settings{Tolerance: 1e-10, MaxIterations: 1e6})
				wantStatus(t, reference, ifdr.Converged)
				for _, u := range units {
					problem, label := build(u[0], u[1]), fmt.Sprintf("seed %d, units %g", seed, u)
					plain, auto := solve(t, problem, ifdr.Settings{Method: ifdr.TOSM}), solve(t, problem, ifdr.Settings{})
					autoTotal, plainTotal = autoTotal+auto.Evaluations, plainTotal+plain.Evaluations
					if plain.Status == ifdr.Converged && auto.Status != ifdr.Converged {
						t.Errorf("%s: auto ends in %v, but tosm converges in %d iterations", label, auto.Status, plain.Iterations)
					}
					for _, result := range []ifdr.Result{plain, auto} {
						miss := math.Abs(result.Objective/u[0]/u[1]-reference.Objective) / (1 + math.Abs(reference.Objective))
						if result.Status == ifdr.Converged && !(miss < 1e-4) || result.Status >= ifdr.Diverged {
							t.Errorf("%s: %v after %d iterations, %.2g from the optimum", label, result.Status, result.Iterations, miss)
						}
					}
				}
			}
			if t.Logf("evaluations: auto %d, tosm %d", autoTotal, plainTotal); autoTotal > plainTotal {
				t.Error("acceleration costs evaluations")
			}
		})
	}
}

// TestAutoCrossesFlatStretches has a constant step for 10⁵ plain iterations.
func TestAutoCrossesFlatStretches(t *testing.T) {
	h := quadratic{a: [][]float64{{1, 0}}, b: []float64{2}, c: []float64{0, -1}, lipschitz: 1}
	wantSolution(t, ifdr.Problem{Size: 2, G: box(0, 2e5), H: h}, ifdr.Settings{MaxIterations: 1000}, 2, 2e5)
}

func TestStepsGuideAuto(t *testing.T) {
	for name, c := range map[string]struct {
		steps     ifdr.Steps
		low, high float64
	}{
		"first": {ifdr.Steps{First: 0.004, Min: 0.004, Max: 0.004}, 0.004, 0.004},
		"range": {ifdr.Steps{First: 0.002, Min: 0.001, Max: 0.005}, 0.001, 0.005},
		"next":  {ifdr.Steps{First: 0.002, Next: func(*ifdr.Iterate) float64 { return 0.003 }}, 0.003, 0.003},
	} {
		problem := lasso(1)
		want := solve(t, problem, ifdr.Settings{Tolerance: 1e-12}).X
		problem.Steps = c.steps
		wantSolution(t, problem, ifdr.Settings{Callback: func(it *ifdr.Iterate) {
			if it.Iteration == 1 && it.Gamma != c.steps.First || it.Iteration > 1 && (it.Gamma < c.low || it.Gamma > c.high) {
				t.Errorf("%s: γ = %v at iteration %d", name, it.Gamma, it.Iteration)
			}
		}}, want...)
	}
}

// sloppy is the orthant, projected on as badly as the solver allows.
type sloppy struct {
	allowance      float64
	approximations int
	exact          bool
}

func (s *sloppy) Allow(step float64) { s.allowance = min(step, 1) }
func (s *sloppy) Exact() bool        { return s.exact }

func (s *sloppy) Prox(dst, x []float64, gamma float64) (float64, error) {
	value, err := orthant.Prox(dst, x, gamma)
	if s.exact = s.allowance == 0; !s.exact {
		s.approximations++
		floats.AddConst(-s.allowance/1000, dst)
	}
	return value, err
}

func TestAnswersNeverComeFromAnApproximation(t *testing.T) {
	eachMethod(t, func(t *testing.T, method ifdr.Method) {
		for _, limit := range []int{1, 5, 10000} {
			g, problem := &sloppy{}, lasso(1)
			problem.G = g
			result := solve(t, problem, ifdr.Settings{Method: method, MaxIterations: limit})
			if wantNear(t, result.X, proxOf(orthant, result.State.W, 1), 0); limit == 10000 {
				wantStatus(t, result, ifdr.Converged)
			}
			if (g.approximations > 0) != (method == ifdr.Auto) {
				t.Errorf("%d approximations", g.approximations)
			}
		}
	})
}
