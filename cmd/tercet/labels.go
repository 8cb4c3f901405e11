package main

import (
	"fmt"
	"slices"
)

// matchLabels returns, for each of the wanted labels, its place among those that
// another file has. It returns nil where the order is to be taken as it stands:
// if the lists are the same, or either is missing.
func matchLabels(want, have []string) ([]int, error) {
	if want == nil || have == nil || slices.Equal(want, have) {
		return nil, nil
	}
	places := make(map[string]int, len(have))
	for k, label := range have {
		places[label] = k
	}
	order := make([]int, len(want))
	for k, label := range want {
		place, ok := places[label]
		switch {
		case !ok:
			return nil, fmt.Errorf("the label %q is missing", label)
		case place < 0:
			return nil, fmt.Errorf("the label %q is repeated, so the order must be the same", label)
		}
		order[k], places[label] = place, -1
	}
	return order, nil
}
