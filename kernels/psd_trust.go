package kernels

import (
	"math"
	"os"
	"strconv"
)

func Knob(name string, d float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv(name), 64); err == nil {
		return v
	}
	return d
}

var Counts [3]int
var Last byte

var (
	firstCurvature = Knob("C0", 1)
	relax          = Knob("RELAX", 0.5)
	jumpLimit      = Knob("JUMP", 1)
)

// route is a way to evaluate the PSD part, from the cheapest to the dearest.
type route int

const (
	byTangent route = iota
	inSingle
	inDouble
)

// singleError, times ‖W‖, is the error of a decomposition in single precision.
const singleError = 1e-6

// trust decides when the tangent is good enough. It takes the tangent's error
// to be curvature·‖Δ‖²/‖W‖, and accepts an error below the solver's step. The
// curvature is learnt: if a decomposition makes the step jump, it was too low.
type trust struct {
	step      float64 // the solver's latest
	curvature float64 // zero while there is no tangent
	baseError float64 // of the value at the tangent's point
	stale     float64 // how far that point is from where the basis was computed

	// What the last decomposition replaced, until the next step judges it.
	replacedStep, replacedError float64
	used                        bool
}

func (t *trust) allow(step float64) {
	if math.IsInf(step, 1) { // a new solve
		*t = trust{}
	}
	if t.replacedError > 0 && step > 0 {
		if step > jumpLimit*t.replacedStep {
			t.curvature = max(t.curvature, step/t.replacedError)
		} else {
			t.curvature *= relax
		}
	}
	t.step, t.replacedError = step, 0
}

func (t *trust) choose(size, moved float64) route {
	r := t.choose1(size, moved)
	Counts[r]++
	Last = "tSD"[r]
	return r
}

func (t *trust) choose1(size, moved float64) route {
	if !(size > 1e-12 && size < 1e12) { // out of reach of single precision
		t.curvature = 0
		return inDouble
	}
	bend := moved * (moved + t.stale) / size
	if t.curvature > 0 && t.curvature*bend+t.baseError+singleError*moved <= t.step {
		t.used = true
		return byTangent
	}
	if t.curvature == 0 {
		t.curvature = firstCurvature
	} else if t.used && t.curvature*bend > t.baseError {
		t.replacedStep, t.replacedError = t.step, bend
	}
	t.stale, t.used = 0, false
	if t.step > 30*singleError*size {
		t.baseError = singleError * size / 4
		return inSingle
	}
	t.baseError = 0
	return inDouble
}

// keepBasis notes an exact evaluation that moved the tangent's point alone.
func (t *trust) keepBasis(moved float64) {
	Counts[2]++
	Last = 'X'
	t.baseError, t.stale = 0, t.stale+moved
}
