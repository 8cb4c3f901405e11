package kernels_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/internal/testenv"
	"github.com/tercet-go/tercet/kernels"
	"github.com/tercet-go/tercet/linalg"
)

func packed(z mat.Symmetric) []float64 {
	var w []float64
	for i := range z.SymmetricDim() {
		w = append(w, z.At(i, i)/math.Sqrt2)
		for j := i + 1; j < z.SymmetricDim(); j++ {
			w = append(w, z.At(i, j))
		}
	}
	return w
}

// shifted is a Gaussian matrix, moved to put the wanted share of its spectrum
// below zero, plus size times another.
func shifted(n int, shift, size float64) *mat.SymDense {
	z, delta := testenv.Gaussian(n, 1), testenv.Gaussian(n, 2)
	return testenv.Symmetric(n, func(i, j int) float64 {
		if i == j {
			return z.At(i, j) + size*delta.At(i, j) + shift*math.Sqrt(float64(n))
		}
		return z.At(i, j) + size*delta.At(i, j)
	})
}

// psdError projects z in place, and returns the relative distance from the oracle's answer.
func psdError(t *testing.T, p *kernels.PSD, z *mat.SymDense) float64 {
	t.Helper()
	w := packed(z)
	size := floats.Norm(w, 2)
	if _, err := p.Prox(w, w, 1); err != nil {
		t.Fatal(err)
	}
	want, _ := testenv.ClipSpectrum(t, z, 0)
	return floats.Distance(w, packed(want), 2) / size
}

func newPSD(t *testing.T, backend linalg.Backend, n int) *kernels.PSD {
	t.Helper()
	p, err := kernels.NewPSD(n, backend)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

var shifts = []float64{-4, -1, 0, 1, 4}

func TestPSDIsExactByDefault(t *testing.T) {
	testenv.EachBackend(t, func(t *testing.T, backend linalg.Backend) {
		for _, n := range []int{1, 2, 7, 70, 270} {
			p := newPSD(t, backend, n)
			for _, shift := range shifts {
				if got := psdError(t, p, shifted(n, shift, 0)); !(got < 1e-13) || !p.Exact() {
					t.Errorf("order %d, shift %v: error %g, exact %v", n, shift, got, p.Exact())
				}
			}
		}
	})
}

func TestPSDApproximatesToSecondOrder(t *testing.T) {
	testenv.EachBackend(t, func(t *testing.T, backend linalg.Backend) {
		for _, shift := range shifts {
			p := newPSD(t, backend, 61)
			p.Allow(math.Inf(1))
			if got := psdError(t, p, shifted(61, shift, 0)); !(got < 1e-5) || p.Exact() {
				t.Errorf("shift %v, single precision: error %g, exact %v", shift, got, p.Exact())
			}
			p.Allow(0)
			if got := psdError(t, p, shifted(61, shift, 0)); !(got < 1e-13) || !p.Exact() || !p.Jumped() {
				t.Errorf("shift %v, exact on demand: error %g", shift, got)
			}
			for _, size := range []float64{1e-3, 1e-5} {
				p.Allow(1)
				if got := psdError(t, p, shifted(61, shift, size)); !(got < 3*size*size) || p.Exact() || p.Jumped() {
					t.Errorf("shift %v, tangent at %g: error %g, exact %v", shift, size, got, p.Exact())
				}
			}
			p.Allow(1e-3)
			if got := psdError(t, p, shifted(61, shift, 0.5)); !(got < 1e-5) || !p.Jumped() {
				t.Errorf("shift %v, far from the tangent: error %g", shift, got)
			}
		}
	})
}

func TestPSDRefusesNaN(t *testing.T) {
	testenv.EachBackend(t, func(t *testing.T, backend linalg.Backend) {
		for _, step := range []float64{0, 1} {
			p, w := newPSD(t, backend, 2), []float64{1, math.NaN(), 1}
			p.Allow(step)
			if _, err := p.Prox(slices.Clone(w), w, 1); !errors.Is(err, linalg.ErrNotFinite) {
				t.Errorf("step %v: got %v", step, err)
			}
		}
	})
}
