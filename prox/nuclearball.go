package prox

import (
	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/linalg"
)

// NuclearBall is the set {X : Σσᵢ(X) ≤ radius} of rows × cols matrices.
func NuclearBall(rows, cols int, radius float64, backend linalg.Backend) ifdr.Function {
	return ofSingularValues("NuclearBall", rows, cols, backend, L1Ball(radius))
}
