package examples_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tercet-go/tercet/linalg"
)

const module = "github.com/tercet-go/tercet"

const printBackend = `package main

import (
	"fmt"

	"` + module + `/linalg"
)

func init() { fmt.Println(linalg.Default().Name()) }
`

// TestModuleOutsideTheCheckout builds the guide's first program, offline, in a
// module of its own, and expects the output that the guide shows.
func TestModuleOutsideTheCheckout(t *testing.T) {
	root, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	read := func(name string) string {
		text, err := os.ReadFile(filepath.Join(root, name))
		if err != nil {
			t.Fatal(err)
		}
		return strings.ReplaceAll(string(text), "\r\n", "\n")
	}
	firstBlock := func(language string) string {
		_, rest, _ := strings.Cut(read("docs/library.md"), "```"+language+"\n")
		block, _, _ := strings.Cut(rest, "```")
		return block
	}
	dir := t.TempDir()
	for name, text := range map[string]string{
		// The checkout's requirements are the ones that are sure to be in the cache.
		"go.mod": strings.Replace(read("go.mod"), "module "+module, "module example.com/user", 1) +
			fmt.Sprintf("require %s v0.0.0\nreplace %[1]s => %q\n", module, root),
		"go.sum":     read("go.sum"),
		"main.go":    firstBlock("go"),
		"backend.go": printBackend,
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	backend := linalg.Default().Name()
	run := exec.CommandContext(t.Context(), "go", "run", "-tags="+backend, ".")
	var stderr strings.Builder
	run.Dir, run.Stderr, run.Env = dir, &stderr, append(os.Environ(), "GOPROXY=off", "GOWORK=off")
	got, err := run.Output()
	if want := backend + "\n" + firstBlock("text"); err != nil || string(got) != want {
		t.Errorf("got %q, want %q; error %v\n%s", got, want, err, &stderr)
	}
}
