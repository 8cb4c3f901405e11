// Package kernels holds the inner loops of the solvers: fused passes over
// vectors, the PSD part of a matrix, and singular value shrinkage.
//
// Kernels trust their callers: vectors passed together have the same length.
package kernels

import "math"

// Reflect sets dst = 2x − w − γ·grad. Dst may be grad.
func Reflect(dst, x, w, grad []float64, gamma float64) {
	x, w, grad = x[:len(dst)], w[:len(dst)], grad[:len(dst)]
	for i := range dst {
		dst[i] = 2*x[i] - w[i] - gamma*grad[i]
	}
}

// Extrapolate sets dst = x + t(a − b). Dst may be any of the others.
func Extrapolate(dst, x []float64, t float64, a, b []float64) {
	x, a, b = x[:len(dst)], a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = x[i] + t*(a[i]-b[i])
	}
}

// SquaredDistance returns ‖a − b‖².
func SquaredDistance(a, b []float64) float64 {
	var even, odd float64 // two chains hide the latency of the addition
	b = b[:len(a)]
	i := 0
	for ; i < len(a)-1; i += 2 {
		d, e := a[i]-b[i], a[i+1]-b[i+1]
		even += d * d
		odd += e * e
	}
	if i < len(a) {
		even += (a[i] - b[i]) * (a[i] - b[i])
	}
	return even + odd
}

// Positive returns max(x, 0) without a branch, which random signs would defeat.
func Positive(x float64) float64 {
	bits := math.Float64bits(x)
	return math.Float64frombits(bits &^ uint64(int64(bits)>>63))
}
