package examples_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/prox"
	"github.com/tercet-go/tercet/smooth"
)

// addHalves is the matrix [I I], never formed.
type addHalves int

func (n addHalves) Dims() (rows, cols int)   { return int(n), 2 * int(n) }
func (n addHalves) Apply(dst, x []float64)   { floats.AddTo(dst, x[:n], x[n:]) }
func (n addHalves) Adjoint(dst, y []float64) { copy(dst[:n], y); copy(dst[n:], y) }

// decompose splits a signal into a rising trend in [0, 1] and a few positive
// spikes. It minimises ½‖trend + spikes − signal‖² + λ‖spikes‖₁.
func decompose(signal []float64, lambda float64) (trend, spikes []float64) {
	n := len(signal)
	x := solve(ifdr.Blocks(smooth.LeastSquares(addHalves(n), signal),
		ifdr.Block{Size: n, F: prox.Isotonic(), G: prox.Box(0, 1)},
		ifdr.Block{Size: n, F: prox.L1(lambda), G: prox.Nonnegative()},
	)).X
	return x[:n], x[n:]
}

var spikySignal = []float64{-0.1, 0.2, 2.3, 0.3, 0.5, 0.4, 3.6, 0.8, 0.9, 1.1}

func Example_blocks() {
	trend, spikes := decompose(spikySignal, 0.2)
	fmt.Printf("trend  %.2f\nspikes %.2f\n", trend, spikes)
	// Output:
	// trend  [0.00 0.20 0.47 0.47 0.47 0.47 0.95 0.95 0.95 1.00]
	// spikes [0.00 0.00 1.63 0.00 0.00 0.00 2.45 0.00 0.00 0.00]
}

// TestBlocksAgainstAlternation fits each block in turn, the trend by the
// max-min formula of isotonic regression.
func TestBlocksAgainstAlternation(t *testing.T) {
	const lambda = 0.2
	n := len(spikySignal)
	trend, spikes, rest := make([]float64, n), make([]float64, n), make([]float64, n)
	for range 500 {
		floats.SubTo(rest, spikySignal, spikes)
		for i := range n {
			trend[i] = 0
			for first := range i + 1 {
				least := 1.0
				for last := i; last < n; last++ {
					least = math.Min(least, stat.Mean(rest[first:last+1], nil))
				}
				trend[i] = max(trend[i], least)
			}
			spikes[i] = max(spikySignal[i]-trend[i]-lambda, 0)
		}
	}
	gotTrend, gotSpikes := decompose(spikySignal, lambda)
	agree(t, gotTrend, trend)
	agree(t, gotSpikes, spikes)
}
