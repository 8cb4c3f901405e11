package nearest_test

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/internal/testenv"
	"github.com/tercet-go/tercet/linalg"
	"github.com/tercet-go/tercet/problems/nearest"
)

func TestPSDClipsTheSpectrum(t *testing.T) {
	testenv.EachBackend(t, func(t *testing.T, backend linalg.Backend) {
		for _, n := range []int{1, 2, 33} {
			for _, floor := range []float64{0, 1e-8, 2, 100} {
				z := testenv.Gaussian(n, 7)
				r, err := nearest.PSD(z, floor, backend)
				if err != nil {
					t.Fatal(err)
				}
				wantStatus(t, r, ifdr.Converged)
				checkFigures(t, z, r)
				want, _ := testenv.ClipSpectrum(t, z, floor)
				near(t, "the error", distance(r.X, want), 0, 1e-10)
				near(t, "the lower bound", r.LowerBound, distance(z, want), 1e-10)
			}
		}
	})
}

func TestPSDKeepsAValidMatrix(t *testing.T) {
	z := mat.NewDense(2, 2, []float64{0.7, -0.1, -0.1, 0.3})
	if r, err := nearest.PSD(z, 0.1, nil); err != nil || !mat.Equal(r.X, z) || r.Distance != 0 {
		t.Errorf("got %+v, %v", r, err)
	}
	if _, err := nearest.PSD(z, -1, nil); err == nil {
		t.Error("a negative floor was accepted")
	}
}
