//go:build !amd64

package kernels

// Other processors take every entry in the plain loops.

func vectorLength(int) int { return 0 }

func mixedDotsVector(_, _ *float32, _ *float64, _ int) (ab, ac float64) { return 0, 0 }

func mixedAddScaledVector(*float64, float64, *float32, int) {}
