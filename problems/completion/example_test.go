package completion_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tercet-go/tercet/problems/completion"
)

// Two users like the first two films, and two like the last two.
func ExampleSolve() {
	problem := completion.Problem{Rows: 4, Cols: 4}
	for user, stars := range [][]float64{{5, 0, 1, 0}, {5, 5, 1, 1}, {1, 1, 5, 5}, {1, 1, 0, 5}} {
		for film, value := range stars {
			if value > 0 {
				problem.Ratings = append(problem.Ratings, completion.Rating{Row: user, Col: film, Value: value})
			}
		}
	}
	result, err := completion.Solve(context.Background(), problem, completion.Settings{Rho: 0.1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status)
	fmt.Printf("user 3 would give film 2 about %.0f stars\n", result.Predict(3, 2))
	fmt.Println("user 0 should see film", result.Top(0, 1)[0].Col)
	// Output:
	// converged
	// user 3 would give film 2 about 5 stars
	// user 0 should see film 1
}
