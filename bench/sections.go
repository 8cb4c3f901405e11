package main

import (
	"fmt"
	"slices"
	"strings"
)

// An experiment fills one section of the results.
type experiment struct {
	name, group string
	run         func(*suite) error
}

// The timed group needs an idle machine. The paper group only counts iterations.
var experiments = []experiment{
	{"dnn", "timed", (*suite).nearestTargets},
	{"portfolio", "timed", (*suite).portfolioTargets},
	{"csv", "timed", (*suite).csvTargets},
	{"completion", "timed", (*suite).completionTargets},
	{"table1", "timed", (*suite).table1},
	{"scaling", "timed", (*suite).scaling},
	{"million", "timed", (*suite).millionRatings},
	{"paper-portfolio", "paper", (*suite).portfolioFigures},
	{"paper-inertia", "paper", (*suite).inertiaFigure},
	{"paper-slow", "paper", (*suite).slowFigures},
	{"paper-g51", "paper", (*suite).g51Figures},
	{"paper-completion", "paper", (*suite).completionFigures},
}

func sectionHelp() string {
	groups := map[string][]string{}
	for _, e := range experiments {
		groups[e.group] = append(groups[e.group], e.name)
	}
	return fmt.Sprintf("timed (%s),\npaper (%s), or all", strings.Join(groups["timed"], ", "), strings.Join(groups["paper"], ", "))
}

// chooseSections reads a list of sections and groups.
func chooseSections(list string) (chosen []experiment, err error) {
	for name := range strings.SplitSeq(list, ",") {
		named := slices.DeleteFunc(slices.Clone(experiments), func(e experiment) bool {
			return name != "all" && name != e.group && name != e.name
		})
		if len(named) == 0 {
			return nil, fmt.Errorf("unknown section %q; the sections are\n%s", name, sectionHelp())
		}
		chosen = append(chosen, named...)
	}
	return chosen, nil
}
