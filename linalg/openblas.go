//go:build openblas && cgo

package linalg

/*
#cgo !darwin LDFLAGS: -lopenblas -llapacke
#cgo linux CFLAGS: -I/usr/include/lapacke
#cgo darwin CFLAGS: -I/opt/homebrew/opt/openblas/include -I/usr/local/opt/openblas/include
#cgo darwin LDFLAGS: -L/opt/homebrew/opt/openblas/lib -L/usr/local/opt/openblas/lib -lopenblas

char *openblas_get_config(void);
char *openblas_get_corename(void);
int openblas_get_num_threads(void);
void openblas_set_num_threads(int);
*/
import "C"

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/netlib/blas/netlib"
)

// openBLAS takes its products from netlib. It calls LAPACKE directly and in
// column-major order, because netlib's binding transposes every matrix twice.
type openBLAS struct{ netlib.Implementation }

func native() []Backend { return []Backend{openBLAS{}} }

func (openBLAS) Name() string { return "openblas" }
func (openBLAS) sealed()      {}

// OpenBLAS describes the linked OpenBLAS, and reports whether there is one.
func OpenBLAS() (Library, bool) {
	config := strings.TrimPrefix(C.GoString(C.openblas_get_config()), "OpenBLAS ")
	version, _, _ := strings.Cut(config, " ")
	return Library{
		Version: version,
		Kernel:  C.GoString(C.openblas_get_corename()),
		Threads: int(C.openblas_get_num_threads()),
	}, true
}

// SetThreads sets how many threads OpenBLAS uses. The setting holds for the
// whole process, so it is for a program's main function: no solver calls it.
func SetThreads(n int) { C.openblas_set_num_threads(C.int(max(n, 1))) }

func checkWorkspace(entries float64, m, n int) error {
	if entries > math.MaxInt32 {
		return fmt.Errorf("linalg: a %d × %d matrix needs a LAPACK workspace of %.3g entries, which overflows 32-bit integers", m, n, entries)
	}
	return nil
}
