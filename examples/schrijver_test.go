package examples_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/internal/testenv"
	"github.com/tercet-go/tercet/linalg"
	"github.com/tercet-go/tercet/prox"
	"github.com/tercet-go/tercet/smooth"
)

// schrijver bounds the size of a stable set in a graph of n vertices. It
// maximises ΣXᵢⱼ over the doubly nonnegative X of trace 1 that vanish on the edges.
func schrijver(n int, edges [][2]int, backend linalg.Backend) float64 {
	upper := slices.Repeat([]float64{math.Inf(1)}, n*n)
	for _, e := range edges {
		upper[e[0]*n+e[1]], upper[e[1]*n+e[0]] = 0, 0
	}
	return -solve(ifdr.Problem{
		Size: n * n,
		F:    prox.Bounds(make([]float64, n*n), upper),
		G:    prox.PSDTrace(n, 1, backend),
		H:    smooth.Linear(slices.Repeat([]float64{-1}, n*n)),
	}).Objective
}

func cycle(n int) (edges [][2]int) {
	for i := range n {
		edges = append(edges, [2]int{i, (i + 1) % n})
	}
	return edges
}

func petersen() [][2]int {
	edges := cycle(5)
	for i := range 5 {
		edges = append(edges, [2]int{i, 5 + i}, [2]int{5 + i, 5 + (i+2)%5})
	}
	return edges
}

func Example_schrijverBound() {
	fmt.Printf("5-cycle:  %.6f\n", schrijver(5, cycle(5), linalg.Default()))
	fmt.Printf("Petersen: %.6f\n", schrijver(10, petersen(), linalg.Default()))
	// Output:
	// 5-cycle:  2.236068
	// Petersen: 4.000000
}

func TestSchrijverAgainstKnownValues(t *testing.T) {
	testenv.EachBackend(t, func(t *testing.T, backend linalg.Backend) {
		cos := math.Cos(math.Pi / 9) // Lovász's formula for an odd cycle
		got := []float64{schrijver(5, cycle(5), backend), schrijver(10, petersen(), backend), schrijver(9, cycle(9), backend)}
		agree(t, got, []float64{math.Sqrt(5), 4, 9 * cos / (1 + cos)})
	})
}
