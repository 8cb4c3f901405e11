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
	var work buffer[float64]
	t.prox = func(dst, x []float64, gamma float64) (float64, error) {
		if t.indicator {
			gamma = 1 // a projection does not depend on γ, and x/γ could overflow
		}
		u := work.take(len(x))
		setLength(u, x, gamma, 1)
		value, err := inner.Prox(u, u, validStep(1/gamma))
		for i, v := range x {
			dst[i] = gamma * (v/gamma - u[i]) // exactly zero where f left x/γ alone
		}
		if t.indicator {
			return 0, err
		}
		return floats.Dot(dst, u) - value, err // dst ∈ ∂f(u), so Fenchel's inequality is tight
	}
	if t.indicator {
		var nearest buffer[float64]
		t.value = func(x []float64) float64 { return t.valueNear(nearest.take(len(x)), x, normInf(x)) }
	}
	return t
}
