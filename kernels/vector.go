// Package kernels holds the inner loops of the solvers: fused passes over
// vectors, the PSD part of a matrix, and singular value shrinkage.
//
// Kernels trust their callers: vectors passed together have the same length.
// Each pass gives what it can to the processor's vector instructions, and
// finishes in the plain loop that defines it.
package kernels

// Reflect sets dst = 2x − w − γ·grad. Dst may be grad.
func Reflect(dst, x, w, grad []float64, gamma float64) {
	x, w, grad = x[:len(dst)], w[:len(dst)], grad[:len(dst)]
	for i := reflectVector(dst, x, w, grad, gamma); i < len(dst); i++ {
		dst[i] = 2*x[i] - w[i] - gamma*grad[i]
	}
}

// Extrapolate sets dst = x + t(a − b). Dst may be any of the others.
func Extrapolate(dst, x []float64, t float64, a, b []float64) {
	x, a, b = x[:len(dst)], a[:len(dst)], b[:len(dst)]
	for i := extrapolateVector(dst, x, t, a, b); i < len(dst); i++ {
		dst[i] = x[i] + t*(a[i]-b[i])
	}
}

// SquaredDistance returns ‖a − b‖².
func SquaredDistance(a, b []float64) float64 {
	b = b[:len(a)]
	i, sum := squaredDistanceVector(a, b)
	for ; i < len(a); i++ {
		sum += (a[i] - b[i]) * (a[i] - b[i])
	}
	return sum
}

// Positive sets dst = max(x, 0). Dst may be x.
func Positive(dst, x []float64) {
	x = x[:len(dst)]
	for i := positiveVector(dst, x); i < len(dst); i++ {
		dst[i] = max(x[i], 0)
	}
}

// Complementarity measures how far x and s are from x ≥ 0, s ≥ 0 and xᵀs = 0.
// It returns ‖min(s, 0)‖² and ‖min(x, max(s, 0))‖².
func Complementarity(x, s []float64) (negative, overlap float64) {
	s = s[:len(x)]
	i, negative, overlap := complementarityVector(x, s)
	for ; i < len(x); i++ {
		n, o := min(s[i], 0), min(x[i], max(s[i], 0))
		negative, overlap = negative+n*n, overlap+o*o
	}
	return negative, overlap
}
