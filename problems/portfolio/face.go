package portfolio

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// face minimises the risk over the free weights, with the others held at their
// bounds. It keeps a Cholesky factor of Q on the free assets as they come and
// go. A small ridge makes that exist when Q is singular, and since the ridge
// only damps a step, repeating the step removes its effect.
type face struct {
	q      *quadratic
	free   []int
	factor triangle
	ridge  float64 // as a multiple of slack

	step, ones, tilt []float64
}

// The ridge is the larger one only if Q is as indefinite as is accepted.
const lightRidge, heavyRidge = 0.01, 4

func (f *face) ridgeOf(i int) float64 {
	return f.ridge * slack(f.q.deviation[i]*f.q.deviation[i], f.q.trace)
}

// refactor makes the factor anew, and reports whether that was possible.
func (f *face) refactor() bool {
	k, t := len(f.free), &f.factor
	if k > f.q.faceLimit() {
		return false
	}
	if k > t.stride {
		t.stride = min(k+k/4+8, f.q.faceLimit())
		t.data = make([]float64, t.stride*t.stride)
	}
	t.n = k
	for {
		for at, i := range f.free {
			f.q.entries(t.row(at), i, f.free[at:])
			t.row(at)[0] += f.ridgeOf(i)
		}
		if ok := t.factorize(); ok || f.ridge == heavyRidge {
			return ok
		}
		f.ridge = heavyRidge
	}
}

// worthUpdating reports whether that many updates cost less than a new factor.
// Large factors are made by matrix products, which are far faster per flop.
func (f *face) worthUpdating(changes int) bool { return changes <= 2+min(len(f.free)/6, 20) }

// add frees the given assets.
func (f *face) add(assets []int) bool {
	update := f.worthUpdating(len(assets)) && len(f.free)+len(assets) <= f.factor.stride
	for _, i := range assets {
		f.free = append(f.free, i)
		if update {
			column := f.step[:len(f.free)]
			f.q.entries(column, i, f.free)
			column[len(column)-1] += f.ridgeOf(i)
			update = f.factor.grow(column)
		}
	}
	return update || f.refactor()
}

// drop holds the assets at the given ascending positions of free.
func (f *face) drop(positions []int) bool {
	update := f.worthUpdating(len(positions))
	for _, at := range slices.Backward(positions) {
		f.free = slices.Delete(f.free, at, at+1)
		if update {
			f.factor.remove(at)
		}
	}
	return update || f.refactor()
}

// prices are the multipliers of the budget and of the target.
type prices struct{ budget, target float64 }

// reduced is what more of an asset would add to the risk, net of the prices.
func (p prices) reduced(slope, surplus float64) float64 { return slope - p.budget - p.target*surplus }

// solve sets f.step to the move of the free weights that minimises the risk,
// makes them sum to 1 and, if tight, meets the target exactly. It corrects the
// prices rather than replace them, so that each call refines the last.
func (f *face) solve(w, slope, surplus []float64, tight bool, p *prices) []float64 {
	k := len(f.free)
	step, ones, tilt := f.step[:k], f.ones[:k], f.tilt[:k]
	if !tight {
		p.target = 0
	}
	level := surplus[f.free[0]]
	for at, i := range f.free {
		step[at], ones[at], tilt[at] = -p.reduced(slope[i], surplus[i]), 1, surplus[i]-level
	}
	// In the variables R·step the minimum is a projection on one or two planes.
	f.factor.forward(step)
	f.factor.forward(ones)
	missing, square := 1-floats.SumCompensated(w), floats.Dot(ones, ones)
	// Near a singular Q these vectors are long and nearly parallel, so every
	// projection is made twice: the second removes the rounding of the first.
	if tight {
		f.factor.forward(tilt)
		for range 2 {
			along := floats.Dot(ones, tilt) / square
			floats.AddScaled(tilt, -along, ones)
			level += along
		}
	}
	short := -floats.Dot(surplus, w) - level*missing
	for range 2 {
		change := (missing - floats.Dot(ones, step)) / square
		floats.AddScaled(step, change, ones)
		p.budget += change
		if tight {
			change = (short - floats.Dot(tilt, step)) / floats.Dot(tilt, tilt)
			floats.AddScaled(step, change, tilt)
			p.target += change
			p.budget -= level * change
		}
	}
	f.factor.backward(step)
	return step
}
