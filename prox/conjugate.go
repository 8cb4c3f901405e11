package prox

import (
	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/ifdr"
)

// Conjugate is f*(x) = sup xᵀu − f(u) over u. The conjugate of a norm or a cone
// of this package is a set, and that of a set is its support function.
//
// The conjugates of L1, WeightedL1, L2, LInf, Nuclear, their balls and a
// Conjugate have closed forms. The others come from Moreau's identity,
//
//	prox_γf*(x) = x − γ·prox_{f/γ}(x/γ),
//
// whose rounding is relative to x and not to the result. Their Prox returns the
// value, but their Value is NaN, for unknown, unless the conjugate is a set.
func Conjugate(f ifdr.Operator) ifdr.Function {
	inner := adopt(f)
	if inner.conjugate != nil && inner.err == nil {
		return inner.conjugate()
	}
	t := &term{
		name: "Conjugate", indicator: inner.homogeneous, homogeneous: inner.indicator,
		value: unknown, conjugate: func() ifdr.Function { return inner },
	}
	var work, nearest buffer[float64]
	t.prox = func(dst, x []float64, gamma float64) (float64, error) {
		return moreau(inner, dst, x, work.take(len(x)), gamma)
	}
	if t.indicator {
		t.prox = func(dst, x []float64, _ float64) (float64, error) {
			return 0, projectConjugate(inner, dst, x, work.take(len(x)))
		}
		t.value = func(x []float64) float64 { return t.valueNear(nearest.take(len(x)), x, normInf(x)) }
	}
	return t
}

// moreau is the operator of f*, with u as workspace.
func moreau(f *term, dst, x, u []float64, gamma float64) (float64, error) {
	setLength(u, x, gamma, 1)
	value, err := f.Prox(u, u, validStep(1/gamma))
	for i, v := range x {
		dst[i] = gamma * (v/gamma - u[i]) // exactly zero where f left x/γ alone
	}
	return floats.Dot(dst, u) - value, err // dst ∈ ∂f(u), so Fenchel's inequality is tight
}

// projectConjugate is for an f* that is a set. A result far smaller than x
// carries the rounding of x, and is projected again to bring it into the set.
func projectConjugate(f *term, dst, x, u []float64) error {
	for size := normInf(x); ; x = dst {
		_, err := moreau(f, dst, x, u, 1)
		next := normInf(dst)
		if err != nil || !(0 < next && next < size/16) {
			return err
		}
		size = next
	}
}
