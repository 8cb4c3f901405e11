package completion

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/ifdr"
)

// Result is a completed matrix. Its Objective and Residual are those of X.
type Result struct {
	ifdr.Summary
	// X lies within the bounds, whatever the Status.
	X *mat.Dense
	// LowerBound is proven, up to rounding, not to exceed the least objective.
	LowerBound float64
	// Rho is the ρ in the objective: the one given or chosen, or the one that an
	// unfinished search had reached.
	Rho float64
	// Rank is that of X − B before its entries were clipped to the bounds.
	Rank int
	// Trials are the values of ρ that validation scored, in order.
	Trials []Trial
	// Duplicates counts the ratings that a later one replaced.
	Duplicates int

	biases   biases
	bounds   interval
	rated    []Rating
	rowStart []int
}

// Predict returns the estimate of an entry. A row or column outside the matrix,
// such as -1, stands for a new one, and the estimate then comes from the mean
// rating and the bias of the other.
func (r Result) Predict(row, col int) float64 {
	if rows, cols := r.X.Dims(); row >= 0 && row < rows && col >= 0 && col < cols {
		return r.X.At(row, col)
	}
	return r.bounds.clamp(r.biases.at(row, col))
}

// RMSE returns the root mean square error of Predict, or NaN for no ratings.
func (r Result) RMSE(ratings []Rating) float64 { return rmse(ratings, r.Predict) }

func rmse(ratings []Rating, predict func(row, col int) float64) float64 {
	var sum float64
	for _, r := range ratings {
		e := predict(r.Row, r.Col) - r.Value
		sum += e * e
	}
	return math.Sqrt(sum / float64(len(ratings)))
}

// Top returns the n highest predictions among the entries of a row that have no
// rating, best first. Ties go to the column with the greater bias.
func (r Result) Top(row, n int) []Rating {
	rows, cols := r.X.Dims()
	var rated []Rating
	if row >= 0 && row < rows {
		rated = r.rated[r.rowStart[row]:r.rowStart[row+1]]
	}
	better := func(a, b Rating) int {
		return cmp.Or(cmp.Compare(b.Value, a.Value), cmp.Compare(r.biases.col[b.Col], r.biases.col[a.Col]), a.Col-b.Col)
	}
	var best []Rating
	for col := 0; col < cols && n > 0; col++ {
		if len(rated) > 0 && rated[0].Col == col {
			rated = rated[1:]
			continue
		}
		candidate := Rating{row, col, r.Predict(row, col)}
		if len(best) < n || better(candidate, best[n-1]) < 0 {
			at, _ := slices.BinarySearchFunc(best, candidate, better)
			best = slices.Insert(best[:min(len(best), n-1)], at, candidate)
		}
	}
	return best
}
