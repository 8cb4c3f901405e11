package main

import (
	"fmt"
	"slices"
)

// contests lists the matrices of Table 1.
func (s *section) contests() []string {
	return slices.DeleteFunc(s.problems(), func(problem string) bool { return problem == audition })
}

func methodNames() (names []string) {
	for _, m := range dnnMethods {
		names = append(names, m.name)
	}
	return names
}

var allPeers = append(slices.Clone(interiorPoint), dykstra)

// contestGrid has a row for each matrix, with its order beside its name.
func (s *section) contestGrid(solvers []string, cell func(problem, solver string) string) table {
	t := grid("matrix (order)", s.contests(), solvers, cell)
	for _, row := range t[1:] {
		row[0] += fmt.Sprintf(" (%d)", s.find(row[0], tercet).Order)
	}
	return slices.DeleteFunc(t, func(row []string) bool {
		return !slices.ContainsFunc(row[1:], func(cell string) bool { return cell != notMeasured })
	})
}

func formulationsTable(all results) fmt.Stringer {
	s := all.of("table1")
	var names, programs []string
	for _, f := range formulations {
		names = append(names, f.name)
	}
	for _, p := range sdpPrograms {
		if s.find(audition, p.name).Failure != notMeasured {
			programs = append(programs, p.name)
		}
	}
	return grid("solver", programs, names, func(program, name string) string {
		cell := s.find(audition, program, name).threadedCell()
		if s.find(s.contests()[0], program).Variant == name {
			return "**" + cell + "**"
		}
		return cell
	})
}

func peerTimesTable(all results) fmt.Stringer {
	s := all.of("table1")
	return s.contestGrid(allPeers, func(problem, solver string) string { return s.find(problem, solver).threadedCell() })
}

func methodTimesTable(all results, rule string) fmt.Stringer {
	s := all.of("table1")
	return s.contestGrid(methodNames(), func(problem, solver string) string {
		r := s.find(problem, solver, rule)
		if rule == atDistance && solver == tercet {
			return r.cell(fmt.Sprintf("%v, %d at %s", r.Time, r.Evaluations, small(r.Tolerance)))
		}
		return r.cell(fmt.Sprintf("%v, %d", r.Time, r.Evaluations))
	})
}

// scoresTable gives the excess distance and the infeasibility of the answers.
func scoresTable(all results) fmt.Stringer {
	s := all.of("table1")
	return s.contestGrid(append([]string{tercet}, allPeers...), func(problem, solver string) string {
		r := s.find(problem, solver)
		if r.Score == (score{}) {
			return "–"
		}
		return small(r.Score.Excess) + ", " + small(max(r.Score.Violation, r.Score.Shift))
	})
}
