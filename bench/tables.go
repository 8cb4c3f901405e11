package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// timedSections returns the names of the timed sections that have results.
func (all results) timedSections() (names []string) {
	for _, e := range experiments {
		if e.group == "timed" && all[e.name] != nil {
			names = append(names, e.name)
		}
	}
	return names
}

// machineTable has a row for each set-up, which is one unless sections were run apart.
func machineTable(all results) fmt.Stringer {
	t := table{{"date", "processor", "cores", "memory", "Go", "OpenBLAS", "kernel", "threads", "sections"}}
	for _, name := range all.timedSections() {
		m := all[name].Machine
		row := []string{
			all[name].Date, m.Processor, strconv.Itoa(m.Cores), figure(m.MemoryBytes/1e9) + " GB", m.Go,
			m.OpenBLAS.Version, m.OpenBLAS.Kernel, strconv.Itoa(m.OpenBLAS.Threads),
		}
		if i := slices.IndexFunc(t, func(other []string) bool { return slices.Equal(other[:len(row)], row) }); i >= 0 {
			t[i][len(row)] += ", " + name
		} else {
			t.add(append(row, name)...)
		}
	}
	return t
}

func peersTable(all results) fmt.Stringer {
	t := table{{"peer", "version", "BLAS", "kernel", "same kernel as Tercet", "time limit"}}
	for _, name := range all.timedSections() {
		s := all[name]
		for _, p := range s.Peers {
			row := []string{
				p.Name, p.Version, cmp.Or(p.BLAS, "unknown"), cmp.Or(p.Kernel, "unknown"),
				yesNo(p.Kernel == s.Machine.OpenBLAS.Kernel), duration(s.Limit),
			}
			if !slices.ContainsFunc(t, func(other []string) bool { return slices.Equal(other, row) }) {
				t.add(row...)
			}
		}
	}
	return t
}

func yesNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "**no**"
}

// ours lists the records of the default method.
func (s *section) ours() []record {
	return slices.DeleteFunc(slices.Clone(s.Records), func(r record) bool { return r.Solver != tercet })
}

// ratioCell is how many times longer a took than b.
func ratioCell(a, b record) string {
	if !a.ok() || !b.ok() {
		return "–"
	}
	return figure(a.Time.Median / b.Time.Median)
}

func unitsTable(all results) fmt.Stringer {
	s := all.of("dnn")
	t := table{{"matrix", "time", "E", "time in E", "iterations", "excess distance"}}
	for _, r := range s.ours() {
		unit := s.find(r.Problem, unitEigen)
		t.add(r.Problem, r.threadedCell(), unit.timeCell(), ratioCell(r, unit), r.countCell(), small(r.Score.Excess))
	}
	return t
}

func scalingTable(all results) fmt.Stringer {
	s := all.of("scaling")
	t := table{{"order", "OpenBLAS", "in E", "iterations", "peak memory", "in matrices", "fallback", "times slower"}}
	for _, r := range s.ours() {
		fallback := s.find(r.Problem, "gonum")
		t.add(strconv.Itoa(r.Order), r.threadedCell(), ratioCell(r, s.find(r.Problem, unitEigen)), r.countCell(),
			r.memoryCell(), figure(r.matrices()), fallback.timeCell(), ratioCell(fallback, r))
	}
	return t
}

func completionTable(all results) fmt.Stringer {
	t := table{{"ratings", "model", "time", "one dgesdd", "iterations", "peak memory", "objective", "test RMSE"}}
	for _, s := range []*section{all.of("completion"), all.of("million")} {
		for _, r := range s.ours() {
			unit := "–"
			if r.Variant == paperModel {
				unit = s.find(r.Problem, unitSVD).timeCell()
			}
			t.add(r.Problem, r.Variant, r.threadedCell(), unit, r.countCell(), r.memoryCell(),
				fmt.Sprintf("%.1f", r.Objective), fmt.Sprintf("%.4f", r.RMSE))
		}
	}
	return t
}

func portfolioTable(all results) fmt.Stringer {
	s := all.of("portfolio")
	t := table{{"set", "assets", "Tercet", "CVXOPT", "times faster", "CVXOPT's excess variance", "largest difference in a weight"}}
	for _, r := range s.ours() {
		qp := s.find(r.Problem, "CVXOPT")
		t.add(r.Problem, strconv.Itoa(r.Order), r.threadedCell(), qp.threadedCell(), ratioCell(qp, r),
			qp.cell(small(qp.Objective/r.Objective-1)), qp.cell(small(qp.Error)))
	}
	return t
}

func csvTable(all results) fmt.Stringer {
	t := table{{"reader", "order", "time", "peak memory", "in matrices"}}
	for _, r := range all.of("csv").Records {
		t.add(strings.Replace(r.Solver, tercet, "Tercet", 1), strconv.Itoa(r.Order), r.timeCell(), r.memoryCell(), figure(r.matrices()))
	}
	return t
}

// paperTable shows a cell for each problem and solver of a section.
func paperTable(name, corner string, cell func(record) string) func(results) fmt.Stringer {
	return func(all results) fmt.Stringer {
		s := all.of(name)
		return grid(corner, s.problems(), s.solvers(), func(problem, solver string) string { return cell(s.find(problem, solver)) })
	}
}
