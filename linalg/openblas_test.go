//go:build openblas && cgo

package linalg_test

import (
	"testing"

	"github.com/tercet-go/tercet/linalg"
)

func TestOpenBLASDoesNotAllocate(t *testing.T) {
	const n = 40
	backend := linalg.Default()
	double, _ := backend.NewEigen(n)
	single, _ := backend.NewEigen32(n)
	svd, _ := backend.NewSVD(n/2, 2*n)
	a, a32 := random[float64](1, n*n), random[float32](1, n*n)
	work, work32 := make([]float64, n*n), make([]float32, n*n)
	allocations := testing.AllocsPerRun(5, func() {
		copy(work, a)
		copy(work32, a32)
		_, errDouble := double.Values(work)
		_, errSingle := single.Values(work32)
		_, _, _, errSVD := svd.Factorize(a)
		if errDouble != nil || errSingle != nil || errSVD != nil {
			t.Fatal(errDouble, errSingle, errSVD)
		}
		double.Vectors(3, n)
		single.Vectors(0, 7)
	})
	if allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestOpenBLASRefusesWorkspacesBeyond32Bits(t *testing.T) {
	backend := linalg.Default()
	_, err := backend.NewEigen(46341)
	wantRefusal(t, err, "32-bit")
	_, err = backend.NewEigen32(2000000000)
	wantRefusal(t, err, "32-bit")
	_, err = backend.NewSVD(24000, 24000)
	wantRefusal(t, err, "32-bit")
	_, err = backend.NewSVD(100, 30000000)
	wantRefusal(t, err, "32-bit")
}

func TestOpenBLASDescribesItself(t *testing.T) {
	before, _ := linalg.OpenBLAS()
	defer linalg.SetThreads(before.Threads)
	linalg.SetThreads(1)
	if library, ok := linalg.OpenBLAS(); !ok || library.Version == "" || library.Kernel == "" || library.Threads != 1 {
		t.Errorf("OpenBLAS() = %+v, %v", library, ok)
	}
}
