package main

import (
	"encoding/binary"
	"os"
	"strings"
	"testing"
)

// savedIterations reads a checkpoint's count from its documented place, or gives 0.
func (f *folder) savedIterations(name string) int {
	text, err := os.ReadFile(f.path(name))
	if err != nil {
		return 0
	}
	return int(binary.LittleEndian.Uint64(text[32:]))
}

func TestShortRunsAddUpToTheAnswer(t *testing.T) {
	z := randomSymmetric(20, 7)
	for _, subcommand := range []string{"dnn", "corr"} {
		f := newFolder(t)
		f.run(0, subcommand, f.writeMatrix("z.npy", z), "-o", "want.npy", "--tol", "1e-9")
		var s summary
		for runs := 1.0; s["status"] != "converged"; runs++ {
			p := f.start(subcommand, "z.npy", "-o", "x.npy", "--tol", "1e-9", "--max-iter", "6",
				"--checkpoint", "state", "--trace", "t.csv", "--json")
			<-p.done
			s = p.json()
			if count := s.number("iterations"); runs > 100 || count <= 6*(runs-1) || count > 6*runs {
				t.Fatalf("run %v of %s: %v", runs, subcommand, s)
			}
		}
		f.traceRows("t.csv", s)
		x := f.checkProjection(subcommand, z, "x.npy", s)
		f.near("the gap to the answer of one run", frobeniusDistance(x, f.readMatrix("want.npy").Data), 0, 1e-6)
	}
}

func TestCheckpointOutlivesSettingsAndFormats(t *testing.T) {
	f, z := newFolder(t), randomSymmetric(10, 8)
	first := f.run(0, "dnn", f.writeMatrix("z.npy", z), "--checkpoint", "state", "--tol", "1e-9", "--json").json()
	again := f.run(0, "dnn", f.writeMatrix("z.csv", z), "--checkpoint", "state", "--json",
		"--method", "tosm", "--threads", "1", "--backend", "gonum").says("resuming from state").json()
	f.near("the iterations", again.number("iterations"), first.number("iterations")+1, 0)
}

func TestBadCheckpointsAreRefusedAndLeftAlone(t *testing.T) {
	f := newFolder(t)
	f.write("z.csv", higham)
	f.write("other.csv", strings.ReplaceAll(higham, "0", "1e-9"))
	f.write("mask.csv", "0,0,1\n0,0,0\n1,0,0\n")
	f.write("weights.csv", "1\n2\n3\n")
	f.run(3, "corr", "z.csv", "--max-iter", "2", "--checkpoint", "state")
	good := f.read("state")
	flipped := []byte(good)
	flipped[len(flipped)-3] ^= 1
	for _, c := range [][3]string{
		{"corr z.csv", string(flipped), "damaged"},
		{"corr z.csv", good[:len(good)-8], "damaged"},
		{"corr z.csv", "my thesis", "other kind of file"},
		{"corr z.csv", "", "other kind of file"},
		{"dnn z.csv", good, "another model"},
		{"corr other.csv", good, "other data"},
		{"corr z.csv --min-eig 0.1", good, "another model"},
		{"corr z.csv --fixed mask.csv", good, "another model"},
		{"corr z.csv --weights weights.csv", good, "another model"},
	} {
		f.run(1, append(strings.Fields(c[0]), "-o", "x.csv", "--checkpoint", f.write("state", c[1]))...).says("state", c[2])
		if f.read("state") != c[1] {
			t.Errorf("%s changed the file", c[0])
		}
	}
	f.holds("mask.csv", "other.csv", "state", "weights.csv", "z.csv")
}

// The files in testdata were saved by the first release, at the end of their
// solves. Every later release must resume from them: never regenerate them.
func TestVersion1CheckpointsResume(t *testing.T) {
	f := newFolder(t)
	f.check(os.CopyFS(f.dir, os.DirFS("testdata/version1")))
	for _, subcommand := range []string{"dnn", "corr"} {
		saved := float64(f.savedIterations(subcommand + ".ckpt"))
		s := f.run(0, subcommand, "z.csv", "--checkpoint", subcommand+".ckpt", "--tol", "1e-8", "-o", "x.npy", "--json").json()
		f.checkProjection(subcommand, f.readMatrix("z.csv").Data, "x.npy", s)
		// Only a state that means what it meant then converges at once.
		if count := s.number("iterations"); count <= saved || count > saved+3 {
			t.Errorf("%s resumed to %v iterations", subcommand, count)
		}
	}
}

func TestVersion1CheckpointsOfStagedSolvesResume(t *testing.T) {
	f := newFolder(t)
	f.check(os.CopyFS(f.dir, os.DirFS("testdata/version1")))
	for subcommand, input := range map[string]string{"complete": "ratings.csv", "portfolio": "prices.csv"} {
		saved := float64(f.savedIterations(subcommand + ".ckpt"))
		s := f.run(0, subcommand, input, "--checkpoint", subcommand+".ckpt", "--tol", "1e-7", "--json").json()
		if count := s.number("iterations"); count <= saved || count > saved+3 {
			t.Errorf("%s resumed from %v to %v iterations", subcommand, saved, count)
		}
	}
}
