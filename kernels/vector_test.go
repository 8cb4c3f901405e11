package kernels_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tercet-go/tercet/kernels"
)

func TestVectorPassesMatchPlainLoops(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for n := range 70 { // every remainder of the vector width
		x, y, z := make([]float64, n), make([]float64, n), make([]float64, n)
		a, b := make([]float32, n), make([]float32, n)
		for i := range n {
			x[i], y[i], z[i] = random.NormFloat64(), random.NormFloat64(), random.NormFloat64()
			a[i], b[i] = float32(random.NormFloat64()), float32(random.NormFloat64())
		}
		check := func(name string, got, want float64) {
			if !(math.Abs(got-want) < 1e-12) {
				t.Fatalf("%s, length %d: got %v, want %v", name, n, got, want)
			}
		}
		reflected, moved, added := slices.Clone(z), slices.Clone(x), slices.Clone(x)
		kernels.Reflect(reflected, x, y, reflected, 0.3)
		kernels.Extrapolate(moved, moved, 0.3, y, z)
		kernels.MixedAddScaled(added, 0.3, a)
		positive, narrow := slices.Clone(x), make([]float32, n)
		kernels.Positive(positive, positive)
		kernels.MixedDifference(narrow, 0.3, x, y)
		var ab, ax, squares, negative, overlap float64
		for i := range n {
			check("Reflect", reflected[i], 2*x[i]-y[i]-0.3*z[i])
			check("Extrapolate", moved[i], x[i]+0.3*(y[i]-z[i]))
			check("MixedAddScaled", added[i], x[i]+0.3*float64(a[i]))
			check("Positive", positive[i], max(x[i], 0))
			check("MixedDifference", float64(narrow[i]), float64(float32(0.3*(x[i]-y[i]))))
			negative += math.Pow(min(y[i], 0), 2)
			overlap += math.Pow(x[i]-max(x[i]-max(y[i], 0), 0), 2)
			ab, ax = ab+float64(a[i])*float64(b[i]), ax+float64(a[i])*x[i]
			squares += (x[i] - y[i]) * (x[i] - y[i])
		}
		gotAB, gotAX := kernels.MixedDots(a, b, x)
		check("MixedDots", gotAB, ab)
		check("MixedDots", gotAX, ax)
		gotNegative, gotOverlap := kernels.Complementarity(x, y)
		check("Complementarity", gotNegative, negative)
		check("Complementarity", gotOverlap, overlap)
		check("SquaredDistance", kernels.SquaredDistance(x, y), squares)
	}
}

func TestPositiveKeepsNaNAndDropsTheSignOfZero(t *testing.T) {
	x := slices.Repeat([]float64{math.NaN(), math.Copysign(0, -1)}, 5)
	kernels.Positive(x, x)
	for i := 0; i < len(x); i += 2 {
		if !math.IsNaN(x[i]) || math.Signbit(x[i+1]) {
			t.Fatalf("got %v", x)
		}
	}
}
