package ifdr_test

import (
	"context"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/ifdr"
)

// solveInTwo gives the variables before cut to one goroutine and the rest to
// another, as if they were processes. Only the second has the given context.
func solveInTwo(ctx context.Context, t *testing.T, part func(lo, hi int) ifdr.Problem, cut, size int, settings ifdr.Settings) [2]ifdr.Result {
	t.Helper()
	var results [2]ifdr.Result
	var group sync.WaitGroup
	mail := [2]chan []float64{make(chan []float64, 1), make(chan []float64, 1)}
	contexts := [2]context.Context{t.Context(), ctx}
	for rank, problem := range [2]ifdr.Problem{part(0, cut), part(cut, size)} {
		problem.Reduce = func(sums []float64) {
			mail[1-rank] <- slices.Clone(sums)
			floats.Add(sums, <-mail[rank]) // panics if the other has gone another way
		}
		group.Go(func() {
			defer close(mail[1-rank])
			var err error
			if results[rank], err = ifdr.Solve(contexts[rank], problem, settings); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	if a, b := results[0], results[1]; a.Status != b.Status || a.Evaluations != b.Evaluations || a.Objective != b.Objective {
		t.Errorf("the processes disagree: %+v and %+v", a.Summary, b.Summary)
	}
	return results
}

func TestReduce(t *testing.T) {
	const size = 9
	centre := gaussian(seeded(1), size, 2)
	parts := func(f, g ifdr.Operator, h func(c ...float64) ifdr.Smooth) func(lo, hi int) ifdr.Problem {
		return func(lo, hi int) ifdr.Problem {
			return ifdr.Problem{
				Size: hi - lo, F: f, G: g, H: h(centre[lo:hi]...), Steps: ifdr.Steps{First: 0.3},
				Residual: func(it *ifdr.Iterate) float64 { return it.Step },
			}
		}
	}
	near := func(c ...float64) ifdr.Smooth { return pull(c...) }
	downhill := func(c ...float64) ifdr.Smooth { return linear(c...) }
	eachMethod(t, func(t *testing.T, method ifdr.Method) {
		settings := ifdr.Settings{Method: method, Tolerance: 1e-7}
		for want, part := range map[ifdr.Status]func(lo, hi int) ifdr.Problem{
			ifdr.Converged:  parts(l1(0.3), box(-1, 2), near),
			ifdr.Infeasible: parts(box(3, 4), box(-1, 2), near),
			ifdr.Diverged:   parts(l1(0.1), orthant, downhill),
		} {
			whole := solve(t, part(0, size), settings)
			for _, cut := range []int{0, 4} {
				results := solveInTwo(t.Context(), t, part, cut, size, settings)
				if wantStatus(t, results[0], want); want == ifdr.Converged {
					wantNear(t, slices.Concat(results[0].X, results[1].X), whole.X, 1e-6)
					wantNear(t, []float64{results[0].Objective}, []float64{whole.Objective}, 1e-5)
				}
			}
		}
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		wantStatus(t, solveInTwo(ctx, t, parts(l1(0.3), orthant, near), 4, size, settings)[0], ifdr.Interrupted)
	})
}
