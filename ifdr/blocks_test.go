package ifdr_test

import (
	"math"
	"testing"

	"github.com/tercet-go/tercet/ifdr"
)

func TestBlocksMatchAlgorithm3(t *testing.T) {
	p := newPaper(nil, nil)
	blocks := []ifdr.Block{{Size: 2, F: l1(0.7), G: orthant}, {Size: 1, G: pull(2)}, {Size: 3, F: ball(0.3, 0, 0, 1)}}
	inTurn := func(term func(ifdr.Block) ifdr.Operator) ifdr.Resolvent {
		return func(dst, x []float64, gamma float64) error {
			copy(dst, x)
			for _, b := range blocks {
				if term(b) != nil {
					copy(dst, proxOf(term(b), dst[:b.Size], gamma))
				}
				dst = dst[b.Size:]
			}
			return nil
		}
	}
	p.F = inTurn(func(b ifdr.Block) ifdr.Operator { return b.F })
	p.G = inTurn(func(b ifdr.Block) ifdr.Operator { return b.G })
	want := p.ifdr(ifdr.Constant(0.1), ifdr.Constant(1))
	p.Problem = ifdr.Blocks(p.H, blocks...)
	p.compare(t, ifdr.Settings{Method: ifdr.IFDR, Tau: ifdr.Constant(0.1)}, want)
}

func TestBlocksKnowTheirValues(t *testing.T) {
	problem := ifdr.Blocks(nil, ifdr.Block{Size: 1, F: l1(2), G: orthant}, ifdr.Block{Size: 2, F: orthant})
	f, g := problem.F.(ifdr.Function), problem.G.(ifdr.Function)
	if f.IsIndicator() || !g.IsIndicator() {
		t.Errorf("f is an indicator: %v; g is: %v", f.IsIndicator(), g.IsIndicator())
	}
	if x := []float64{-3, 1, 1}; f.Value(x) != 6 || !math.IsInf(g.Value(x), 1) {
		t.Errorf("f = %v and g = %v, want 6 and +Inf", f.Value(x), g.Value(x))
	}
}

func TestBadBlocks(t *testing.T) {
	resized := ifdr.Blocks(nil, ifdr.Block{Size: 2})
	resized.Size = 3
	for text, problem := range map[string]ifdr.Problem{
		"Problem.Size":      ifdr.Blocks(nil),
		"block 1 is -1":     ifdr.Blocks(nil, ifdr.Block{Size: 3}, ifdr.Block{Size: -1}),
		"and the problem 3": resized,
	} {
		_, err := ifdr.Solve(t.Context(), problem, ifdr.Settings{})
		wantError(t, err, text)
	}
}
