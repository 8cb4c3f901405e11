//go:build openblas && cgo

package main

/*
#cgo !darwin LDFLAGS: -lopenblas
#cgo darwin LDFLAGS: -L/opt/homebrew/opt/openblas/lib -L/usr/local/opt/openblas/lib -lopenblas
#include <stddef.h>

void dsyevd_(char *, char *, int *, double *, int *, double *, double *, int *, int *, int *, int *, size_t, size_t);
void dgesdd_(char *, int *, int *, double *, int *, double *, double *, int *, double *, int *, double *, int *, int *, int *, size_t);

static int syevd(int n, double *a, double *w, double *work, int lwork, int *iwork, int liwork) {
	int info;
	dsyevd_("V", "L", &n, a, &n, w, work, &lwork, iwork, &liwork, &info, 1, 1);
	return info;
}

static int gesdd(int m, int n, double *a, double *s, double *u, double *vt, double *work, int lwork, int *iwork) {
	int info, k = m < n ? m : n;
	dgesdd_("S", &m, &n, a, &m, s, u, &m, vt, &k, work, &lwork, iwork, &info, 1);
	return info;
}
*/
import "C"

import "fmt"

// The units of time are bare calls of LAPACK, in column-major order on a ready
// workspace, so that no change to Tercet can move them.

// dsyevd is the trial of one eigendecomposition, with vectors, of order n.
func dsyevd(n int) trial {
	values, iwork := make([]float64, n), make([]C.int, 3+5*n)
	return lapackTrial(randomSymmetric(n).z.RawMatrix().Data, func(a, work []float64, lwork C.int) C.int {
		return C.syevd(C.int(n), first(a), first(values), first(work), lwork, &iwork[0], C.int(len(iwork)))
	})
}

// dgesdd is the trial of one thin SVD of an m × n matrix.
func dgesdd(m, n int) trial {
	k := min(m, n)
	values, u, vt, iwork := make([]float64, k), make([]float64, m*k), make([]float64, k*n), make([]C.int, 8*k)
	return lapackTrial(gaussian(seeded(), m, n).RawMatrix().Data, func(a, work []float64, lwork C.int) C.int {
		return C.gesdd(C.int(m), C.int(n), first(a), first(values), first(u), first(vt), first(work), lwork, &iwork[0])
	})
}

// lapackTrial asks a routine for its best workspace, and times it on copies of input.
func lapackTrial(input []float64, routine func(a, work []float64, lwork C.int) C.int) trial {
	a, work := make([]float64, len(input)), []float64{1}
	routine(a, work, -1)
	work = make([]float64, int(work[0]))
	call := clocked(func() error {
		if info := routine(a, work, C.int(len(work))); info != 0 {
			return fmt.Errorf("LAPACK failed with info %d", info)
		}
		return nil
	})
	return func() (float64, error) {
		copy(a, input)
		clear(work) // so that the system maps its pages off the clock
		return call()
	}
}

func first(x []float64) *C.double { return (*C.double)(&x[0]) }
