package kernels

// The passes in this file keep numbers in single precision and compute in
// double, which halves the memory and the traffic of what needs few digits.

// MixedDifference sets dst = t(a − b).
func MixedDifference(dst []float32, t float64, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := mixedDifferenceVector(dst, t, a, b); i < len(dst); i++ {
		dst[i] = float32(t * (a[i] - b[i]))
	}
}

// MixedDots returns a·b and a·c.
func MixedDots(a, b []float32, c []float64) (ab, ac float64) {
	b, c = b[:len(a)], c[:len(a)]
	i, ab, ac := mixedDotsVector(a, b, c)
	for ; i < len(a); i++ {
		ab += float64(a[i]) * float64(b[i])
		ac += float64(a[i]) * c[i]
	}
	return ab, ac
}

// MixedAddScaled adds t·x to dst.
func MixedAddScaled(dst []float64, t float64, x []float32) {
	x = x[:len(dst)]
	for i := mixedAddScaledVector(dst, t, x); i < len(dst); i++ {
		dst[i] += t * float64(x[i])
	}
}
