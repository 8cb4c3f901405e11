package main

import (
	"cmp"
	"os"
	"runtime"
	"strconv"
	"strings"

	"github.com/tercet-go/tercet/linalg"
)

// machine is the hardware and the software under Tercet.
type machine struct {
	Processor   string
	Cores       int
	MemoryBytes float64
	Go          string
	OpenBLAS    linalg.Library
}

// peerBuild is what a peer was seen to run on.
type peerBuild struct {
	Name, Version string
	BLAS          string // the library's file, or that it is linked statically
	Kernel        string
}

func describeMachine(threads int) machine {
	library, _ := linalg.OpenBLAS()
	library.Threads = threads
	return machine{
		Processor: cmp.Or(procField("cpuinfo", "model name"), runtime.GOARCH), Cores: runtime.NumCPU(),
		MemoryBytes: procBytes("meminfo", "MemTotal"), OpenBLAS: library,
		Go: runtime.Version() + " " + runtime.GOOS + "/" + runtime.GOARCH,
	}
}

// usableThreads respects a container's share of the processors, as the command does.
func usableThreads(library linalg.Library) int { return min(library.Threads, runtime.GOMAXPROCS(0)) }

// peakBytes returns the most memory that a process has had resident, or 0 where
// the system does not say. Getrusage would not do: a child inherits its parent's peak.
func peakBytes(pid int) float64 { return procBytes(strconv.Itoa(pid)+"/status", "VmHWM") }

func procBytes(file, key string) float64 {
	kilobytes, _ := strconv.ParseFloat(strings.TrimSuffix(procField(file, key), " kB"), 64)
	return 1024 * kilobytes
}

func procField(file, key string) string {
	text, _ := os.ReadFile("/proc/" + file) // absent except on Linux
	for line := range strings.Lines(string(text)) {
		if name, value, _ := strings.Cut(line, ":"); strings.TrimSpace(name) == key {
			return strings.TrimSpace(value)
		}
	}
	return ""
}
