package nearest_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/tercet-go/tercet/problems/nearest"
)

func ExampleDNN() {
	z := mat.NewDense(3, 3, []float64{1, 1, 0, 1, 1, 1, 0, 1, 1})
	r, err := nearest.DNN(context.Background(), z, nearest.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v at distance %.4f, and none is nearer than %.4f\n", r.Status, r.Distance, r.LowerBound)
	fmt.Printf("%.3f\n", mat.Formatted(r.X))
	// Output:
	// converged at distance 0.4142, and none is nearer than 0.4142
	// ⎡1.104  0.854  0.104⎤
	// ⎢0.854  1.207  0.854⎥
	// ⎣0.104  0.854  1.104⎦
}

func ExampleCorrelation() {
	z := mat.NewDense(3, 3, []float64{1, 0.9, 0, 0.9, 1, 0.9, 0, 0.9, 1})
	keepFirstPair := mat.NewDense(3, 3, []float64{0, 1, 0, 1, 0, 0, 0, 0, 0})
	model := nearest.CorrelationModel{MinEigenvalue: 1e-8, Fixed: keepFirstPair}
	r, err := nearest.Correlation(context.Background(), z, model, nearest.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	var factor mat.Cholesky
	fmt.Println(r.Status, r.X.At(0, 1), factor.Factorize(r.X))
	// Output: converged 0.9 true
}
