package sparse_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/sparse"
)

func TestSamplingPicksEntries(t *testing.T) {
	s, err := sparse.NewSampling(2, 3, []int{1, 0, 1}, []int{2, 1, 0})
	if err != nil {
		t.Fatal(err)
	}
	if rows, cols := s.Dims(); rows != 3 || cols != 6 {
		t.Errorf("Dims = %d, %d", rows, cols)
	}
	picked, x := make([]float64, 3), []float64{1, 2, 3, 4, 5, 6}
	if s.Apply(picked, x); !slices.Equal(picked, []float64{6, 2, 4}) {
		t.Errorf("Apply gives %v", picked)
	}
	if s.AddAdjoint(x, 10, []float64{1, 2, 3}); !slices.Equal(x, []float64{1, 22, 3, 34, 5, 16}) {
		t.Errorf("AddAdjoint gives %v", x)
	}
}

func TestSamplingAdjoint(t *testing.T) {
	const rows, cols = 5, 8
	random := rand.New(rand.NewPCG(1, 1))
	for count := range 40 {
		i, j, y := make([]int, count), make([]int, count), make([]float64, count)
		for k, at := range random.Perm(rows * cols)[:count] {
			i[k], j[k], y[k] = at/cols, at%cols, random.NormFloat64()
		}
		x, back := make([]float64, rows*cols), make([]float64, rows*cols)
		for k := range x {
			x[k], back[k] = random.NormFloat64(), math.NaN()
		}
		s, err := sparse.NewSampling(rows, cols, i, j)
		if err != nil {
			t.Fatal(err)
		}
		forth := make([]float64, count)
		s.Apply(forth, x)
		s.Adjoint(back, y)
		if a, b := floats.Dot(forth, y), floats.Dot(x, back); !(math.Abs(a-b) < 1e-12) {
			t.Errorf("%d samples: ⟨Ax, y⟩ = %v and ⟨x, Aᵀy⟩ = %v", count, a, b)
		}
	}
}

func TestSamplingRefusesBadIndices(t *testing.T) {
	for _, c := range []struct {
		rows, cols int
		i, j       []int
	}{
		{0, 2, nil, nil},
		{math.MaxInt, 2, nil, nil},
		{2, 2, []int{0}, nil},
		{2, 2, []int{2}, []int{0}},
		{2, 2, []int{1}, []int{-1}},
		{2, 2, []int{1, 0, 1}, []int{1, 0, 1}},
	} {
		if _, err := sparse.NewSampling(c.rows, c.cols, c.i, c.j); err == nil {
			t.Errorf("%v was accepted", c)
		}
	}
}
