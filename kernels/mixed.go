package kernels

// The passes in this file read single precision and compute in double, which
// halves the memory and the traffic of the acceleration's history.

// MixedDots returns a·b and a·c.
func MixedDots(a, b []float32, c []float64) (ab, ac float64) {
	b, c = b[:len(a)], c[:len(a)]
	done := vectorLength(len(a))
	if done > 0 {
		ab, ac = mixedDotsVector(&a[0], &b[0], &c[0], done)
	}
	for i := done; i < len(a); i++ {
		ab += float64(a[i]) * float64(b[i])
		ac += float64(a[i]) * c[i]
	}
	return ab, ac
}

// MixedAddScaled adds t·x to dst.
func MixedAddScaled(dst []float64, t float64, x []float32) {
	x = x[:len(dst)]
	done := vectorLength(len(dst))
	if done > 0 {
		mixedAddScaledVector(&dst[0], t, &x[0], done)
	}
	for i := done; i < len(dst); i++ {
		dst[i] += t * float64(x[i])
	}
}
