package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A table is a header followed by rows.
type table [][]string

func (t *table) add(cells ...string) { *t = append(*t, cells) }

func (t table) String() string {
	if len(t) < 2 {
		return "Not measured yet.\n"
	}
	var text strings.Builder
	for i, cells := range t {
		fmt.Fprintf(&text, "| %s |\n", strings.Join(cells, " | "))
		if i == 0 {
			fmt.Fprintf(&text, "|%s\n", strings.Repeat("---|", len(cells)))
		}
	}
	return text.String()
}

// figure prints a positive number to three digits, without an exponent.
func figure(v float64) string {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 3, 64), 64)
	return strconv.FormatFloat(v, 'f', -1, 64)
}

func duration(seconds float64) string {
	switch {
	case seconds < 1e-3:
		return figure(seconds*1e6) + " µs"
	case seconds < 1:
		return figure(seconds*1e3) + " ms"
	}
	return figure(seconds) + " s"
}

// small prints an error to one digit.
func small(v float64) string {
	if v == 0 || math.IsNaN(v) {
		return fmt.Sprint(v)
	}
	return strings.Replace(fmt.Sprintf("%.0e", v), "e-0", "e-", 1)
}

// cell is text for a record that has an answer, and otherwise why it has none.
func (r record) cell(text string) string {
	if !r.ok() {
		return r.Failure
	}
	return text
}

func (r record) timeCell() string { return r.cell(r.Time.String()) }

// threadedCell is timeCell with the number of BLAS threads in brackets.
func (r record) threadedCell() string { return r.cell(fmt.Sprintf("%v [%d]", r.Time, r.Threads)) }

// countCell gives the iterations, and the evaluations too if they are more.
func (r record) countCell() string {
	if r.Evaluations > r.Iterations {
		return r.cell(fmt.Sprintf("%d (%d)", r.Iterations, r.Evaluations))
	}
	return r.cell(strconv.Itoa(r.Iterations))
}

// matrices is the peak memory in dense matrices of the record's order.
func (r record) matrices() float64 { return r.PeakBytes / r.matrixBytes() }

func (r record) matrixBytes() float64 { return 8 * float64(r.Order) * float64(r.Order) }

func (r record) memoryCell() string {
	if r.PeakBytes == 0 {
		return notMeasured
	}
	return figure(r.PeakBytes/1e6) + " MB"
}

// grid has a row for each problem and a column for each solver.
func grid(corner string, problems, solvers []string, cell func(problem, solver string) string) table {
	t := table{append([]string{corner}, solvers...)}
	for _, problem := range problems {
		row := []string{problem}
		for _, solver := range solvers {
			row = append(row, cell(problem, solver))
		}
		t.add(row...)
	}
	return t
}
