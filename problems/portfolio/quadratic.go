package portfolio

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"
)

// quadratic is the risk wᵀQw. Q is Σ, or Σ + eeᵀ with e = μ − b for
// TargetDeviation, since eᵀw = μᵀw − b when the weights sum to 1.
type quadratic struct {
	covariance
	excess    []float64 // e, or nil
	variances []float64 // the diagonal of Σ
	deviation []float64 // the roots of the diagonal of Q
	largest   float64   // the largest variance
	trace     float64
}

func newQuadratic(c covariance, n int, risk Risk) *quadratic {
	q := &quadratic{covariance: c, variances: diagonal(c, n), deviation: make([]float64, n)}
	if risk == TargetDeviation {
		q.excess = make([]float64, n)
	}
	return q
}

func (q *quadratic) setTarget(mean []float64, target float64) {
	q.largest, q.trace = 0, 0
	for i, v := range q.variances {
		v = max(v, 0)
		q.largest = max(q.largest, v)
		if q.excess != nil {
			q.excess[i] = mean[i] - target
			v += q.excess[i] * q.excess[i]
		}
		q.deviation[i] = math.Sqrt(v)
		q.trace += v
	}
	if q.largest == 0 {
		q.largest = q.trace
	}
}

// evaluate sets slope = Qw, which is half the gradient, and returns the risk.
func (q *quadratic) evaluate(slope, w []float64) float64 {
	q.multiply(slope, w)
	if q.excess != nil {
		floats.AddScaled(slope, floats.Dot(q.excess, w), q.excess)
	}
	return max(floats.Dot(slope, w), 0)
}

// entries sets dst to the entries of row i of Q in the given columns.
func (q *quadratic) entries(dst []float64, i int, columns []int) {
	q.gather(dst, i, columns)
	if q.excess != nil {
		for k, j := range columns {
			dst[k] += q.excess[i] * q.excess[j]
		}
	}
}

// relativeGap scales a duality gap at w, as Result describes.
func (q *quadratic) relativeGap(gap, risk float64, w []float64) float64 {
	if risk == 0 {
		return 0
	}
	correlated := floats.Dot(q.deviation, w)
	if floor := max(1e-4*correlated*correlated, 1e-12*q.largest); risk < floor {
		return min(gap, risk) / floor // no risk is below zero
	}
	return gap / risk
}

// lanczosSteps find an eigenvalue that stands 20% above the rest, from a start
// that has a two-hundredth of its length in that direction.
const lanczosSteps = 8

// curvature estimates from above the largest eigenvalue of Q among directions
// that sum to zero. Weights move in no others, and the market as a whole, which
// dominates Q, is largely not among them. The target has no bearing on it.
func (q *quadratic) curvature() float64 {
	n := len(q.deviation)
	if n == 1 || q.trace == 0 {
		return 1
	}
	work := make([]float64, 3*n)
	previous, v, next := work[:n], work[n:2*n], work[2*n:]
	for i := range v { // a fixed start that follows no pattern of the data
		v[i] = float64(uint32(i*i+i+1)*0x9e3779b9>>8)/(1<<24) - 0.5
	}
	centre(v)
	floats.Scale(1/math.Sqrt(floats.Dot(v, v)), v)

	var alpha, beta [lanczosSteps]float64
	steps, length := 0, 0.0
	for steps < min(lanczosSteps, n-1) {
		q.evaluate(next, v)
		floats.Scale(1/q.trace, next)
		alpha[steps] = floats.Dot(next, v)
		floats.AddScaled(next, -alpha[steps], v)
		floats.AddScaled(next, -length, previous)
		centre(next)
		length = math.Sqrt(floats.Dot(next, next))
		beta[steps] = length
		if steps++; length < 1e-10 {
			break
		}
		floats.Scale(1/length, next)
		previous, v, next = v, next, previous
	}
	if !(gonum.Implementation{}).Dsterf(steps, alpha[:], beta[:]) {
		return q.trace
	}
	return q.trace * max(1.05*alpha[steps-1], 1e-10)
}

// centre subtracts the mean of x from its entries, and returns that mean.
func centre(x []float64) float64 {
	mean := floats.Sum(x) / float64(len(x))
	for i := range x {
		x[i] -= mean
	}
	return mean
}

// smoothTerm is the h of the splitting: the risk on the plane where weights sum
// to 1, scaled to a Lipschitz constant of 1. It keeps its last evaluation.
type smoothTerm struct {
	*quadratic
	curvature float64
	slope     []float64
	risk      float64
}

func (h *smoothTerm) Lipschitz() float64 { return 1 }

func (h *smoothTerm) Gradient(dst, x []float64) (float64, error) {
	h.risk = h.evaluate(h.slope, x)
	centre(floats.ScaleTo(dst, 1/h.curvature, h.slope))
	return h.risk / (2 * h.curvature), nil
}
