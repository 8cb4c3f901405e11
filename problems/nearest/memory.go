package nearest

import (
	"cmp"
	"fmt"

	"github.com/tercet-go/tercet/ifdr"
)

// Memory estimates the peak bytes that DNN or Correlation needs at order n,
// with a dense input and the answer.
func Memory(n int, s Settings) float64 {
	// In matrices: the solver's vectors are triangles, and so cost half.
	const vectors, acceleration, approximation = 3.5, 2, 2.5
	matrices := vectors + decomposition
	if s.Method == ifdr.Auto {
		matrices += acceleration + approximation + float64(max(cmp.Or(s.History, history), 0))/2
	}
	return matrices * matrixBytes(n)
}

// MemoryPSD estimates the peak bytes that PSD needs at order n, with a dense
// input and the answer.
func MemoryPSD(n int) float64 { return (3 + decomposition) * matrixBytes(n) }

// decomposition is the workspace of an eigendecomposition, in matrices.
const decomposition = 3

func matrixBytes(n int) float64 { return 8 * float64(n) * float64(n) }

// maxOrder is the largest order whose LAPACK workspace a 32-bit integer can count.
const maxOrder = 46306

// CheckOrder returns an error if one machine cannot solve problems of order n,
// however much memory it has.
func CheckOrder(n int) error {
	if n > maxOrder {
		return fmt.Errorf("order %d is above %d, beyond which LAPACK's workspace overflows 32-bit integers", n, maxOrder)
	}
	return nil
}
