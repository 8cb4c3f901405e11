package prox

import "github.com/tercet-go/tercet/ifdr"

// SecondOrderCone is the set {(t, z) : ‖z‖₂ ≤ t}, where t is the first variable.
func SecondOrderCone() ifdr.Function {
	project := func(dst, x []float64) {
		switch t, length := x[0], norm2(x[1:]); {
		case length <= t:
			copy(dst, x)
		case length <= -t:
			clear(dst)
		default:
			dst[0] = t/2 + length/2
			setLength(dst[1:], x[1:], length, dst[0])
		}
	}
	return term{name: "SecondOrderCone", minSize: 1, homogeneous: true}.set(
		project, func(x []float64) bool { return atMost(norm2(x[1:]), x[0], len(x)) })
}
