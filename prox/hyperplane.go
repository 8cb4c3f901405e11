package prox

import "github.com/tercet-go/tercet/ifdr"

// Hyperplane is the set {x : aᵀx = b}, for a nonzero a.
func Hyperplane(a []float64, b float64) ifdr.Function {
	f, err := plane(a, b)
	return term{name: "Hyperplane", err: err, size: len(a), homogeneous: b == 0}.set(f.project, f.contains)
}
