package kernels

import (
	"math"

	"github.com/tercet-go/tercet/internal/parallel"
	"github.com/tercet-go/tercet/linalg"
)

// packer moves matrices between packed vectors and the upper triangle of a square.
type packer[T linalg.Real] struct {
	n            int
	square       []T
	packed, base []float64
	in, out      *parallel.Sweep
}

func newPacker[T linalg.Real](n int, square []T) *packer[T] {
	p := &packer[T]{n: n, square: square}
	rows := max(2*parallel.Chunk/n, 1)
	p.in = parallel.NewSweep(n, rows, 0, p.unpackRows)
	p.out = parallel.NewSweep(n, rows, 0, p.packRows)
	return p
}

// unpack sets the square to w − base, and pack sets dst to the square + base.
// A nil base is zero.
func (p *packer[T]) unpack(w, base []float64) { p.packed, p.base = w, base; p.in.Run() }
func (p *packer[T]) pack(dst, base []float64) { p.packed, p.base = dst, base; p.out.Run() }

func (p *packer[T]) row(i int) (row []T, at int) {
	return p.square[i*p.n+i : (i+1)*p.n], i*p.n - i*(i-1)/2
}

func (p *packer[T]) unpackRows(lo, hi int, _ []float64) {
	for i := lo; i < hi; i++ {
		row, at := p.row(i)
		w := p.packed[at:][:len(row)]
		if p.base == nil {
			for j := range row {
				row[j] = T(w[j])
			}
		} else {
			base := p.base[at:][:len(row)]
			for j := range row {
				row[j] = T(w[j] - base[j])
			}
		}
		row[0] *= math.Sqrt2
	}
}

func (p *packer[T]) packRows(lo, hi int, _ []float64) {
	for i := lo; i < hi; i++ {
		row, at := p.row(i)
		dst := p.packed[at:][:len(row)]
		row[0] /= math.Sqrt2
		if p.base == nil {
			for j, v := range row {
				dst[j] = float64(v)
			}
		} else {
			base := p.base[at:][:len(row)]
			for j, v := range row {
				dst[j] = base[j] + float64(v)
			}
		}
	}
}
