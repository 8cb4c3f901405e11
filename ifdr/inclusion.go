package ifdr

import "math"

// Inclusion is the search for an x with 0 ∈ Ax + Bx + Qx, where A and B are
// maximally monotone and Q is cocoercive. It need not be a minimisation, so the
// objective of its result is NaN. Only Size is required.
type Inclusion struct {
	// Size is the number of variables.
	Size int
	// A and B are known by their resolvents; nil is the zero operator. A proximal
	// operator is the resolvent of a subdifferential, and a projection that of a
	// normal cone. For any other, use Resolvent. The answer comes from B.
	A, B Operator
	// Q sets dst to Qx; nil is the zero operator. Dst does not overlap x.
	Q func(dst, x []float64) error
	// Beta is the constant in ⟨Qx − Qy, x − y⟩ ≥ β‖Qx − Qy‖². If it is zero, the
	// solver backtracks.
	Beta float64
}

// Problem returns the inclusion in the form that a Solver takes: A is F, B is G
// and Q is the gradient of H.
func (in Inclusion) Problem() Problem {
	return Problem{Size: in.Size, F: in.A, G: in.B, H: cocoercive{in.Q, in.Beta}}
}

// Resolvent sets dst to (I + γA)⁻¹x for a maximally monotone operator A. Dst is
// either x itself or does not overlap it.
type Resolvent func(dst, x []float64, gamma float64) error

// Prox makes a Resolvent an Operator whose value is unknown.
func (r Resolvent) Prox(dst, x []float64, gamma float64) (float64, error) {
	return math.NaN(), r(dst, x, gamma)
}

type cocoercive struct {
	apply func(dst, x []float64) error
	beta  float64
}

func (q cocoercive) Gradient(dst, x []float64) (float64, error) {
	if err := nonnegative("Inclusion", field{"Beta", q.beta}); err != nil {
		return 0, err
	}
	if q.apply == nil {
		clear(dst)
		return math.NaN(), nil
	}
	return math.NaN(), q.apply(dst, x)
}

func (q cocoercive) Lipschitz() float64 {
	if q.apply == nil || !(q.beta >= 0) { // Gradient names a bad β
		return 0
	}
	return 1 / q.beta
}
