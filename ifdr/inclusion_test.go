package ifdr_test

import (
	"math"
	"testing"

	"github.com/tercet-go/tercet/ifdr"
)

// rotation is the resolvent of Ax = 3(−x₂, x₁), which is monotone and no gradient.
func rotation(dst, x []float64, gamma float64) error {
	k := 3 * gamma
	dst[0], dst[1] = (x[0]+k*x[1])/(1+k*k), (x[1]-k*x[0])/(1+k*k)
	return nil
}

// spiral is Qx = (x₁ − x₂ − 6, x₁ + x₂ + 2), which is cocoercive with β = 1/2.
func spiral(dst, x []float64) error {
	dst[0], dst[1] = x[0]-x[1]-6, x[0]+x[1]+2
	return nil
}

func TestInclusion(t *testing.T) {
	turn := ifdr.Resolvent(rotation)
	for name, c := range map[string]struct {
		inclusion ifdr.Inclusion
		want      []float64
	}{
		"Q":     {ifdr.Inclusion{Q: spiral}, []float64{2, -4}},
		"A+Q":   {ifdr.Inclusion{A: turn, Q: spiral}, []float64{-2.0 / 17, -26.0 / 17}},
		"B+Q":   {ifdr.Inclusion{B: orthant, Q: spiral}, []float64{6, 0}},
		"A+B":   {ifdr.Inclusion{A: turn, B: pull(10, 0)}, []float64{1, -3}},
		"A+B+Q": {ifdr.Inclusion{A: turn, B: box(-1, 1), Q: spiral}, []float64{1, -1}},
	} {
		t.Run(name, func(t *testing.T) {
			eachMethod(t, func(t *testing.T, method ifdr.Method) {
				for _, beta := range []float64{0.5, 0} {
					c.inclusion.Size, c.inclusion.Beta = 2, beta
					if result := wantSolution(t, c.inclusion.Problem(), ifdr.Settings{Method: method}, c.want...); !math.IsNaN(result.Objective) {
						t.Errorf("an inclusion has the objective %v", result.Objective)
					}
				}
			})
		})
	}
	_, err := ifdr.Solve(t.Context(), ifdr.Inclusion{Size: 2, Q: spiral, Beta: -1}.Problem(), ifdr.Settings{})
	wantError(t, err, "Inclusion.Beta")
}
