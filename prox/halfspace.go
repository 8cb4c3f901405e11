package prox

import "github.com/tercet-go/tercet/ifdr"

// HalfSpace is the set {x : aᵀx ≤ b}, for a nonzero a.
func HalfSpace(a []float64, b float64) ifdr.Function {
	boundary, err := plane(a, b)
	inside := func(x []float64) bool {
		gap, _ := boundary.gap(0, x)
		return gap <= 0
	}
	project := func(dst, x []float64) {
		if inside(x) {
			copy(dst, x)
		} else {
			boundary.project(dst, x)
		}
	}
	return term{name: "HalfSpace", err: err, size: len(a), homogeneous: b == 0}.set(
		project, func(x []float64) bool { return inside(x) || boundary.contains(x) })
}
