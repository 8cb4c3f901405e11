package prox

import (
	"cmp"
	"fmt"
	"math"

	"github.com/tercet-go/tercet/ifdr"
)

// term is the one implementation of ifdr.Function. It makes every check, so
// that a formula sees only valid parameters and finite points of its length.
type term struct {
	name string
	err  error // what is wrong with the parameters
	// size is the length of a point, or 0 for any length from minSize up.
	size, minSize int

	prox  func(dst, x []float64, gamma float64) (float64, error)
	value func(x []float64) float64

	indicator bool
	// homogeneous means φ(tx) = tφ(x) for t > 0: the conjugate is an indicator.
	homogeneous bool
	// conjugate makes φ* where it has a closed form.
	conjugate func() ifdr.Function
}

// set completes t as the indicator of a set.
func (t term) set(project func(dst, x []float64), contains func(x []float64) bool) *term {
	t.indicator = true
	t.value = func(x []float64) float64 { return zeroIf(contains(x)) }
	t.prox = func(dst, x []float64, _ float64) (float64, error) {
		project(dst, x)
		return 0, nil
	}
	return &t
}

// penalty completes t as weight·φ, from the operator and the value of φ. The
// step that shrink gets may be 0 or +Inf.
func (t term) penalty(weight float64, shrink func(dst, x []float64, step float64), value func(x []float64) float64) *term {
	t.err = cmp.Or(nonnegative("the weight", weight), t.err)
	t.value = func(x []float64) float64 { return times(weight, value(x)) }
	t.prox = func(dst, x []float64, gamma float64) (float64, error) {
		shrink(dst, x, gamma*weight)
		return t.value(dst), nil
	}
	return &t
}

func (t *term) IsIndicator() bool { return t.indicator }

func (t *term) Value(x []float64) float64 {
	if t.check(x) != nil {
		return math.NaN()
	}
	return t.value(x)
}

func (t *term) Prox(dst, x []float64, gamma float64) (float64, error) {
	value, err := t.checkedProx(dst, x, gamma)
	if err != nil {
		return math.NaN(), fmt.Errorf("prox.%s: %w", t.name, err)
	}
	return value, nil
}

func (t *term) checkedProx(dst, x []float64, gamma float64) (float64, error) {
	if err := cmp.Or(t.check(x), positive("the step γ", gamma)); err != nil {
		return 0, err
	}
	if len(dst) != len(x) {
		return 0, fmt.Errorf("dst has %d entries and x has %d", len(dst), len(x))
	}
	value, err := t.prox(dst, x, gamma)
	if err != nil {
		return 0, err
	}
	return value, finitePoint("the result", dst)
}

func (t *term) check(x []float64) error {
	switch {
	case t.err != nil:
		return t.err
	case t.size > 0 && len(x) != t.size:
		return fmt.Errorf("x has %d entries, not %d", len(x), t.size)
	case len(x) < t.minSize:
		return fmt.Errorf("x has %d entries, and needs at least %d", len(x), t.minSize)
	}
	return finitePoint("x", x)
}

// adopt gives any operator the fields of a term. Nil is the zero function.
func adopt(f ifdr.Operator) *term {
	switch f := f.(type) {
	case nil:
		return term{name: "Zero", homogeneous: true}.set(
			func(dst, x []float64) { copy(dst, x) }, func([]float64) bool { return true })
	case *term:
		return f
	case ifdr.Function:
		return &term{name: fmt.Sprintf("Operator(%T)", f), prox: f.Prox, value: f.Value, indicator: f.IsIndicator()}
	default:
		return &term{name: fmt.Sprintf("Operator(%T)", f), prox: f.Prox, value: unknown}
	}
}

func unknown([]float64) float64 { return math.NaN() }

// zeroIf is the value of an indicator.
func zeroIf(inside bool) float64 {
	if inside {
		return 0
	}
	return math.Inf(1)
}
