package completion_test

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tercet-go/tercet/problems/completion"
)

// readSplit reads MovieLens files. Ids seen only in the test file become -1.
func readSplit(tb testing.TB, trainPath, testPath string) (p completion.Problem, test []completion.Rating) {
	tb.Helper()
	users, items := map[string]int{}, map[string]int{}
	read := func(path string, learn bool) (ratings []completion.Rating) {
		text, err := os.ReadFile(path)
		if err != nil {
			tb.Fatal(err)
		}
		index := func(ids map[string]int, id string) int {
			if _, known := ids[id]; !known && learn {
				ids[id] = len(ids) + 1
			}
			return ids[id] - 1
		}
		for line := range strings.Lines(string(text)) {
			fields := strings.Fields(strings.ReplaceAll(line, ",", " "))
			if value, err := strconv.ParseFloat(fields[2], 64); err == nil {
				ratings = append(ratings, completion.Rating{Row: index(users, fields[0]), Col: index(items, fields[1]), Value: value})
			}
		}
		return ratings
	}
	p.Ratings, test = read(trainPath, true), read(testPath, false)
	p.Rows, p.Cols = len(users), len(items)
	return p, test
}

func movieLens100K(tb testing.TB) (completion.Problem, []completion.Rating) {
	tb.Helper()
	folder := os.Getenv("TERCET_ML100K")
	if folder == "" {
		tb.Skip("TERCET_ML100K is unset")
	}
	return readSplit(tb, filepath.Join(folder, "ub.base"), filepath.Join(folder, "ub.test"))
}

// stars generates ratings from 1 to 5 with biases, a few tastes and noise. As in
// real data, some rows and columns have far more ratings than others.
func stars(rows, cols, count int, seed uint64) completion.Problem {
	const tastes = 8
	random := rand.New(rand.NewPCG(seed, 1))
	traits := func(n int) [][tastes + 1]float64 {
		all := make([][tastes + 1]float64, n)
		for i := range all {
			for k := range all[i] {
				all[i][k] = 0.45 * random.NormFloat64()
			}
		}
		return all
	}
	users, items := traits(rows), traits(cols)
	pick := func(n int, skew float64) int { return int(float64(n) * math.Pow(random.Float64(), skew)) }
	p := completion.Problem{Rows: rows, Cols: cols}
	for seen := make([]bool, rows*cols); len(p.Ratings) < count; {
		i, j := pick(rows, 1.5), pick(cols, 2.5)
		if seen[i*cols+j] {
			continue
		}
		seen[i*cols+j] = true
		value := 3.5 + users[i][tastes] + items[j][tastes] + 0.75*random.NormFloat64()
		for k := range tastes {
			value += users[i][k] * items[j][k]
		}
		p.Ratings = append(p.Ratings, completion.Rating{Row: i, Col: j, Value: min(max(math.Round(value), 1), 5)})
	}
	return p
}

// lowRank samples a share of a random matrix of the given rank, adds noise, and
// also returns the entries left out.
func lowRank(rows, cols, rank int, share, noise float64, seed uint64) (p completion.Problem, rest []completion.Rating) {
	random := rand.New(rand.NewPCG(seed, 2))
	factors := make([]float64, (rows+cols)*rank)
	for k := range factors {
		factors[k] = random.NormFloat64()
	}
	p = completion.Problem{Rows: rows, Cols: cols}
	for i := range rows {
		for j := range cols {
			r := completion.Rating{Row: i, Col: j, Value: floats.Dot(factors[i*rank:][:rank], factors[(rows+j)*rank:][:rank])}
			if random.Float64() < share {
				r.Value += noise * random.NormFloat64()
				p.Ratings = append(p.Ratings, r)
			} else {
				rest = append(rest, r)
			}
		}
	}
	return p, rest
}
