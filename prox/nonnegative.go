package prox

import (
	"math"

	"github.com/tercet-go/tercet/ifdr"
)

// Nonnegative is the set {x : xᵢ ≥ 0}.
func Nonnegative() ifdr.Function { return box("Nonnegative", 0, math.Inf(1)) }
