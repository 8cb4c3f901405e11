//go:build !amd64

package kernels

// Other processors take every entry in the plain loops.

func reflectVector(_, _, _, _ []float64, _ float64) (done int)                   { return 0 }
func extrapolateVector(_, _ []float64, _ float64, _, _ []float64) (done int)     { return 0 }
func squaredDistanceVector(_, _ []float64) (done int, sum float64)               { return 0, 0 }
func positiveVector(_, _ []float64) (done int)                                   { return 0 }
func complementarityVector(_, _ []float64) (done int, negative, overlap float64) { return 0, 0, 0 }
func mixedDifferenceVector(_ []float32, _ float64, _, _ []float64) (done int)    { return 0 }
func mixedDotsVector(_, _ []float32, _ []float64) (done int, ab, ac float64)     { return 0, 0, 0 }
func mixedAddScaledVector(_ []float64, _ float64, _ []float32) (done int)        { return 0 }
