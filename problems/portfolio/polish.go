package portfolio

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// polisher takes a feasible portfolio to an exact optimum by the active-set
// method. Each round minimises the risk over the free weights, and then frees
// those whose bounds have a price of the wrong sign.
//
// Rounds leap at first, which takes a few solves from a good guess but may
// cycle. Once a leap fails to lower the risk they walk, which cannot raise it.
type polisher struct {
	face
	region *region

	w, slope []float64
	risk     float64
	tight    bool // whether the target is held as an equality
	prices   prices

	kept    []float64 // the feasible end of the last round
	isFree  []bool
	chosen  []int
	proceed func() bool // asked before each solve
}

func newPolisher(q *quadratic, r *region, factor triangle) *polisher {
	n := len(r.mean)
	vector := func() []float64 { return make([]float64, n) }
	return &polisher{
		face:   face{q: q, factor: factor, ridge: lightRidge, free: make([]int, 0, n), step: vector(), ones: vector(), tilt: vector()},
		region: r, w: vector(), slope: vector(), isFree: make([]bool, n), chosen: make([]int, 0, n),
	}
}

// run improves the feasible weights in place, for as long as proceed allows,
// and reports whether they are then optimal to rounding.
func (p *polisher) run(weights []float64, proceed func() bool) bool {
	p.kept, p.proceed = weights, proceed
	if !p.begin() {
		return false
	}
	leaping, last, refinements := true, math.Inf(1), 0
	for {
		if leaping && (!p.leap() || p.risk >= last) {
			if leaping = false; !p.begin() {
				return false
			}
		}
		if !leaping && !p.walk() {
			return false
		}
		feasible := p.region.shortfall(p.w) == 0 && math.Abs(floats.SumCompensated(p.w)-1) < 64*epsilon
		if feasible {
			copy(p.kept, p.w)
		}
		// Freeing one weight at a time is the way out of a degenerate vertex.
		singly := p.risk >= last
		last = p.risk
		assets, stationary := p.price(singly)
		switch {
		case feasible && p.riskless():
			return true
		case len(assets) > 0:
			if !p.add(assets) {
				return false
			}
		case p.tight && p.prices.target < 0:
			p.tight = false
		case feasible && stationary && refinements > 0, refinements == 4:
			return feasible && stationary
		default:
			leaping = false
			refinements++
		}
	}
}

// begin starts from the kept weights, with the bounds that they lie on.
func (p *polisher) begin() bool {
	copy(p.w, p.kept)
	p.risk = p.q.evaluate(p.slope, p.w)
	p.free = p.free[:0]
	for i, v := range p.w {
		if p.region.side(v) == 0 {
			p.free = append(p.free, i)
		}
	}
	if len(p.free) == 0 { // the budget needs a weight to act on: the first that would leave its cap
		dearest := floats.MaxIdx(p.w)
		for i, v := range p.w {
			if v > 0 && p.slope[i] > p.slope[dearest] {
				dearest = i
			}
		}
		p.free = append(p.free, dearest)
	}
	p.prices = prices{}
	p.tight = floats.Dot(p.region.surplus, p.w) < p.region.leeway && p.steerable(-1)
	return p.refactor()
}

// steerable reports whether the free weights, less the one at position skip,
// can change the return while keeping their sum. If not, holding the target as
// well as the budget would make the constraints dependent.
func (p *polisher) steerable(skip int) bool {
	low, high := math.Inf(1), math.Inf(-1)
	for at, i := range p.free {
		if d := p.region.surplus[i]; at != skip {
			low, high = min(low, d), max(high, d)
			if high-low > 8*epsilon*max(high, -low) {
				return true
			}
		}
	}
	return false
}

// leap takes whole steps, each time holding every weight that crossed a bound,
// and reports whether that ended on a feasible point.
func (p *polisher) leap() bool {
	r := p.region
	for len(p.free) > 0 && p.proceed() {
		p.tight = p.tight && p.steerable(-1)
		crossed := p.chosen[:0]
		for at, move := range p.solve(p.w, p.slope, r.surplus, p.tight, &p.prices) {
			i := p.free[at]
			if p.w[i] += move; r.side(p.w[i]) != 0 {
				p.w[i] = min(max(p.w[i], 0), r.cap)
				crossed = append(crossed, at)
			}
		}
		short := !p.tight && r.shortfall(p.w) > 0
		if len(crossed) == 0 && !short {
			p.arrive()
			return true
		}
		if p.tight = p.tight || short; !p.drop(crossed) || short && !p.steerable(-1) {
			return false
		}
		p.q.evaluate(p.slope, p.w)
	}
	return false
}

// walk steps towards the minimum, each time as far as the nearest constraint,
// which it then holds. It reports whether it arrived.
func (p *polisher) walk() bool {
	r := p.region
	for p.proceed() {
		step := p.solve(p.w, p.slope, r.surplus, p.tight, &p.prices)
		length, blocker := p.nearestBound(step)
		var gain float64
		for at, i := range p.free {
			gain += r.surplus[i] * step[at]
		}
		if spare := max(floats.Dot(r.surplus, p.w), 0); !p.tight && spare < -gain*length && p.steerable(-1) {
			length, blocker, p.tight = spare/-gain, -1, true
		} else if blocker < 0 {
			p.move(step, 1)
			p.arrive()
			return true
		}
		p.move(step, length)
		if blocker >= 0 {
			if p.w[p.free[blocker]] = 0; step[blocker] > 0 {
				p.w[p.free[blocker]] = r.cap
			}
			if !p.drop(append(p.chosen[:0], blocker)) {
				return false
			}
		}
		p.q.evaluate(p.slope, p.w)
	}
	return false
}

// nearestBound returns the share of the step that the bounds allow, and the
// position of the weight that limits it, or −1. A weight that the equalities
// already fix moves only by rounding, and so limits nothing.
func (p *polisher) nearestBound(step []float64) (length float64, blocker int) {
	length, blocker = 1, -1
	if len(step) == 1 {
		return length, blocker
	}
	for at, move := range step {
		room := p.w[p.free[at]]
		if move > 0 {
			if room = p.region.cap - room; p.region.cap == 1 {
				continue
			}
		}
		if room < length*math.Abs(move) && (!p.tight || p.steerable(at)) {
			length, blocker = room/math.Abs(move), at
		}
	}
	return length, blocker
}

func (p *polisher) move(step []float64, length float64) {
	for at, i := range p.free {
		p.w[i] = min(max(p.w[i]+length*step[at], 0), p.region.cap)
	}
}

// arrive ends a round.
func (p *polisher) arrive() {
	p.region.tidy(p.w)
	p.risk = p.q.evaluate(p.slope, p.w)
}

// riskless reports whether the risk is zero to rounding, which leaves the
// prices as noise.
func (p *polisher) riskless() bool {
	correlated := floats.Dot(p.q.deviation, p.w)
	return p.risk <= 1e-20*correlated*correlated
}

// price returns the held assets that would lower the risk if freed, or singly
// the best of them, and whether the free ones are at their minimum to rounding.
func (p *polisher) price(singly bool) (assets []int, stationary bool) {
	r, correlated := p.region, floats.Dot(p.q.deviation, p.w)
	rounding := func(i int) float64 {
		return 64 * epsilon * (p.q.deviation[i]*correlated + math.Abs(p.prices.budget) + math.Abs(p.prices.target*r.surplus[i]))
	}
	clear(p.isFree)
	stationary = true
	var noise, best float64
	for _, i := range p.free {
		off := math.Abs(p.prices.reduced(p.slope[i], r.surplus[i]))
		p.isFree[i], noise, stationary = true, max(noise, off), stationary && off <= rounding(i)
	}
	assets = p.chosen[:0]
	room := p.q.faceLimit() - len(p.free)
	for i, v := range p.w {
		gain := float64(r.side(v)) * p.prices.reduced(p.slope[i], r.surplus[i])
		switch {
		case p.isFree[i] || gain <= 2*noise+rounding(i):
		case len(assets) == 0 || !singly && len(assets) < room:
			assets, best = append(assets, i), max(best, gain)
		case gain > best:
			assets[0], best = i, gain
		}
	}
	return assets, stationary
}
