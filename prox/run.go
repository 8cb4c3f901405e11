package prox

// run is a stretch of neighbouring entries that share their mean.
type run struct {
	mean   float64
	length int
}

// pool appends v to runs whose means rise, and merges runs until they rise again.
func pool(rising []run, v float64) []run {
	last := run{v, 1}
	for len(rising) > 0 && rising[len(rising)-1].mean >= last.mean {
		before := rising[len(rising)-1]
		rising = rising[:len(rising)-1]
		length := before.length + last.length
		last = run{before.mean + (last.mean-before.mean)*(float64(last.length)/float64(length)), length}
	}
	return append(rising, last)
}

// expand writes runs at the start of dst, and returns the rest of dst.
func expand(dst []float64, runs []run) []float64 {
	for _, r := range runs {
		fill(dst[:r.length], r.mean)
		dst = dst[r.length:]
	}
	return dst
}
