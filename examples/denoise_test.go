package examples_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/prox"
	"github.com/tercet-go/tercet/smooth"
)

// denoise minimises ½‖x − image‖² plus λ times the total variation along the
// rows and along the columns. The image is stored by rows.
func denoise(image []float64, rows, cols int, lambda float64) []float64 {
	lines := func(count, length int) ifdr.Function {
		return prox.Separable(slices.Repeat([]prox.Block{{Size: length, Term: prox.TotalVariation(lambda)}}, count)...)
	}
	byColumns := make([]int, len(image))
	for k := range byColumns {
		byColumns[k] = k%rows*cols + k/rows
	}
	return solve(ifdr.Problem{
		Size: len(image),
		F:    lines(rows, cols),
		G:    prox.Select(lines(cols, rows), byColumns),
		H:    smooth.SquaredDistance(image),
	}).X
}

// noisyCorner is an image with a bright lower right corner.
func noisyCorner(rows, cols int) []float64 {
	image := noise(4, rows*cols)
	for k := range image {
		if image[k] = 2 + image[k]/2; k/cols >= rows/2 && k%cols >= cols/2 {
			image[k] += 5
		}
	}
	return image
}

func Example_totalVariationDenoising() {
	for row := range slices.Chunk(denoise(noisyCorner(4, 6), 4, 6, 0.7), 6) {
		fmt.Printf("%.2f\n", row)
	}
	// Output:
	// [2.15 2.15 2.15 2.30 2.30 2.30]
	// [2.15 2.15 2.15 2.30 2.30 2.30]
	// [2.15 2.15 2.15 6.48 6.48 6.48]
	// [2.15 2.15 2.15 6.48 6.48 6.48]
}

// TestDenoisingAgainstTheDual moves brightness between neighbours, at most λ a pair.
func TestDenoisingAgainstTheDual(t *testing.T) {
	const rows, cols, lambda = 12, 17, 0.3
	x := noisyCorner(rows, cols)
	got := denoise(x, rows, cols, lambda)
	var right, down [rows * cols]float64
	level := func(i, j int, moved *float64) {
		change := min(max(*moved+(x[i]-x[j])/2, -lambda), lambda) - *moved
		x[i], x[j], *moved = x[i]-change, x[j]+change, *moved+change
	}
	for range 5000 {
		for k := range x {
			if k%cols < cols-1 {
				level(k, k+1, &right[k])
			}
			if k/cols < rows-1 {
				level(k, k+cols, &down[k])
			}
		}
	}
	agree(t, got, x)
}
