package sparse

import (
	"fmt"
	"math"
	"slices"

	spblas "github.com/james-bowman/sparse/blas"
)

// Sampling is the linear operator that picks chosen entries from a matrix
// stored by rows. Its norm is at most 1.
type Sampling struct {
	size  int
	index []int
}

// NewSampling returns the operator whose k-th output is entry (i[k], j[k]) of
// a rows × cols matrix, counting from zero. No entry may be picked twice.
func NewSampling(rows, cols int, i, j []int) (*Sampling, error) {
	if rows < 1 || cols < 1 || rows > math.MaxInt/cols {
		return nil, fmt.Errorf("sparse: cannot sample a %d × %d matrix", rows, cols)
	}
	if len(i) != len(j) {
		return nil, fmt.Errorf("sparse: %d row indices and %d column indices", len(i), len(j))
	}
	index := make([]int, len(i))
	for k := range index {
		if i[k] < 0 || i[k] >= rows || j[k] < 0 || j[k] >= cols {
			return nil, fmt.Errorf("sparse: sample %d is at (%d, %d), outside the %d × %d matrix", k, i[k], j[k], rows, cols)
		}
		index[k] = i[k]*cols + j[k]
	}
	sorted := slices.Sorted(slices.Values(index))
	for k := 1; k < len(sorted); k++ {
		if at := sorted[k]; at == sorted[k-1] { // Dusaxpy would lose one of the two
			return nil, fmt.Errorf("sparse: entry (%d, %d) is sampled twice", at/cols, at%cols)
		}
	}
	return &Sampling{size: rows * cols, index: index}, nil
}

// Dims returns the number of samples and the number of entries in the matrix.
func (s *Sampling) Dims() (rows, cols int) { return len(s.index), s.size }

// Apply sets dst to the chosen entries of x, in time proportional to their number.
func (s *Sampling) Apply(dst, x []float64) { spblas.Dusga(x, 1, dst, s.index) }

// Adjoint sets dst to the matrix that holds y at the chosen entries and zero
// elsewhere. AddAdjoint saves the pass that writes the zeros.
func (s *Sampling) Adjoint(dst, y []float64) {
	clear(dst)
	s.AddAdjoint(dst, 1, y)
}

// AddAdjoint adds alpha times y to the chosen entries of dst, in time
// proportional to their number.
func (s *Sampling) AddAdjoint(dst []float64, alpha float64, y []float64) {
	// The assembly behind Dusaxpy checks no bounds.
	spblas.Dusaxpy(alpha, y[:len(s.index)], s.index, dst[:s.size], 1)
}
