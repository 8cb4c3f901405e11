package ifdr_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/prox"
)

func wantFailure(t *testing.T, problem ifdr.Problem, settings ifdr.Settings, want ifdr.Status) {
	t.Helper()
	result := solve(t, problem, settings)
	wantStatus(t, result, want)
	if sum := floats.Sum(result.X) + floats.Sum(result.Y) + result.Objective + result.Residual; math.IsNaN(sum - sum) {
		t.Errorf("the result is not finite: %+v", result)
	}
}

// disjoint lists pairs of sets in three dimensions that lie about gap apart.
func disjoint(gap float64) map[string][2]set {
	return map[string][2]set{
		"balls":                  {ball(1, 0, 0, 0), ball(2, 1+gap/3, 2+2*gap/3, 2+2*gap/3)},
		"boxes":                  {box(0, 1), box(1+gap, 3)},
		"planes":                 {plane(1, 1, 2, 3), plane(1+4*gap, 1, 2, 3)},
		"simplex and half-space": {simplex(1), halfSpace(1-gap, 1, 2, 3)},
		"ball and plane":         {ball(1, 0, 0, 0), plane(3+3*gap, 2, -1, 2)},
		"cones":                  {cone(1, 1+gap), cone(-1, 1)},
		"cone and half-space":    {cone(1, 1), halfSpace(1-gap, 1, 0.3, 0.2)},
		"orthant and plane":      {orthant, plane(-gap, 1, 2, 0)},
	}
}

func TestDisjointSetsAreInfeasible(t *testing.T) {
	objectives := map[string]ifdr.Smooth{"none": nil, "distance": pull(0.5, -1, 2), "unknown L": unknownL{pull(0.5, -1, 2)}}
	for _, gap := range []float64{100, 1, 1e-2, 1e-4} {
		for name, sets := range disjoint(gap) {
			for objective, h := range objectives {
				t.Run(fmt.Sprint(name, "/", gap, "/", objective), func(t *testing.T) {
					eachMethod(t, func(t *testing.T, method ifdr.Method) {
						settings := ifdr.Settings{Method: method}
						wantFailure(t, ifdr.Problem{Size: 3, F: sets[0], G: sets[1], H: h}, settings, ifdr.Infeasible)
						wantFailure(t, ifdr.Problem{Size: 3, F: sets[1], G: sets[0], H: h}, settings, ifdr.Infeasible)
					})
				})
			}
		}
	}
}

func TestInfeasibleAtAnyScale(t *testing.T) {
	eachMethod(t, func(t *testing.T, method ifdr.Method) {
		for _, s := range []float64{1e-100, 1e-8, 1e8, 1e100} {
			problem := ifdr.Problem{Size: 2, F: ball(s, 0, 0), G: ball(s, 3*s, s), H: pull(s, -s)}
			wantFailure(t, problem, ifdr.Settings{Method: method}, ifdr.Infeasible)
		}
	})
}

// TestInfeasibleLinearPrograms hides ⟨a, x⟩ < 0, with a > 0, among the equations.
func TestInfeasibleLinearPrograms(t *testing.T) {
	eachMethod(t, func(t *testing.T, method ifdr.Method) {
		for seed := range 10 {
			rng := seeded(seed)
			normals, point := mat.NewDense(20, 8, gaussian(rng, 160, 1)), gaussian(rng, 20, 1)
			for i := range point {
				normals.Set(i, 0, 0.1+rng.Float64())
			}
			floats.AddConst(-1, point)
			problem := ifdr.Problem{Size: 20, F: affineWithNormals(normals, point), G: orthant, H: linear(gaussian(rng, 20, 1)...)}
			wantFailure(t, problem, ifdr.Settings{Method: method}, ifdr.Infeasible)
		}
	})
}

func TestUnboundedObjectivesDiverge(t *testing.T) {
	valley := leastSquares(seeded(1), 2, 3, 1, 1)
	valley.c = []float64{1, -2, 1}
	for name, problem := range map[string]ifdr.Problem{
		"free":             {H: linear(1, -2, 3)},
		"orthant":          {G: orthant, H: linear(1, -2, 3)},
		"orthant as f":     {F: orthant, H: linear(1, -2, 3)},
		"linear program":   {F: plane(1, 1, -1, 2), G: orthant, H: linear(-1, -2, 3)},
		"weak penalty":     {F: l1(1), G: halfSpace(1, 1, 1, 1), H: linear(3, -2, 0.5)},
		"cone":             {F: halfSpace(1, 0, 1, 0), G: cone(1, 0), H: linear(-1, 0.2, 0.1)},
		"valley":           {H: valley},
		"valley, unknownL": {H: unknownL{valley}},
		"tiny":             {G: orthant, H: linear(1e-8, -2e-8, 3e-8)},
		"huge":             {G: orthant, H: linear(1e8, -2e8, 3e8)},
	} {
		problem.Size = 3
		t.Run(name, func(t *testing.T) {
			eachMethod(t, func(t *testing.T, method ifdr.Method) {
				wantFailure(t, problem, ifdr.Settings{Method: method}, ifdr.Diverged)
			})
		})
	}
}

func TestUnboundedProgramsDiverge(t *testing.T) {
	eachMethod(t, func(t *testing.T, method ifdr.Method) {
		for seed := range 8 {
			rng := seeded(seed)
			cost, h := gaussian(rng, 30, 1), leastSquares(rng, 5, 30, 1, 1)
			h.c = cost
			for _, problem := range []ifdr.Problem{
				{Size: 30, F: affine(rng, 5, gaussian(rng, 30, 1)), G: orthant, H: linear(cost...)},
				{Size: 30, F: l1(0.05), G: orthant, H: h},
			} {
				wantFailure(t, problem, ifdr.Settings{Method: method}, ifdr.Diverged)
			}
		}
	})
}

// TestLeastSquaresNeverDiverge has gradients that are all rounding, or that
// hardly change over 10¹⁴ steps.
func TestLeastSquaresNeverDiverge(t *testing.T) {
	eachMethod(t, func(t *testing.T, method ifdr.Method) {
		for _, h := range []quadratic{
			{a: [][]float64{{0.1, 0.7}, {0.2, 1.4}, {0.3, 2.1}}, b: []float64{1, 1, -1}, lipschitz: 7},
			{a: [][]float64{{0.1, 0.7}, {0.2, 1.4}, {0.3, 2.1}}, b: []float64{1, 5, -1}, lipschitz: 7},
			{a: [][]float64{{1, 0}, {0, 1e-9}}, b: []float64{0, 1}, lipschitz: 1},
		} {
			if result := solve(t, ifdr.Problem{Size: 2, H: h}, ifdr.Settings{Method: method, Tolerance: 1e-18}); result.Status == ifdr.Diverged {
				t.Errorf("diverged after %d iterations on %v", result.Iterations, h)
			}
		}
	})
}

func TestTooLargeAStepDiverges(t *testing.T) {
	problem := ifdr.Problem{Size: 2, F: halfSpace(1, 1, 1), H: pull(1, -2)}
	for _, method := range methods[1:] {
		for _, gamma := range []float64{2.1, 10, 1e30} {
			wantFailure(t, problem, ifdr.Settings{Method: method, Gamma: gamma}, ifdr.Diverged)
		}
	}
	wantFailure(t, problem, ifdr.Settings{Method: ifdr.IFDR, Gamma: 1.9, Tau: ifdr.Constant(0.9)}, ifdr.Diverged)
}

func TestSlowProblemsAreNotCalledUnsolvable(t *testing.T) {
	problems := map[string]ifdr.Problem{
		"tangent balls":         {F: ball(1, 0, 1), G: ball(1, 0, -1)},
		"tangent balls, pulled": {F: ball(1, 0, 1), G: ball(1, 0, -1), H: pull(3, 0)},
		"tangent ball and line": {F: ball(1, 5, 1), G: plane(0, 0, 1), H: linear(1, 0)},
		"vast box":              {G: box(-1e15, 1e15), H: linear(1e-8, -1e-8)},
		"weak spring":           {F: spring{1e-14, []float64{1e14, 0}}},
		"ill-conditioned":       {H: quadratic{a: [][]float64{{1, 0}, {0, 1e-5}}, b: []float64{1, 1}, lipschitz: 1}},
		"heavy penalty":         {F: l1(1e9), G: box(1, 2)},
		"tiny box":              {F: l1(1), G: box(1e-100, 2e-100)},
	}
	for _, angle := range []float64{1e-2, 1e-4, 1e-6, 1e-8, 1e-10} {
		problems[fmt.Sprint("lines at ", angle)] = ifdr.Problem{F: plane(0, 0, 1), G: plane(1, angle, 1)}
		problems[fmt.Sprint("pulled lines at ", angle)] = ifdr.Problem{F: plane(0, 0, 1), G: plane(1, angle, 1), H: pull(1, 1)}
		problems[fmt.Sprint("wedge of ", angle)] = ifdr.Problem{F: halfSpace(0, 0, -1), G: halfSpace(1, angle, 1), H: linear(-1, 0)}
	}
	for name, problem := range problems {
		problem.Size = 2
		t.Run(name, func(t *testing.T) {
			eachMethod(t, func(t *testing.T, method ifdr.Method) {
				result := solve(t, problem, ifdr.Settings{Method: method, Start: ifdr.State{W: []float64{2, 0.5}}})
				if result.Status == ifdr.Infeasible || result.Status == ifdr.Diverged {
					t.Errorf("%v after %d iterations", result.Status, result.Iterations)
				}
			})
		})
	}
}

func TestAnEndlessFallThatFlattensIsNotConvergence(t *testing.T) {
	for _, weight := range []float64{1e-4, 1, 1e4} {
		for _, tolerance := range []float64{1e-3, 1e-6} {
			problem := ifdr.Problem{Size: 4, G: prox.NegLogDet(2, weight, nil)}
			r, err := ifdr.Solve(t.Context(), problem, ifdr.Settings{Tolerance: tolerance})
			if err != nil || r.Status == ifdr.Converged || math.IsNaN(r.Objective) {
				t.Errorf("weight %v, tolerance %v: %v at objective %v, error %v", weight, tolerance, r.Status, r.Objective, err)
			}
		}
	}
}
