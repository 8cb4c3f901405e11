//go:build !openblas || !cgo

package linalg

func native() []Backend { return nil }

// OpenBLAS describes the linked OpenBLAS, and reports whether there is one.
func OpenBLAS() (Library, bool) { return Library{}, false }

// SetThreads sets how many threads OpenBLAS uses. The setting holds for the
// whole process, so it is for a program's main function: no solver calls it.
func SetThreads(int) {}
