package prox

import (
	"math"
	"math/rand/v2"
	"slices"
)

// threshold is the τ at which Σ max(xᵢ − τ, 0) has a given total. It is kept as
// τ = least − share, because τ itself can lose every digit of the total.
type threshold struct {
	least float64 // the least entry above τ
	share float64 // how far above τ it is
}

// excess returns max(v − τ, 0) for an entry v.
func (t threshold) excess(v float64) float64 {
	if v < t.least {
		return 0
	}
	return v - t.least + t.share
}

// findThreshold overwrites x, which is not empty. It is a quickselect, in
// expected linear time, and adds only positive numbers, so nothing cancels.
func findThreshold(x []float64, total float64) threshold {
	least := slices.Max(x)
	x = slices.DeleteFunc(x, func(v float64) bool { return least-v > total })
	var (
		count, mass float64 // of the entries known to be above τ, and Σ (xᵢ − least) over them
		random      rand.PCG
	)
	for len(x) > 0 {
		pivot := x[random.Uint64()%uint64(len(x))]
		above, below := partition(x, pivot)
		next := mass + count*(least-pivot)
		for _, v := range above {
			next += v - pivot
		}
		if next > total {
			x = above
			continue
		}
		least, mass, count = pivot, next, count+float64(len(x)-len(below))
		x = below
	}
	return threshold{least, (total - mass) / count}
}

// partition reorders x, and returns its entries on either side of pivot.
func partition(x []float64, pivot float64) (above, below []float64) {
	lo, hi := 0, len(x)
	for i := 0; i < hi; {
		switch v := x[i]; {
		case v > pivot:
			x[i], x[lo] = x[lo], v
			lo++
			i++
		case v < pivot:
			hi--
			x[i], x[hi] = x[hi], v
		default:
			i++
		}
	}
	return x[:lo], x[hi:]
}

// magnitudeThreshold is findThreshold on the magnitudes of x, which it keeps.
func magnitudeThreshold(work *buffer[float64], x []float64, total float64) threshold {
	magnitudes := work.take(len(x))
	for i, v := range x {
		magnitudes[i] = math.Abs(v)
	}
	return findThreshold(magnitudes, total)
}
