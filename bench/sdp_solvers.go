package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// An sdpProgram is a command that solves a file in SDPA's format.
type sdpProgram struct {
	name, command string
	args          func(threads int) []string
	version       *regexp.Regexp // in what it prints
	variables     *regexp.Regexp // in its solution file
}

const problemFile, solutionFile, parameterFile = "problem.dat-s", "solution", "parameters"

var sdpPrograms = []sdpProgram{
	{
		"CSDP", "csdp", func(int) []string { return []string{problemFile, solutionFile} },
		regexp.MustCompile(`CSDP (\S+)`), regexp.MustCompile(`^(.*)`),
	},
	{
		"SDPA", "sdpa", func(threads int) []string {
			return []string{"-ds", problemFile, "-o", solutionFile, "-p", parameterFile, "-numThreads", strconv.Itoa(threads)}
		},
		regexp.MustCompile(`Version ([\d.]+)`), regexp.MustCompile(`xVec =\s*\{(.*)\}`),
	},
}

// sdpaParameters are SDPA's defaults, except that it prints the variables in
// full and spends no time on printing matrices.
var sdpaParameters = strings.Join([]string{
	"100", "1.0E-7", "1.0E2", "2.0", "-1.0E5", "1.0E5", "0.1", "0.2", "0.9", "1.0E-7",
	"%+.16e", "NOPRINT", "NOPRINT", "%+10.16e", "",
}, " value\n")

// sdpPeer is the peer that a program makes in a formulation.
func (s *suite) sdpPeer(program sdpProgram, f formulation) peer {
	return peer{program.name, f.name, func(r record, z *mat.Dense) (record, *mat.Dense, error) {
		path, err := exec.LookPath(program.command)
		if err != nil {
			r.Failure = missing
			return r, nil, nil //nolint:nilerr // shown in the tables
		}
		if err := errors.Join(
			writeFile(filepath.Join(s.scratch, problemFile), f.model(z).String()),
			writeFile(filepath.Join(s.scratch, parameterFile), sdpaParameters),
			os.RemoveAll(filepath.Join(s.scratch, solutionFile)),
		); err != nil {
			return r, nil, err
		}
		var ctx context.Context // of the latest run
		var printed []byte
		r.Time, err = s.repeat(clocked(func() (err error) {
			var cancel func()
			ctx, cancel = context.WithTimeout(s.ctx, s.Limit)
			defer cancel()
			printed, err = s.peerCommand(ctx, r.Threads, path, program.args(r.Threads)...).CombinedOutput()
			return tolerateReducedAccuracy(err)
		}))
		if err != nil {
			return s.peerFailure(ctx, r, err)
		}
		s.notePeer(peerBuild{program.name, submatch(program.version, printed), linkedBLAS(path), submatch(kernelLine, printed)})
		x, err := program.readAnswer(filepath.Join(s.scratch, solutionFile), r.Order)
		if err != nil {
			return s.peerFailure(ctx, r, err)
		}
		return r, x, nil
	}}
}

// tolerateReducedAccuracy leaves CSDP's "partial success" for the checker to judge.
func tolerateReducedAccuracy(err error) error {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() == 3 {
		return nil
	}
	return err
}

func (program sdpProgram) readAnswer(path string, n int) (*mat.Dense, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	fields := strings.Fields(strings.ReplaceAll(submatch(program.variables, text), ",", " "))
	if len(fields) < n*(n+1)/2 {
		return nil, fmt.Errorf("the solution has %d variables, too few for order %d", len(fields), n)
	}
	x := dense(n, func(int, int) float64 {
		v, bad := strconv.ParseFloat(fields[0], 64)
		fields, err = fields[1:], errors.Join(err, bad)
		return v
	})
	return x, err
}

var (
	kernelLine  = regexp.MustCompile(`Core: (\S+)`)
	sharedBLAS  = regexp.MustCompile(`libopenblas\S* => (\S+)`)
	anotherBLAS = regexp.MustCompile(`libblas\S* => (\S+)`)
)

// linkedBLAS names the BLAS that a program loads, or returns "" if that is unknown.
func linkedBLAS(program string) string {
	libraries, err := exec.Command("ldd", program).Output()
	if err != nil {
		return ""
	}
	for _, pattern := range []*regexp.Regexp{sharedBLAS, anotherBLAS} {
		if link := submatch(pattern, libraries); link != "" {
			file, _ := filepath.EvalSymlinks(link)
			return filepath.Base(file)
		}
	}
	return "its own, linked statically"
}

func submatch(pattern *regexp.Regexp, text []byte) string {
	if match := pattern.FindSubmatch(text); match != nil {
		return string(match[1])
	}
	return ""
}
