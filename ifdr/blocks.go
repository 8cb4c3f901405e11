package ifdr

import "fmt"

// Block is a run of consecutive variables with nonsmooth terms of its own.
type Block struct {
	// Size is the number of variables in the block.
	Size int
	// F and G see only those variables; nil is the zero function.
	F, G Operator
}

// Blocks returns the problem of the paper's Algorithm 3,
//
//	minimise h(x₁, …, xₘ) + Σ fᵢ(xᵢ) + gᵢ(xᵢ),
//
// whose variable is the blocks laid end to end. Only h, which may be nil, couples them.
func Blocks(h Smooth, blocks ...Block) Problem {
	var f, g blockwise
	size := 0
	for _, b := range blocks {
		f, g = append(f, piece{orZero(b.F), size, size + b.Size}), append(g, piece{orZero(b.G), size, size + b.Size})
		size += b.Size
	}
	return Problem{Size: size, F: f, G: g, H: h}
}

// blockwise is a sum of terms, each on its own range of the variables.
type blockwise []piece

type piece struct {
	term   Operator
	lo, hi int
}

func (b blockwise) Prox(dst, x []float64, gamma float64) (float64, error) {
	if err := b.check(len(x)); err != nil {
		return 0, err
	}
	var total float64
	for i, p := range b {
		value, err := p.term.Prox(dst[p.lo:p.hi], x[p.lo:p.hi], gamma)
		if err != nil {
			return 0, fmt.Errorf("block %d: %w", i, err)
		}
		total += value
	}
	return total, nil
}

func (b blockwise) check(size int) error {
	covered := 0
	for i, p := range b {
		if p.hi <= p.lo {
			return fmt.Errorf("the Size of block %d is %d, not positive", i, p.hi-p.lo)
		}
		covered = p.hi
	}
	if covered != size {
		return fmt.Errorf("the blocks have %d variables and the problem %d", covered, size)
	}
	return nil
}

func (b blockwise) Value(x []float64) float64 {
	var total float64
	for _, p := range b {
		total += valueAt(p.term, x[p.lo:p.hi])
	}
	return total
}

// IsIndicator counts an absent term as the indicator of its whole space.
func (b blockwise) IsIndicator() bool {
	found := false
	for _, p := range b {
		if _, absent := p.term.(zero); absent {
			continue
		}
		if found = isIndicator(p.term); !found {
			return false
		}
	}
	return found
}
