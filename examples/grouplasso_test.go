package examples_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/prox"
	"github.com/tercet-go/tercet/smooth"
)

// Each group shares a variable with the next, so every other group is disjoint.
var (
	evenGroups = [][]int{{0, 1, 2}, {4, 5, 6}}
	oddGroups  = [][]int{{2, 3, 4}, {6, 7, 8}}
)

// groupLasso minimises the logistic loss plus λ times the norm of each group.
func groupLasso(a *mat.Dense, labels []float64, lambda float64) []float64 {
	return solve(ifdr.Problem{
		Size: 9,
		F:    prox.GroupLasso(lambda, evenGroups),
		G:    prox.GroupLasso(lambda, oddGroups),
		H:    smooth.Logistic(a, labels),
	}).X
}

func classification() (*mat.Dense, []float64) {
	a, labels := regression(200, []float64{2, -2, 1, 1, 0, 0, 0, 0, 0}, 1)
	for i, score := range labels {
		labels[i] = math.Copysign(1, score)
	}
	return a, labels
}

func Example_overlappingGroupLasso() {
	a, labels := classification()
	for j, weight := range groupLasso(a, labels, 10) {
		if math.Abs(weight) > 1e-6 {
			fmt.Printf("feature %d: %.3f\n", j, weight)
		}
	}
	// Output:
	// feature 0: 1.462
	// feature 1: -1.366
	// feature 2: 0.609
	// feature 3: 0.592
}

// TestGroupLassoAgainstReweighting minimises a quadratic that lies above the
// objective and touches it at x, again and again.
func TestGroupLassoAgainstReweighting(t *testing.T) {
	const lambda = 10
	a, labels := classification()
	var curvature mat.Dense
	curvature.Mul(a.T(), a)
	curvature.Scale(0.25, &curvature)
	x := mat.NewVecDense(9, slices.Repeat([]float64{1}, 9))
	for range 2000 {
		var rhs mat.VecDense
		rhs.MulVec(&curvature, x)
		for i, y := range labels {
			rhs.AddScaledVec(&rhs, y/(1+math.Exp(y*mat.Dot(a.RowView(i), x))), a.RowView(i))
		}
		system := mat.DenseCopyOf(&curvature)
		for _, group := range slices.Concat(evenGroups, oddGroups) {
			norm := max(mat.Norm(x.SliceVec(group[0], group[2]+1), 2), 1e-10)
			for _, j := range group {
				system.Set(j, j, system.At(j, j)+lambda/norm)
			}
		}
		if err := x.SolveVec(system, &rhs); err != nil {
			t.Fatal(err)
		}
	}
	agree(t, groupLasso(a, labels, lambda), x.RawVector().Data)
}
