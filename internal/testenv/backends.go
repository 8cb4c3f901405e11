package testenv

import (
	"testing"

	"github.com/tercet-go/tercet/linalg"
)

// EachBackend runs test once on every backend in this build.
func EachBackend(t *testing.T, test func(t *testing.T, backend linalg.Backend)) {
	t.Helper()
	for _, backend := range linalg.Backends() {
		t.Run(backend.Name(), func(t *testing.T) { test(t, backend) })
	}
}
