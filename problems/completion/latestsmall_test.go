//go:build openblas && cgo

package completion_test

import (
	"testing"

	"github.com/tercet-go/tercet/internal/testenv"
)

// The set is too large for the fallback backend.
func TestMovieLensLatestSmall(t *testing.T) {
	p, test := readSplit(t, testenv.Data(t, "ratings", "train.csv"), testenv.Data(t, "ratings", "test.csv"))
	checkDefaultRMSE(t, p, test, 0.845)
}
