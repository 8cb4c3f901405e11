package prox

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// flat is the set {x : Qx = offsets} for a Q with orthonormal rows.
type flat struct {
	normals, offsets []float64
}

// plane returns the flat {x : aᵀx = b}.
func plane(a []float64, b float64) (flat, error) {
	if err := cmp.Or(each("a", a, number), number("b", b)); err != nil {
		return flat{}, err
	}
	normal := slices.Clone(a)
	offset := normalize(normal, b)
	if normInf(normal) == 0 {
		return flat{}, errors.New("a is zero, so it is normal to no plane")
	}
	return flat{normal, []float64{offset}}, number("b/‖a‖", offset)
}

// normalize scales a to length 1, unless it is zero, and returns b scaled alike.
func normalize(a []float64, b float64) float64 {
	for _, norm := range [...]func([]float64) float64{normInf, norm2} { // the first averts overflow
		if length := norm(a); length > 0 {
			setLength(a, a, length, 1)
			b /= length
		}
	}
	return b
}

// gap returns the signed distance from plane i to x, and the plane's normal.
func (f flat) gap(i int, x []float64) (float64, []float64) {
	normal := f.normals[i*len(x):][:len(x)]
	return floats.Dot(normal, x) - f.offsets[i], normal
}

func (f flat) contains(x []float64) bool {
	slack := rounding(len(x), normInf(x))
	for i := range f.offsets {
		if gap, _ := f.gap(i, x); math.Abs(gap) > slack {
			return false
		}
	}
	return true
}

// project repeats its pass when x is so distant that the rounding of x shows in
// the result. A pass gains some 50 of the 2100 binary orders of a float64.
func (f flat) project(dst, x []float64) {
	copy(dst, x)
	for range 64 {
		for i := range f.offsets {
			gap, normal := f.gap(i, dst)
			floats.AddScaled(dst, -gap, normal)
		}
		if f.contains(dst) {
			return
		}
	}
}
