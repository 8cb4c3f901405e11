package kernels

import "golang.org/x/sys/cpu"

// vectorMask rounds a length down to what the vector instructions take: a
// multiple of 8, or nothing on a processor without them.
var vectorMask = func() int { //nolint:unused // the assembly reads it
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		return -8
	}
	return 0
}()

// Each function does the start of a pass, and returns how many entries it did.

//go:noescape
func reflectVector(dst, x, w, grad []float64, gamma float64) (done int)

//go:noescape
func extrapolateVector(dst, x []float64, t float64, a, b []float64) (done int)

//go:noescape
func squaredDistanceVector(a, b []float64) (done int, sum float64)

//go:noescape
func positiveVector(dst, x []float64) (done int)

//go:noescape
func complementarityVector(x, s []float64) (done int, negative, overlap float64)

//go:noescape
func mixedDifferenceVector(dst []float32, t float64, a, b []float64) (done int)

//go:noescape
func mixedDotsVector(a, b []float32, c []float64) (done int, ab, ac float64)

//go:noescape
func mixedAddScaledVector(dst []float64, t float64, x []float32) (done int)
