package completion

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Ratings keep within these magnitudes, so that their squares are numbers.
const smallest, largest = 1e-100, 1e100

// maxEntries is what BLAS can index with 32-bit integers.
const maxEntries = math.MaxInt32

// distinct checks the problem, and returns the ratings that count, in the order
// in which the matrix is stored.
func (p Problem) distinct() ([]Rating, error) {
	switch {
	case len(p.Ratings) == 0:
		return nil, errors.New("completion: there are no ratings")
	case p.Rows < 1 || p.Cols < 1:
		return nil, fmt.Errorf("completion: the shape %d × %d is not positive", p.Rows, p.Cols)
	case p.Rows > maxEntries/p.Cols:
		return nil, fmt.Errorf("completion: a %d × %d matrix has more than %d entries", p.Rows, p.Cols, maxEntries)
	}
	var size float64
	for k, r := range p.Ratings {
		if r.Row < 0 || r.Row >= p.Rows || r.Col < 0 || r.Col >= p.Cols {
			return nil, fmt.Errorf("completion: Ratings[%d] is at (%d, %d), outside the %d × %d matrix", k, r.Row, r.Col, p.Rows, p.Cols)
		}
		if size = max(size, math.Abs(r.Value)); !(size <= largest) {
			return nil, fmt.Errorf("completion: the rating in row %d, column %d is %v, not a number within ±%g", r.Row+1, r.Col+1, r.Value, largest)
		}
	}
	if size > 0 && size < smallest {
		return nil, fmt.Errorf("completion: no rating exceeds %g in size: scale them up", smallest)
	}
	sorted := slices.Clone(p.Ratings)
	slices.Reverse(sorted) // CompactFunc keeps the first of a run
	slices.SortStableFunc(sorted, byPosition)
	return slices.CompactFunc(sorted, func(a, b Rating) bool { return byPosition(a, b) == 0 }), nil
}

func byPosition(a, b Rating) int {
	if a.Row != b.Row {
		return cmp.Compare(a.Row, b.Row)
	}
	return cmp.Compare(a.Col, b.Col)
}

// interval is the range allowed for an entry.
type interval struct{ lo, hi float64 }

func (b interval) clamp(x float64) float64 {
	if x < b.lo {
		return b.lo
	}
	if x > b.hi {
		return b.hi
	}
	return x
}

func (b interval) minus(x float64) interval { return interval{b.lo - x, b.hi - x} }

func boundsFor(ratings []Rating, lo, hi *float64) (interval, error) {
	b := interval{math.Inf(1), math.Inf(-1)}
	for _, r := range ratings {
		b = interval{min(b.lo, r.Value), max(b.hi, r.Value)}
	}
	if lo != nil {
		b.lo = *lo
	}
	if hi != nil {
		b.hi = *hi
	}
	if !(b.lo <= b.hi && b.lo <= largest && b.hi >= -largest) {
		return b, fmt.Errorf("completion: no entry can lie between the minimum %v and the maximum %v", b.lo, b.hi)
	}
	// No answer comes near these, and the dual bound needs no case for 0·∞.
	const unbounded = 1e150
	return interval{max(b.lo, -unbounded), min(b.hi, unbounded)}, nil
}
