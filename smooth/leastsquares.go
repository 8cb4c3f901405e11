package smooth

import (
	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/ifdr"
)

// LeastSquares is ½‖Ax − b‖².
func LeastSquares(a Matrix, b []float64) ifdr.Smooth {
	return newFit("LeastSquares", a, "b", b, 1, func(z, b []float64) float64 {
		floats.Sub(z, b)
		return floats.Dot(z, z) / 2
	})
}
