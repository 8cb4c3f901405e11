//go:build mpi

package cluster

import (
	"context"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/problems/nearest"
)

var tight = nearest.Settings{Settings: ifdr.Settings{Tolerance: 1e-9}}

// agree compares a solve on all ranks with the same solve on one process.
func (r rank) agree(what string, m *Matrix, got, want nearest.Result) {
	r.Helper()
	const tol = 1e-6
	r.same(what, r.whole(m), want.X, tol)
	if got.Status != ifdr.Converged || !got.Feasible || got.Asymmetry != want.Asymmetry ||
		!(math.Abs(got.Distance-want.Distance) <= tol && math.Abs(got.LowerBound-want.LowerBound) <= tol) {
		got.State, want.State = ifdr.State{}, ifdr.State{}
		r.Errorf("%s of order %d: got %+v, want %+v", what, m.Order(), got, want)
	}
}

func TestDNNMatchesOneProcess(t *testing.T) {
	onRanks(t, everyGrid, func(r rank) {
		for _, c := range []struct {
			n      int
			method ifdr.Method
		}{{1, ifdr.Auto}, {3, ifdr.Auto}, {5, ifdr.IFDRR}, {6, ifdr.IFDR}, {7, ifdr.TOSM}, {22, ifdr.Auto}} {
			z, s := unsymmetric(c.n), tight
			s.Method = c.method
			want, err := nearest.DNN(t.Context(), z, s)
			r.check(err)
			m := r.spread(z)
			got, err := DNN(t.Context(), m, s)
			r.check(err)
			r.agree(fmt.Sprint("the DNN matrix by ", c.method), m, got, want)
		}
	})
}

func TestCorrelationMatchesOneProcess(t *testing.T) {
	onRanks(t, twoGrids, func(r rank) {
		for _, n := range []int{3, 14} {
			z, mask, weights := unsymmetric(n), mat.NewDense(n, n, nil), make([]float64, n)
			mask.Set(n-1, 1, 1) // which one rank holds
			for i := range weights {
				weights[i] = float64(1 + i%3)
			}
			for k, model := range []nearest.CorrelationModel{{}, {MinEigenvalue: 0.1, Weights: weights}, {Fixed: mask}} {
				want, err := nearest.Correlation(t.Context(), z, model, tight)
				r.check(err)
				var fixed *Matrix
				if model.Fixed != nil {
					fixed, model.Fixed = r.spread(mask), nil
				}
				m := r.spread(z)
				got, err := Correlation(t.Context(), m, fixed, model, tight)
				r.check(err)
				r.agree(fmt.Sprint("correlation model ", k), m, got, want)
			}
		}
	})
}

func TestImpossibleFixedEntriesAreInfeasible(t *testing.T) {
	onRanks(t, oneGrid, func(r rank) {
		z := mat.NewDense(9, 9, nil)
		z.Set(0, 4, 1.8) // halved by symmetrising
		z.Set(4, 8, 1.8)
		z.Set(0, 8, -1.8)
		got, err := Correlation(t.Context(), r.spread(z), r.spread(z), nearest.CorrelationModel{}, nearest.Settings{})
		if r.check(err); got.Status != ifdr.Infeasible {
			r.Errorf("the status is %v", got.Status)
		}
	})
}

func TestOneRankStopsThemAll(t *testing.T) {
	onRanks(t, oneGrid, func(r rank) {
		z, s, last := symmetricPart(unsymmetric(22)), tight, r.Rank() == r.all.size-1
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		s.Callback = func(it *ifdr.Iterate) {
			if last && it.Iteration == 3 {
				cancel()
			}
		}
		m := r.spread(z)
		got, err := DNN(ctx, m, s)
		if r.check(err); got.Status != ifdr.Interrupted || got.Iterations != 3 {
			r.Errorf("stopped with %v after %d iterations", got.Status, got.Iterations)
		}
		x := r.whole(m)
		r.same("the PSD part of an early answer", positivePart(x), x, 1e-13)
		var gap mat.Dense
		if gap.Sub(x, z); mat.Min(x) < 0 || math.Abs(gap.Norm(2)-got.Distance) > 1e-12 {
			r.Errorf("the least entry is %v, and the distance %v is reported as %v", mat.Min(x), gap.Norm(2), got.Distance)
		}

		if s.Start = got.State; last {
			s.Start.W[0] = math.NaN()
		}
		_, err = DNN(t.Context(), r.spread(z), s)
		r.refuses(err, "the start")
	})
}
