package prox

import (
	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/linalg"
)

// Nuclear is weight·Σσᵢ(X), the sum of the singular values of a rows × cols matrix.
func Nuclear(rows, cols int, weight float64, backend linalg.Backend) ifdr.Function {
	return ofSingularValues("Nuclear", rows, cols, backend, L1(weight))
}
