// Package testenv gives tests the public data sets and their reference answers.
package testenv

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"
)

// Data returns a path inside the folder that TERCET_DATA names, and skips the
// test when that variable is unset.
func Data(tb testing.TB, elem ...string) string {
	tb.Helper()
	root := os.Getenv("TERCET_DATA")
	if root == "" {
		tb.Skip("TERCET_DATA is unset")
	}
	return filepath.Join(append([]string{root}, elem...)...)
}

// References decodes one section of references.json into dst.
func References(tb testing.TB, section string, dst any) {
	tb.Helper()
	text, err := os.ReadFile(Data(tb, "references.json"))
	if err != nil {
		tb.Fatal(err)
	}
	var sections map[string]json.RawMessage
	if err := json.Unmarshal(text, &sections); err != nil {
		tb.Fatal(err)
	}
	if err := json.Unmarshal(sections[section], dst); err != nil {
		tb.Fatalf("references.json, section %q: %v", section, err)
	}
}
