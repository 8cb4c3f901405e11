package completion

// biases predict entry (i, j) as mean + row[i] + col[j].
type biases struct {
	mean     float64
	row, col []float64
}

func zeroBiases(rows, cols int) biases {
	return biases{row: make([]float64, rows), col: make([]float64, cols)}
}

// at takes the bias of a row or column outside the matrix to be zero.
func (b biases) at(i, j int) float64 {
	sum := b.mean
	if i >= 0 && i < len(b.row) {
		sum += b.row[i]
	}
	if j >= 0 && j < len(b.col) {
		sum += b.col[j]
	}
	return sum
}

// fitBiases is ridge regression by alternating least squares. The ridge of each
// side is the variance of the noise over that of its biases, both estimated as
// the fit goes (empirical Bayes), so a bias with few ratings stays near zero.
func fitBiases(rows, cols int, ratings []Rating) biases {
	b := zeroBiases(rows, cols)
	b.mean = ratings[0].Value // equal ratings then leave no rounding error
	sides := [...]*side{
		newSide(b.row, ratings, func(r Rating) int { return r.Row }),
		newSide(b.col, ratings, func(r Rating) int { return r.Col }),
	}
	errs := make([]float64, len(ratings))
	for k, r := range ratings {
		errs[k] = r.Value - b.mean
	}
	count := float64(len(ratings))
	const sweeps = 30
	for range sweeps {
		var shift float64
		for _, e := range errs {
			shift += e / count
		}
		b.mean += shift
		freedom := count
		for k := range errs {
			errs[k] -= shift
		}
		for _, s := range sides {
			freedom -= s.refit(errs)
		}
		var noise float64
		for _, e := range errs {
			noise += e * e / max(freedom, 1)
		}
		for _, s := range sides {
			s.updateRidge(noise)
		}
	}
	return b
}

// side is the biases of the rows, or of the columns.
type side struct {
	bias, count, change []float64
	of                  []int // the bias that each rating has
	ridge               float64
	fitted              float64 // the effective number of parameters
}

func newSide(bias []float64, ratings []Rating, index func(Rating) int) *side {
	s := &side{
		bias: bias, count: make([]float64, len(bias)), change: make([]float64, len(bias)),
		of: make([]int, len(ratings)), ridge: 1,
	}
	for k, r := range ratings {
		s.of[k] = index(r)
		s.count[s.of[k]]++
	}
	return s
}

// refit updates the biases and the errors, and returns s.fitted.
func (s *side) refit(errs []float64) float64 {
	clear(s.change)
	for k, i := range s.of {
		s.change[i] += errs[k]
	}
	s.fitted = 0
	for i, n := range s.count {
		s.change[i] = (s.change[i] - s.ridge*s.bias[i]) / (n + s.ridge)
		s.bias[i] += s.change[i]
		s.fitted += n / (n + s.ridge)
	}
	for k, i := range s.of {
		errs[k] -= s.change[i]
	}
	return s.fitted
}

func (s *side) updateRidge(noise float64) {
	var variance float64
	for _, b := range s.bias {
		variance += b * b / s.fitted
	}
	if variance > 0 {
		s.ridge = min(max(noise/variance, 1e-3), 1e6)
	}
}
