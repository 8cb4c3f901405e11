package ifdr_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/ifdr"
)

// The terms in this file are plain on purpose, so that a failure is the solver's.

var methods = []ifdr.Method{ifdr.Auto, ifdr.IFDR, ifdr.IFDRR, ifdr.TOSM, ifdr.TOSMMu}

func eachMethod(t *testing.T, test func(t *testing.T, method ifdr.Method)) {
	t.Helper()
	for _, method := range methods {
		t.Run(method.String(), func(t *testing.T) { test(t, method) })
	}
}

func solve(t *testing.T, problem ifdr.Problem, settings ifdr.Settings) ifdr.Result {
	t.Helper()
	result, err := ifdr.Solve(t.Context(), problem, settings)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func wantStatus(t *testing.T, result ifdr.Result, want ifdr.Status) {
	t.Helper()
	if result.Status != want {
		t.Errorf("%v after %d iterations with residual %.3g, want %v", result.Status, result.Iterations, result.Residual, want)
	}
}

func wantNear(t *testing.T, got, want []float64, tolerance float64) {
	t.Helper()
	if d := floats.Distance(got, want, 2); !(d <= tolerance) {
		t.Errorf("got %.9g, which is %.3g from %.9g", got, d, want)
	}
}

// wantSolution checks that a solve converges to want.
func wantSolution(t *testing.T, problem ifdr.Problem, settings ifdr.Settings, want ...float64) ifdr.Result {
	t.Helper()
	settings.Tolerance = 1e-10
	result := solve(t, problem, settings)
	wantStatus(t, result, ifdr.Converged)
	wantNear(t, result.X, want, 1e-7)
	return result
}

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

func gaussian(rng *rand.Rand, n int, scale float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = scale * rng.NormFloat64()
	}
	return x
}

// set is the indicator of the set that it projects x on, in place.
type set func(x []float64)

func (s set) IsIndicator() bool { return true }

func (s set) Prox(dst, x []float64, _ float64) (float64, error) {
	copy(dst, x)
	s(dst)
	return 0, nil
}

func (s set) Value(x []float64) float64 {
	nearest := slices.Clone(x)
	if s(nearest); floats.Distance(nearest, x, 2) > 1e-12*floats.Norm(x, 2) {
		return math.Inf(1)
	}
	return 0
}

func box(lo, hi float64) set {
	return func(x []float64) {
		for i, v := range x {
			x[i] = min(max(v, lo), hi)
		}
	}
}

var orthant = box(0, math.Inf(1))

func ball(radius float64, centre ...float64) set {
	return func(x []float64) {
		if d := floats.Distance(x, centre, 2); d > radius {
			for i, c := range centre {
				x[i] = c + (x[i]-c)*radius/d
			}
		}
	}
}

// plane is ⟨a, x⟩ = b, and halfSpace is ⟨a, x⟩ ≤ b.
func plane(b float64, a ...float64) set {
	return func(x []float64) { floats.AddScaled(x, (b-floats.Dot(a, x))/floats.Dot(a, a), a) }
}

func halfSpace(b float64, a ...float64) set {
	return func(x []float64) { floats.AddScaled(x, min(b-floats.Dot(a, x), 0)/floats.Dot(a, a), a) }
}

// affine is the set of x with Ax = A·point, for a random A with the given rows.
func affine(rng *rand.Rand, rows int, point []float64) set {
	return affineWithNormals(mat.NewDense(len(point), rows, gaussian(rng, rows*len(point), 1)), point)
}

func affineWithNormals(normals *mat.Dense, point []float64) set {
	var qr mat.QR
	var q mat.Dense
	qr.Factorize(normals)
	qr.QTo(&q)
	var planes []set
	for j := range normals.RawMatrix().Cols {
		a := mat.Col(nil, j, &q)
		planes = append(planes, plane(floats.Dot(a, point), a...))
	}
	return func(x []float64) {
		for _, project := range planes {
			project(x)
		}
	}
}

func simplex(total float64) set {
	return func(x []float64) {
		floats.AddConst(-floats.Max(x), x)
		shift, sum := math.Inf(-1), -total
		for k, v := range slices.Backward(slices.Sorted(slices.Values(x))) {
			sum += v
			shift = max(shift, sum/float64(len(x)-k))
		}
		floats.AddConst(-shift, x)
		orthant(x)
	}
}

// cone is ‖x[1:]‖ ≤ sign·(x[0] − apex).
func cone(sign, apex float64) set {
	return func(x []float64) {
		height, radius := sign*(x[0]-apex), floats.Norm(x[1:], 2)
		if radius > height {
			height = max(height+radius, 0) / 2
			floats.Scale(height/max(radius, math.SmallestNonzeroFloat64), x[1:])
			x[0] = apex + sign*height
		}
	}
}

// l1 is a multiple of ‖x‖₁.
type l1 float64

func (l l1) IsIndicator() bool         { return false }
func (l l1) Value(x []float64) float64 { return float64(l) * floats.Norm(x, 1) }

func (l l1) Prox(dst, x []float64, gamma float64) (float64, error) {
	for i, v := range x {
		dst[i] = math.Copysign(max(math.Abs(v)-gamma*float64(l), 0), v)
	}
	return l.Value(dst), nil
}

// spring is weight·‖x − centre‖²/2, as a smooth term or by its proximal operator.
type spring struct {
	weight float64
	centre []float64
}

func pull(centre ...float64) spring { return spring{1, centre} }

func (s spring) IsIndicator() bool  { return false }
func (s spring) Lipschitz() float64 { return s.weight }

func (s spring) Value(x []float64) float64 {
	d := floats.Distance(x, s.centre, 2)
	return s.weight * d * d / 2
}

func (s spring) Gradient(dst, x []float64) (float64, error) {
	floats.Scale(s.weight, floats.SubTo(dst, x, s.centre))
	return s.Value(x), nil
}

func (s spring) Prox(dst, x []float64, gamma float64) (float64, error) {
	for i, c := range s.centre {
		dst[i] = (x[i] + gamma*s.weight*c) / (1 + gamma*s.weight)
	}
	return s.Value(dst), nil
}

// quadratic is ‖Ax − b‖²/2 + ⟨c, x⟩. Either part may be absent.
type quadratic struct {
	a         [][]float64
	b, c      []float64
	lipschitz float64
}

func linear(c ...float64) quadratic { return quadratic{c: c} }

// leastSquares has a random A, and a b on the scale of A times size.
func leastSquares(rng *rand.Rand, rows, cols int, scale, size float64) quadratic {
	entries := gaussian(rng, rows*cols, scale)
	var svd mat.SVD
	svd.Factorize(mat.NewDense(rows, cols, entries), mat.SVDNone)
	norm := svd.Values(nil)[0]
	return quadratic{a: slices.Collect(slices.Chunk(entries, cols)), b: gaussian(rng, rows, 3*scale*size), lipschitz: norm * norm}
}

func (q quadratic) Lipschitz() float64 { return q.lipschitz }

func (q quadratic) Gradient(dst, x []float64) (float64, error) {
	clear(dst[copy(dst, q.c):])
	value := floats.Dot(dst, x)
	for i, row := range q.a {
		r := floats.Dot(row, x) - q.b[i]
		floats.AddScaled(dst, r, row)
		value += r * r / 2
	}
	return value, nil
}

// unknownL hides the Lipschitz bound of a term.
type unknownL struct{ ifdr.Smooth }

func (unknownL) Lipschitz() float64 { return math.Inf(1) }

// lasso is a nonnegative lasso that takes some dozens of iterations.
func lasso(seed int) ifdr.Problem {
	return ifdr.Problem{Size: 12, F: l1(0.5), G: orthant, H: leastSquares(seeded(seed), 15, 12, 1, 1)}
}
