// Bench measures Tercet against its speed targets and against other solvers, and
// repeats the experiments of the paper. Run it from the root of the repository:
//
//	go run -tags openblas ./bench [-quick] [-sections LIST] [-render]
//
// It saves each section in bench/results.json as it ends, and generates the tables
// and plots in docs/ from that file. docs/performance.md describes the method.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
	"time"

	"github.com/tercet-go/tercet/linalg"
)

// options are what the user chooses. A child process gets a copy.
type options struct {
	Quick bool
	Limit time.Duration
}

// suite is the state that every measurement shares.
type suite struct {
	options
	ctx     context.Context
	scratch string   // a folder for the files of peers
	threads int      // all that OpenBLAS may use
	section *section // the one being measured
}

func main() {
	log.SetFlags(log.Ltime)
	var o options
	flag.BoolVar(&o.Quick, "quick", false, "try every section on small problems, and write to a temporary folder")
	flag.DurationVar(&o.Limit, "limit", 40*time.Second, "time limit for one solve by a peer")
	list := flag.String("sections", "all", "comma-separated sections to run; the others keep their results:\n"+sectionHelp())
	render := flag.Bool("render", false, "measure nothing, and only regenerate the tables and plots")
	flag.Parse()
	if flag.NArg() > 0 || o.Limit <= 0 || o.Quick && *render {
		flag.Usage()
		os.Exit(2)
	}
	if err := run(o, *list, *render); err != nil {
		log.Fatal(err)
	}
}

func run(o options, list string, renderOnly bool) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	library, linked := linalg.OpenBLAS()
	s := &suite{options: o, ctx: ctx, threads: usableThreads(library)}
	if job := os.Getenv(childVariable); job != "" {
		return s.serve(job)
	}
	chosen, err := chooseSections(list)
	if err != nil {
		return err
	}
	if _, err := os.Stat(filepath.Join("docs", pages[0])); err != nil {
		return fmt.Errorf("run this from the root of the repository: %w", err)
	}
	root := "."
	if o.Quick {
		if root, err = os.MkdirTemp("", "tercet-bench-"); err != nil {
			return err
		}
		if err := copyPages(root); err != nil {
			return err
		}
		log.Printf("writing to %s", root)
	}
	all, err := loadResults(root)
	switch {
	case err != nil:
		return err
	case renderOnly:
		return all.render(root)
	case !linked:
		return errors.New("measuring needs OpenBLAS: build with -tags openblas")
	}
	if s.scratch, err = os.MkdirTemp("", "tercet-peers-"); err != nil {
		return err
	}
	return errors.Join(s.measureAll(chosen, root), os.RemoveAll(s.scratch))
}

// measureAll saves each section that succeeds, and goes on after one that fails.
func (s *suite) measureAll(chosen []experiment, root string) (failures error) {
	for _, e := range chosen {
		log.Printf("== %s", e.name)
		s.section = &section{Machine: describeMachine(s.threads), Date: time.Now().UTC().Format(time.DateOnly), Limit: s.Limit.Seconds()}
		linalg.SetThreads(s.threads)
		err := e.run(s)
		switch {
		case s.ctx.Err() != nil:
			return errors.Join(failures, s.ctx.Err())
		case errors.Is(err, errNoData):
			log.Printf("skipped: %v", err)
			continue
		case err == nil:
			err = publish(root, e.name, s.section)
		}
		if err != nil {
			log.Printf("failed: %v", err)
			failures = errors.Join(failures, fmt.Errorf("%s: %w", e.name, err))
		}
	}
	return failures
}

// publish merges a section into the saved results, and regenerates the docs.
func publish(root, name string, measured *section) error {
	all, err := loadResults(root)
	if err != nil {
		return err
	}
	all[name] = measured
	if err := all.save(root); err != nil {
		return err
	}
	return all.render(root)
}

// choose returns full, or quick in a quick run.
func choose[T any](s *suite, full, quick T) T {
	if s.Quick {
		return quick
	}
	return full
}
