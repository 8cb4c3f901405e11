package prox

import (
	"cmp"
	"slices"

	"github.com/tercet-go/tercet/ifdr"
)

// GroupLasso is weight·Σ‖x_g‖₂ over groups g of indices, which count from 0.
// Variables in no group are free. Groups must not overlap: where they do, split
// them into families that do not, and add the families with [Sum].
func GroupLasso(weight float64, groups [][]int) ifdr.Function {
	blocks, norm := make([]Block, len(groups)), L2(weight)
	for i, group := range groups {
		blocks[i] = Block{len(group), norm}
	}
	t := selection("GroupLasso", separable(blocks), slices.Concat(groups...))
	t.err, t.indicator = cmp.Or(nonnegative("the weight", weight), t.err), false
	return t
}
