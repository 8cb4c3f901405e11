//go:build unix

// Package build_test runs the set-up scripts on make-believe machines, whose
// package managers only say how they were called.
package build_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// A machine maps the names of its commands to their scripts.
type machine map[string]string

const (
	installer = `echo "ran ${0##*/} $*"; case "$*" in *install*) : >"$HOME/installed" ;; list*) exit 1 ;; esac`
	// compiler links its probe only once something is installed.
	compiler = `[ -e "$HOME/installed" ] && printf '#!/bin/sh\necho OpenBLAS 9.9 X\n' >"$2" && chmod +x "$2"`
)

func (m machine) run(t *testing.T, env string, args ...string) (output string, ok bool) {
	t.Helper()
	home := t.TempDir()
	for _, name := range strings.Fields("sh env grep mktemp rm cat cut dirname chmod") {
		path, err := exec.LookPath(name)
		if err == nil {
			err = os.Symlink(path, filepath.Join(home, name))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	for name, script := range m {
		if err := os.WriteFile(filepath.Join(home, name), []byte("#!/bin/sh\n"+script+"\n"), 0o700); err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.Command("sh", args...)
	cmd.Env = append(strings.Fields(env), "PATH="+home, "HOME="+home)
	text, err := cmd.CombinedOutput()
	return string(text), err == nil
}

// bare is a machine with Go, no libraries, and the given commands.
func bare(commands machine) machine {
	m := machine{"go": "echo cc", "cc": compiler, "uname": "echo Linux", "id": "echo 0", "dpkg-query": "exit 1", "rpm": "exit 1"}
	for name, script := range commands {
		m[name] = script
	}
	return m
}

func TestOpenBLASIsFoundOrInstalled(t *testing.T) {
	const user, sudo = "echo 1000", `echo "ran sudo"; "$@"`
	for name, c := range map[string]struct {
		commands    machine
		env         string
		ok          bool
		says, lacks string
	}{
		"present": {machine{"apt-get": installer, "uname": `: >"$HOME/installed"`}, "", true, "found OpenBLAS 9.9", "ran"},
		"apt as root": {machine{"apt-get": installer, "sudo": sudo}, "", true,
			"gcc libc6-dev libopenblas-dev liblapacke-dev\nran apt-get update", "sudo"},
		"apt as a user": {machine{"apt-get": installer, "sudo": sudo, "id": user}, "", true, "ran sudo\nran apt-get install", "cannot"},
		"apt with gcc": {machine{"apt-get": installer, "dpkg-query": `[ "$4" = gcc ] && echo install ok installed`}, "", true,
			"missing packages: libc6-dev libopenblas-dev", "gcc"},
		"dnf":        {machine{"dnf": installer}, "", true, "ran dnf install -y gcc glibc-devel openblas-devel lapack-devel\n", "sudo"},
		"Homebrew":   {machine{"brew": installer, "id": user, "uname": "echo Darwin"}, "", true, "ran brew install openblas\n", "sudo"},
		"no sudo":    {machine{"apt-get": installer, "id": user}, "", false, "as root", "ran"},
		"declined":   {machine{"apt-get": installer}, "TERCET_NO_INSTALL=1", false, "apt-get install", "ran"},
		"no manager": {nil, "", false, "pure Go", "ran"},
	} {
		output, ok := bare(c.commands).run(t, c.env, "openblas.sh")
		if ok != c.ok || !strings.Contains(output, c.says) || strings.Contains(output, c.lacks) {
			t.Errorf("%s: success is %v, and the output\n%s", name, ok, output)
		}
	}
}

func TestNothingIsInstalledTwice(t *testing.T) {
	m := bare(machine{"apt-get": installer, "dpkg-query": "echo install ok installed"})
	if output, ok := m.run(t, "", "packages.sh", "sdpa", "flake8"); !ok || output != "" {
		t.Errorf("success is %v, and the output %q", ok, output)
	}
}
