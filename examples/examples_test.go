// Package examples_test states whole problems with the library. Each file has
// the model, an example that runs it, and a check by another method.
package examples_test

import (
	"context"
	"log"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/ifdr"
)

// solve returns the result of a solve that converged.
func solve(problem ifdr.Problem) ifdr.Result {
	result, err := ifdr.Solve(context.Background(), problem, ifdr.Settings{Tolerance: 1e-9})
	if err != nil {
		log.Panic(err)
	}
	if result.Status != ifdr.Converged {
		log.Panic(result.Status)
	}
	return result
}

// noise returns standard normal numbers, the same for the same seed.
func noise(seed uint64, n int) []float64 {
	x := make([]float64, n)
	for i, rng := 0, rand.New(rand.NewPCG(seed, 0)); i < n; i++ {
		x[i] = rng.NormFloat64()
	}
	return x
}

// regression returns random features A and the responses A·truth plus noise.
func regression(rows int, truth []float64, sigma float64) (*mat.Dense, []float64) {
	a, b := mat.NewDense(rows, len(truth), noise(1, rows*len(truth))), noise(2, rows)
	for i := range b {
		b[i] = floats.Dot(a.RawRowView(i), truth) + sigma*b[i]
	}
	return a, b
}

func agree(t *testing.T, got, independent []float64) {
	t.Helper()
	if !floats.EqualApprox(got, independent, 1e-6) {
		t.Errorf("the library gives\n%.7f\nand the other method\n%.7f", got, independent)
	}
}
