package ifdr

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// vast is a scale from which bounded sets look like points.
const vast = 0x1p130

// slopeStep returns the γ at which a step downhill is as long as the
// constraints are large, or +Inf if they have no size or the objective no slope.
// Where h has no curvature this is the only scale. It overwrites the iterate.
func (s *Solver) slopeStep() float64 {
	p, it := &s.problem, &s.it
	from, point, gradient := it.W, it.X, it.Y
	reach := func(term Operator) float64 {
		project(term, point, from, 1)
		return s.length(point)
	}
	clear(from)
	size := max(reach(p.F), reach(p.G))
	if size < 1/vast { // a penalty moves the origin by a trace
		size = 0
	}
	_, err := p.H.Gradient(gradient, point)
	spoil(gradient, err)
	slope := s.length(gradient)
	switch {
	case slope == 0 && size > 0:
		slope = max(s.secant(p.F, size), s.secant(p.G, size))
	case slope > 0 && size == 0: // the origin is feasible, so see where the domains end
		floats.ScaleTo(from, -vast/slope, gradient)
		for _, length := range [...]float64{reach(p.F), reach(p.G)} {
			if length > 0 && length < vast*epsilon && (size == 0 || length < size) {
				size = length
			}
		}
	}
	if !(size/slope > 0) {
		return math.Inf(1)
	}
	return size / slope
}

// secant returns the slope of a term between two points of its domain that are
// up to size apart, or 0 if its values tell nothing.
func (s *Solver) secant(term Operator, size float64) float64 {
	a, b := s.it.X, s.it.Y
	clear(a)
	atA := s.sum(project(term, a, a, 1))
	for i := range b {
		b[i] = math.Sin(float64(i + 1)) // no likely constraint is normal to this
	}
	floats.Scale(size/s.length(b), b)
	rise := math.Abs(s.sum(project(term, b, b, 1)) - atA)
	if !(rise > 1e-8*math.Abs(atA)) {
		return 0
	}
	return rise / s.length(floats.SubTo(b, b, a))
}

// project sets dst to the point of the term's domain nearest to x, and returns
// its value. That is the proximal point for a step far below the given one.
func project(term Operator, dst, x []float64, gamma float64) float64 {
	value, err := term.Prox(dst, x, gamma/vast/vast)
	spoil(dst, err)
	return value
}

// spoil fills the result of a failed probe with NaN. A term may refuse an
// extreme argument; the probe then proves nothing, on every process alike.
func spoil(result []float64, err error) {
	if err != nil {
		floats.AddConst(math.NaN(), result)
	}
}

func (s *Solver) dot(x, y []float64) float64 { return s.sum(floats.Dot(x, y)) }

// length is the norm of a vector that may be spread over processes.
func (s *Solver) length(x []float64) float64 {
	if s.problem.Reduce == nil {
		return norm(x)
	}
	return math.Sqrt(s.dot(x, x))
}
