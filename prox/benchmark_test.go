package prox_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/tercet-go/tercet/prox"
)

// The time for each entry stays level where an operator is linear.
func BenchmarkVectorOperators(b *testing.B) {
	for _, s := range []subject{
		{name: "L1", f: prox.L1(1)},
		{name: "Nonnegative", f: prox.Nonnegative()},
		{name: "Simplex", f: prox.Simplex(100)},
		{name: "CappedSimplex", f: prox.CappedSimplex(100, 0.5)},
		{name: "Isotonic", f: prox.Isotonic()},
		{name: "TotalVariation", f: prox.TotalVariation(1)},
	} {
		for _, n := range []int{1000, 1000000} {
			b.Run(fmt.Sprintf("%s/%d", s.name, n), func(b *testing.B) {
				x, dst := gaussian(rand.New(rand.NewPCG(1, 2)), n), make([]float64, n)
				for b.Loop() {
					if _, err := s.f.Prox(dst, x, 1); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(n), "ns/entry")
			})
		}
	}
}
