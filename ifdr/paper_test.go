package ifdr_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/tercet-go/tercet/ifdr"
)

// paper is a plain transcription of the published algorithms. Each returns its xₙ.
type paper struct {
	ifdr.Problem
	gamma float64
	start []float64
}

const paperSteps = 25

func proxOf(term ifdr.Operator, x []float64, gamma float64) []float64 {
	dst := make([]float64, len(x))
	_, _ = term.Prox(dst, x, gamma)
	return dst
}

func (p paper) h(x []float64) (value float64, gradient []float64) {
	gradient = make([]float64, len(x))
	value, _ = p.H.Gradient(gradient, x)
	return value, gradient
}

func (p paper) vector(entry func(i int) float64) []float64 {
	x := make([]float64, p.Size)
	for i := range x {
		x[i] = entry(i)
	}
	return x
}

// step is the body of Algorithms 1 and 2.
func (p paper) step(bar, last []float64, tau, lambda float64) (x, y, next []float64) {
	w := p.vector(func(i int) float64 { return bar[i] + tau*(bar[i]-last[i]) })
	x = proxOf(p.G, w, p.gamma)
	_, grad := p.h(x)
	y = proxOf(p.F, p.vector(func(i int) float64 { return 2*x[i] - w[i] - p.gamma*grad[i] }), p.gamma)
	return x, y, p.vector(func(i int) float64 { return w[i] + lambda*(y[i]-x[i]) })
}

func (p paper) ifdr(tau, lambda ifdr.Sequence) (xs [][]float64) {
	bar, last := p.start, p.start
	for n := 1; n <= paperSteps; n++ {
		x, _, next := p.step(bar, last, tau(n), lambda(n))
		xs, bar, last = append(xs, x), next, bar
	}
	return xs
}

type pair struct{ x, y []float64 }

// restarted is Algorithm 4, with inertia of the given sign.
func (p paper) restarted(sign float64, worse func(now, before pair) bool) (xs [][]float64, restarts int) {
	bar, last, t := p.start, p.start, 1
	var before pair
	for n := 1; n <= paperSteps; n++ {
		x, y, next := p.step(bar, last, sign*float64(n-t)/float64(n+3-t), 1)
		if n > 1 && worse(pair{x, y}, before) {
			t, restarts = n, restarts+1
			x, y, next = p.step(bar, last, 0, 1)
		}
		xs, before, bar, last = append(xs, x), pair{x, y}, next, bar
	}
	return xs, restarts
}

// accelerated is Davis and Yin's scheme for strongly convex terms.
func (p paper) accelerated(muG, muH, eta float64) (xs [][]float64) {
	y, u, gamma := p.start, make([]float64, p.Size), p.gamma
	for range paperSteps {
		x := proxOf(p.G, p.vector(func(i int) float64 { return y[i] + gamma*u[i] }), gamma)
		u = p.vector(func(i int) float64 { return u[i] + (y[i]-x[i])/gamma })
		a, b := gamma*gamma*muH*eta, 1+2*gamma*muG
		gamma = (-a + math.Sqrt(a*a+b*gamma*gamma)) / b
		_, grad := p.h(x)
		y = proxOf(p.F, p.vector(func(i int) float64 { return x[i] - gamma*u[i] - gamma*grad[i] }), gamma)
		xs = append(xs, x)
	}
	return xs
}

func (p paper) compare(t *testing.T, settings ifdr.Settings, want [][]float64) {
	t.Helper()
	var got [][]float64
	settings.Gamma, settings.Start.W = p.gamma, p.start
	settings.MaxIterations, settings.Tolerance = paperSteps, 1e-300
	settings.Callback = func(it *ifdr.Iterate) { got = append(got, slices.Clone(it.X)) }
	solve(t, p.Problem, settings)
	if len(got) != len(want) {
		t.Fatalf("%d iterations, want %d", len(got), len(want))
	}
	for n := range want {
		if wantNear(t, got[n], want[n], 1e-11); t.Failed() {
			t.Fatalf("iterate %d differs", n+1)
		}
	}
}

func newPaper(f, g ifdr.Operator) paper {
	rng := seeded(3)
	h := leastSquares(rng, 14, 6, 1, 1)
	return paper{ifdr.Problem{Size: 6, F: f, G: g, H: h}, 0.9 / h.lipschitz, gaussian(rng, 6, 1)}
}

func TestIteratesMatchThePaper(t *testing.T) {
	p := newPaper(l1(0.7), box(-0.5, 2))
	none, one := ifdr.Constant(0), ifdr.Constant(1)
	lambda := func(n int) float64 { return 1 - 0.5/float64(n) }
	for name, c := range map[string]struct {
		settings    ifdr.Settings
		tau, lambda ifdr.Sequence
	}{
		"tosm":         {ifdr.Settings{Method: ifdr.TOSM}, none, one},
		"relaxed tosm": {ifdr.Settings{Method: ifdr.TOSM, Lambda: lambda}, none, lambda},
		"default ifdr": {ifdr.Settings{Method: ifdr.IFDR}, ifdr.Constant(ifdr.MaxInertia(0.9, 1)), one},
		"sequences":    {ifdr.Settings{Method: ifdr.IFDR, Tau: ifdr.Theta(2), Lambda: lambda}, ifdr.Theta(2), lambda},
		"negative":     {ifdr.Settings{Method: ifdr.IFDR, Tau: ifdr.Constant(-0.2)}, ifdr.Constant(-0.2), one},
		"plain auto":   {ifdr.Settings{History: -1}, none, one},
	} {
		t.Run(name, func(t *testing.T) { p.compare(t, c.settings, p.ifdr(c.tau, c.lambda)) })
	}
	t.Run("tosm-mu", func(t *testing.T) {
		p := newPaper(l1(0.7), spring{2, make([]float64, 6)})
		p.compare(t, ifdr.Settings{Method: ifdr.TOSMMu, MuG: 2, MuH: 1.5, Eta: 0.3}, p.accelerated(2, 1.5, 0.3))
	})
}

func TestRestartsMatchThePaper(t *testing.T) {
	smooth := func(x []float64) float64 { value, _ := newPaper(nil, nil).h(x); return value }
	rises := func(psi func(pair) float64) func(now, before pair) bool {
		return func(now, before pair) bool { return psi(now) >= psi(before) }
	}
	penalty, ridge, bounds, cut := l1(0.7), pull(1, 0, 1, 0, 1, 0), box(-0.5, 2), halfSpace(-1, 1, 1, 1, 1, 1, 1)
	penalised := rises(func(p pair) float64 { return penalty.Value(p.x) + smooth(p.x) })
	for name, c := range map[string]struct {
		f, g  ifdr.Operator
		merit func(*ifdr.Iterate) float64
		tau   ifdr.Sequence
		worse func(now, before pair) bool
	}{
		"f+g+h": {f: penalty, g: ridge, worse: rises(func(p pair) float64 {
			return penalty.Value(p.x) + ridge.Value(p.x) + smooth(p.x)
		})},
		"f+h": {f: penalty, g: bounds, worse: penalised},
		"g+h at y": {f: bounds, g: penalty, worse: rises(func(p pair) float64 {
			return penalty.Value(p.y) + smooth(p.y)
		})},
		"two indicators": {f: cut, g: bounds, worse: func(now, before pair) bool {
			out, wasOut := math.IsInf(cut.Value(now.x), 1), math.IsInf(cut.Value(before.x), 1)
			return out && !wasOut || out == wasOut && smooth(now.x) >= smooth(before.x)
		}},
		"the user's": {
			f: penalty, g: bounds, merit: func(it *ifdr.Iterate) float64 { return it.X[0] },
			worse: rises(func(p pair) float64 { return p.x[0] }),
		},
		"negative": {
			f: penalty, g: bounds, tau: ifdr.NegativeInertia, merit: func(it *ifdr.Iterate) float64 { return math.Sin(1e3 * it.X[0]) },
			worse: rises(func(p pair) float64 { return math.Sin(1e3 * p.x[0]) }),
		},
	} {
		t.Run(name, func(t *testing.T) {
			p, sign := newPaper(c.f, c.g), 1.0
			if p.Merit = c.merit; c.tau != nil {
				sign = -1
			}
			want, restarts := p.restarted(sign, c.worse)
			if restarts == 0 || restarts == paperSteps-1 {
				t.Fatalf("%d restarts do not exercise the rule", restarts)
			}
			p.compare(t, ifdr.Settings{Method: ifdr.IFDRR, Tau: c.tau}, want)
		})
	}
}

func TestShrinkingStepTendsToItsLimit(t *testing.T) {
	const muG, muH, eta, steps = 0.5, 1.0, 0.4, 20000
	var gamma float64
	solve(t, ifdr.Problem{
		Size: 2, F: l1(0.1), G: spring{muG, []float64{1, 2}}, H: spring{muH, []float64{3, -1}},
		Solvable: true, Residual: func(it *ifdr.Iterate) float64 { return 1 / float64(it.Iteration) },
	}, ifdr.Settings{
		Method: ifdr.TOSMMu, MuG: muG, MuH: muH, Eta: eta, Tolerance: 1.0 / steps, MaxIterations: steps,
		Callback: func(it *ifdr.Iterate) { gamma = it.Gamma * float64(it.Iteration) },
	})
	wantNear(t, []float64{gamma}, []float64{1 / (muH*eta + muG)}, 1e-3)
}

// lines is the slow example's second subspace: in each plane, a line with this direction.
func lines(directions []float64) set {
	return func(x []float64) {
		for i := 0; i < len(x); i += 2 {
			along := x[i]*directions[i] + x[i+1]*directions[i+1]
			x[i], x[i+1] = along*directions[i], along*directions[i+1]
		}
	}
}

// TestSlowExample has two subspaces whose angles tend to zero. Inertia about
// doubles the order of convergence of both the objective and the iterate.
func TestSlowExample(t *testing.T) {
	const planes, steps = 5000, 1000
	var flat, tilted, start []float64
	for i := 1.0; i <= planes; i++ {
		sin, cos := math.Sincos(math.Pi / (2 * i))
		flat, tilted, start = append(flat, 1, 0), append(tilted, cos, sin), append(start, 0, 1/i)
	}
	problem := ifdr.Problem{
		Size: 2 * planes, F: lines(tilted), G: lines(flat), H: pull(make([]float64, 2*planes)...),
		Solvable: true, Residual: func(it *ifdr.Iterate) float64 { return it.Step },
	}
	slopes := func(settings ifdr.Settings) []float64 {
		var logN, logObjective, logNorm []float64
		settings.Gamma, settings.Start.W, settings.MaxIterations, settings.Tolerance = 1, start, steps, 1e-300
		settings.Callback = func(it *ifdr.Iterate) {
			if it.Iteration >= steps/20 {
				logN = append(logN, math.Log(float64(it.Iteration)))
				logObjective = append(logObjective, math.Log(floats.Dot(it.Y, it.Y)/2))
				logNorm = append(logNorm, math.Log(floats.Dot(it.W, it.W))/2)
			}
		}
		solve(t, problem, settings)
		_, objective := stat.LinearRegression(logN, logObjective, nil, false)
		_, norm := stat.LinearRegression(logN, logNorm, nil, false)
		t.Logf("%v: slopes %.2f in the objective and %.2f in the iterate", settings.Method, objective, norm)
		return []float64{objective, norm}
	}
	wantNear(t, slopes(ifdr.Settings{Method: ifdr.TOSM}), []float64{-1.5, -0.25}, 0.05)
	inertial := slopes(ifdr.Settings{Method: ifdr.IFDR, Tau: ifdr.Theta(2)})
	if inertial[0] > -2.5 || inertial[1] > -0.45 {
		t.Errorf("slopes with inertia are %.2f, want about -3 and -0.5", inertial)
	}
}

// TestInertiaNearTheLargestStep shows that Theorem 1's bound is nearly sharp at
// γ = 1.99/L, and that negative inertia helps there.
func TestInertiaNearTheLargestStep(t *testing.T) {
	problem := ifdr.Problem{Size: 3, F: orthant, G: ball(10, 0, 0, 0), H: pull(1, 2, -1)}
	run := func(method ifdr.Method, tau ifdr.Sequence) ifdr.Result {
		return solve(t, problem, ifdr.Settings{Method: method, Gamma: 1.99, Tau: tau})
	}
	wantStatus(t, run(ifdr.IFDR, ifdr.Constant(0.002)), ifdr.Converged)
	wantStatus(t, run(ifdr.IFDR, ifdr.Constant(0.01)), ifdr.IterationLimit)
	plain := run(ifdr.TOSM, nil)
	for _, damped := range []ifdr.Result{run(ifdr.IFDR, ifdr.Constant(-0.2)), run(ifdr.IFDRR, ifdr.NegativeInertia)} {
		if wantStatus(t, damped, ifdr.Converged); 5*damped.Iterations > plain.Iterations {
			t.Errorf("negative inertia took %d iterations, and none %d", damped.Iterations, plain.Iterations)
		}
	}
}
