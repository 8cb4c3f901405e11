package nearest

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/linalg"
)

// PSD returns the matrix nearest to z among those with no eigenvalue below
// minEigenvalue. It takes one decomposition. A nil backend is the default one.
func PSD(z mat.Matrix, minEigenvalue float64, backend linalg.Backend) (Result, error) {
	if !(minEigenvalue >= 0 && minEigenvalue <= math.MaxFloat64) {
		return Result{}, fmt.Errorf("nearest: the least eigenvalue is %v, not a finite number of at least 0", minEigenvalue)
	}
	in, err := readInput(z, "matrix")
	if err != nil {
		return Result{}, err
	}
	sp, err := newSpace(in.Shape, backend)
	if err != nil {
		return Result{}, err
	}
	exponent := in.normalise(max(in.largest(), minEigenvalue))
	floor := math.Ldexp(minEigenvalue, -exponent)

	x := slices.Clone(in.Data)
	rounding, err := sp.raise(x, floor)
	if err != nil {
		return Result{}, fmt.Errorf("nearest: %w", err)
	}
	rounding *= math.Sqrt2 // as a Frobenius norm

	r := Result{Distance: sp.distance(x, in.Data), Feasible: true}
	if r.Distance <= rounding/4 { // z is feasible, so it keeps every digit
		x, r.Distance = in.Data, 0
	}
	r.LowerBound = max(r.Distance-rounding, 0)
	r.Summary = ifdr.Summary{Status: ifdr.Converged, Iterations: 1, Evaluations: 1}
	return in.deliver(r, x, exponent)
}
