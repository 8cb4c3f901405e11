package sparse_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	formats "github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/sparse"
)

// wantMatrix reads every column and row of got through its products.
func wantMatrix(t *testing.T, got *sparse.Matrix, want mat.Matrix) {
	t.Helper()
	rows, cols := want.Dims()
	if r, c := got.Dims(); r != rows || c != cols {
		t.Fatalf("shape %d × %d, want %d × %d", r, c, rows, cols)
	}
	for _, side := range []struct {
		product func(dst, x []float64)
		want    mat.Matrix
	}{{got.Apply, want}, {got.Adjoint, want.T()}} {
		rows, cols := side.want.Dims()
		for j := range cols {
			unit, dst := make([]float64, cols), slices.Repeat([]float64{math.NaN()}, rows)
			unit[j] = 1
			if n := testing.AllocsPerRun(1, func() { side.product(dst, unit) }); n > 0 {
				t.Errorf("a product makes %v allocations", n)
			}
			if want := mat.Col(nil, j, side.want); !floats.EqualApprox(dst, want, 1e-14) {
				t.Fatalf("product %d is %v, want %v", j, dst, want)
			}
		}
	}
}

func TestMatrixAgreesWithDense(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct{ rows, cols, count int }{{1, 1, 3}, {4, 7, 0}, {9, 5, 6}, {5, 9, 200}, {30, 30, 300}} {
		dense, coo := mat.NewDense(c.rows, c.cols, nil), formats.NewCOO(c.rows, c.cols, nil, nil, nil)
		var entries []sparse.Entry
		for range c.count {
			i, j, v := rng.IntN(c.rows), rng.IntN(c.cols), rng.NormFloat64()
			entries = append(entries, sparse.Entry{Row: i, Col: j, Value: v})
			dense.Set(i, j, dense.At(i, j)+v)
			coo.Set(i, j, v)
		}
		before := slices.Clone(entries)
		m, err := sparse.New(c.rows, c.cols, entries)
		if err != nil || !slices.Equal(entries, before) {
			t.Fatalf("New failed or changed its argument: %v", err)
		}
		wantMatrix(t, m, dense)
		for _, a := range []mat.Matrix{dense, coo, coo.ToCSR(), coo.ToCSC(), mat.Transpose{Matrix: coo.T()}} {
			if m, err = sparse.From(a); err != nil {
				t.Fatal(err)
			}
			wantMatrix(t, m, dense)
		}
	}
}

func TestMatrixRefusesBadEntries(t *testing.T) {
	for text, entries := range map[string][]sparse.Entry{
		"(2, 0) is outside":  {{Row: 2}},
		"(0, -1) is outside": {{Col: -1}},
		"(1, 2) is NaN":      {{Row: 1, Col: 2, Value: math.NaN()}},
		"(0, 0) is +Inf":     {{Value: 1e308}, {Value: 1e308}},
	} {
		if _, err := sparse.New(2, 3, entries); err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("got %v, want %q", err, text)
		}
	}
	if _, err := sparse.New(0, 3, nil); err == nil {
		t.Error("a matrix without rows was accepted")
	}
}
