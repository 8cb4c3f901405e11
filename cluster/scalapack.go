//go:build mpi

package cluster

/*
#cgo pkg-config: scalapack-openmpi
#include <stddef.h>

void Cblacs_get(int context, int what, int *value);
void Cblacs_gridinit(int *context, const char *order, int rows, int cols);

// The last arguments are the lengths of the two strings, which Fortran expects.
typedef void syevd_t(const char *job, const char *uplo, int *n, void *a, int *ia, int *ja, int *descA, void *values,
	void *z, int *iz, int *jz, int *descZ, void *work, int *lwork, int *iwork, int *liwork, int *info, size_t, size_t);
typedef void syrk_t(const char *uplo, const char *trans, int *n, int *k, void *alpha, void *a, int *ia, int *ja, int *descA,
	void *beta, void *c, int *ic, int *jc, int *descC);
syevd_t pssyevd_, pdsyevd_;
syrk_t pssyrk_, pdsyrk_;
void pdtran_(int *m, int *n, double *alpha, void *a, int *ia, int *ja, int *descA,
	double *beta, void *c, int *ic, int *jc, int *descC);

static int syevd(int single, int *desc, void *a, void *values, void *z, void *work, int lwork, int *iwork, int liwork) {
	int n = desc[2], first = 1, info;
	(single ? pssyevd_ : pdsyevd_)("V", "L", &n, a, &first, &first, desc, values, z, &first, &first, desc,
		work, &lwork, iwork, &liwork, &info, 1, 1);
	return info;
}

static void syrk(int single, int *desc, void *one, void *z, int column, int k, void *zero, void *c) {
	int n = desc[2], first = 1;
	(single ? pssyrk_ : pdsyrk_)("L", "N", &n, &k, one, z, &first, &column, desc, zero, c, &first, &first, desc);
}

static void transpose(int *desc, void *a, void *c) {
	int n = desc[2], first = 1;
	double one = 1, zero = 0;
	pdtran_(&n, &n, &one, a, &first, &first, desc, &zero, c, &first, &first, desc);
}
*/
import "C"

import (
	"unsafe"

	"github.com/tercet-go/tercet/linalg"
)

// newContext makes a BLACS grid of the first rows × cols ranks, column after column.
func newContext(rows, cols int) int {
	var context C.int
	C.Cblacs_get(-1, 0, &context)
	order := [2]C.char{'C'}
	C.Cblacs_gridinit(&context, &order[0], C.int(rows), C.int(cols))
	return int(context)
}

// descriptor is ScaLAPACK's description of a square on the grid.
func (g *grid) descriptor() *C.int {
	const dense = 1
	n, block := C.int(g.n), C.int(g.rows.block)
	return &[]C.int{dense, C.int(g.context), n, n, block, block, 0, 0, C.int(g.height)}[0]
}

func isSingle[T linalg.Real]() C.int {
	if unsafe.Sizeof(T(0)) == 4 {
		return 1
	}
	return 0
}

// syevd decomposes the matrix in the lower triangle of a, which it destroys,
// and returns ScaLAPACK's info.
func syevd[T linalg.Real](g *grid, a, values, vectors, work []T, iwork []int32) int {
	if g.idle() {
		return 0
	}
	return int(C.syevd(isSingle[T](), g.descriptor(), address(a), address(values), address(vectors),
		address(work), C.int(len(work)), (*C.int)(address(iwork)), C.int(len(iwork))))
}

// syrk sets the lower triangle of dst to VVᵀ, for V the columns lo to hi-1 of vectors.
func syrk[T linalg.Real](g *grid, dst, vectors []T, lo, hi int) {
	if !g.idle() {
		one, zero := []T{1}, []T{0}
		C.syrk(isSingle[T](), g.descriptor(), address(one), address(vectors), C.int(lo+1), C.int(hi-lo), address(zero), address(dst))
	}
}

// transposed returns a new square that is the transpose of a.
func (g *grid) transposed(a []float64) []float64 {
	t := g.newSquare()
	if !g.idle() {
		C.transpose(g.descriptor(), address(a), address(t))
	}
	return t
}

// workspace returns the lengths of syevd's work and iwork.
//
// ScaLAPACK's own answer leaves out the needs of pdormtr and pdlasrt, which are
// the larger ones when a rank has few blocks, and pdsyevd ignores their failure.
// One more block each way covers both.
func (l layout) workspace() (work, iwork float64) {
	n, block := float64(l.n), float64(l.rows.block)
	height, width := l.largestShare()
	return 1 + 8*n + 2*(height+block)*(width+block), 2 + 7*n + 8*float64(l.cols.ranks) + 2*block
}
