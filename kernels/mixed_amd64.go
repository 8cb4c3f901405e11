package kernels

import "golang.org/x/sys/cpu"

// vectorLength is how many of n entries the vector instructions take.
func vectorLength(n int) int {
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		return n &^ 7
	}
	return 0
}

//go:noescape
func mixedDotsVector(a, b *float32, c *float64, n int) (ab, ac float64)

//go:noescape
func mixedAddScaledVector(dst *float64, t float64, x *float32, n int)
