package prox

import (
	"cmp"
	"fmt"
	"slices"
	"sort"

	"github.com/tercet-go/tercet/ifdr"
)

// CappedSimplex is the set {x : 0 ≤ xᵢ ≤ limit, Σxᵢ = total}. With n variables,
// n·limit must reach the total. The limit may be +Inf.
func CappedSimplex(total, limit float64) ifdr.Function {
	if limit >= total {
		return simplex("CappedSimplex", total)
	}
	var work buffer[float64]
	return &term{
		name: "CappedSimplex", minSize: 1, indicator: true,
		err:   cmp.Or(nonnegative("the total", total), nonnegative("the limit", limit)),
		value: func(x []float64) float64 { return zeroIf(inSimplex(x, total, limit)) },
		prox: func(dst, x []float64, _ float64) (float64, error) {
			switch most := float64(len(x)) * limit; {
			case most > total:
				projectCapped(dst, x, work.take(len(x)), total, limit)
			case atMost(total, most, 1):
				fill(dst, limit)
			default:
				return 0, fmt.Errorf("the set is empty: %d entries of at most %v cannot sum to %v", len(x), limit, total)
			}
			return 0, nil
		},
	}
}

// projectCapped sets dstᵢ = clamp(xᵢ − pivot + t, 0, limit). The pivot is the
// largest entry that cannot be filled to the limit, which puts t in [0, limit]
// however far away x is. There the sum is linear in t between n knots.
func projectCapped(dst, x, knots []float64, total, limit float64) {
	n := len(x)
	copy(knots, x)
	slices.Sort(knots)
	pivot := knots[max(n-1-int(total/limit), 0)]
	for i, v := range knots {
		if v < pivot {
			knots[i] = min(pivot-v, limit) // where the entry leaves zero
		} else {
			knots[i] = max(limit-(v-pivot), 0) // where it reaches the limit
		}
	}
	slices.Sort(knots)
	sum := func(t float64) (s float64) {
		for _, v := range x {
			s += clamp(v-pivot+t, 0, limit)
		}
		return s
	}
	k := sort.Search(n-1, func(i int) bool { return sum(knots[i]) > total })
	var t float64
	if k > 0 {
		t = knots[k-1]
	}
	if from, to := sum(t), sum(knots[k]); from < total && from < to {
		t += (knots[k] - t) * ((total - from) / (to - from))
	}
	for i, v := range x {
		dst[i] = clamp(v-pivot+t, 0, limit)
	}
}
