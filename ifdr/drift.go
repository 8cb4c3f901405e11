package ifdr

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/kernels"
)

// drift looks for proof that a problem has no solution. Then y − x tends to a
// nonzero vector and w drifts along it. A slow problem can look the same, so a
// steady step only prompts the search: the verdict needs a certificate.
type drift struct {
	due        int
	step       float64
	a, b, c, d []float64
}

// horizon, times the size of the iterates, is the distance within which a
// certificate must rule out every solution.
const horizon = 1e8

func (d *drift) reset() { d.due, d.step = patience, math.Inf(1) }

func (d *drift) examine(s *Solver) Status {
	it := &s.it
	if s.problem.Solvable || it.Iteration < d.due {
		return 0
	}
	steady := it.Step > d.step/2
	d.due, d.step = it.Iteration+max(patience, it.Iteration/4), it.Step
	if !steady {
		return 0
	}
	if d.a == nil {
		d.a, d.b, d.c, d.d = s.vector(), s.vector(), s.vector(), s.vector()
	}
	s.allow(0)
	size := math.Sqrt(max(s.dot(it.X, it.X), s.dot(it.Y, it.Y)))
	for _, reach := range [...]float64{1e3, 1e8, 1e12} {
		if d.separation(s, reach) > horizon*size {
			return Infeasible
		}
	}
	if d.recedes(s, horizon*size/it.Step) {
		return Diverged
	}
	return 0
}

func (s *Solver) dot(x, y []float64) float64 { return s.sum(floats.Dot(x, y)) }

// separation returns a radius about x that holds no point of both domains.
//
// Projecting a far point onto the domain of g gives a point p and a normal m
// with ⟨m, z − p⟩ ≤ 0 on that domain; f gives q and n. A common point z then
// has ⟨m + n, z − x⟩ ≤ ⟨m, p − x⟩ + ⟨n, q − x⟩, as in Farkas' lemma. Each round
// aims at the opposite of the last normal, which makes m + n small.
func (d *drift) separation(s *Solver, reach float64) float64 {
	it := &s.it
	m, n, point := d.a, d.b, d.c
	floats.SubTo(n, it.X, it.Y)
	// support sets normal from the opposite of aim, and returns ⟨normal, point − x⟩.
	support := func(term Operator, from, aim, normal []float64) float64 {
		floats.AddScaledTo(normal, from, -reach, aim)
		// With so small a step the proximal point is the projection on the domain.
		if _, err := term.Prox(point, normal, it.Gamma*epsilon); err != nil {
			return math.NaN()
		}
		floats.Sub(normal, point)
		floats.Scale(1/reach, normal)
		floats.Sub(point, it.X)
		rounding := 100 * epsilon * reach * it.Step * it.Step
		return s.dot(normal, point) + rounding
	}
	var radius float64
	for range 10 {
		s.evaluations++
		gap := -support(s.problem.G, it.X, n, m) - support(s.problem.F, it.Y, m, n)
		floats.AddTo(point, m, n)
		next := gap / (math.Sqrt(s.dot(point, point)) + epsilon*it.Step)
		if !(next > 1.5*radius) {
			break
		}
		radius = next
	}
	return radius
}

// recedes reports whether x is still heading the same way, t steps ahead. The
// step is a monotone function of w, so no solution lies before that point.
func (d *drift) recedes(s *Solver, t float64) bool {
	it, p := &s.it, &s.problem
	w, x, y, heading := d.a, d.b, d.c, d.d
	if !(t < 1e12) { // the step would be lost in the rounding of w
		return false
	}
	floats.SubTo(heading, it.Y, it.X)
	floats.AddScaledTo(w, it.W, t, heading)
	s.evaluations++
	_, errG := p.G.Prox(x, w, it.Gamma)
	_, errH := p.H.Gradient(y, x)
	kernels.Reflect(y, x, w, y, it.Gamma)
	_, errF := p.F.Prox(y, y, it.Gamma)
	if errG != nil || errH != nil || errF != nil {
		return false
	}
	floats.Sub(y, x)
	floats.Sub(x, it.X)
	square := it.Step * it.Step
	ahead := s.dot(y, heading)
	return s.dot(x, heading) > t*square/2 && ahead > square/2 && ahead*ahead > 0.99*square*s.dot(y, y)
}
