#!/bin/sh
# Finds a C compiler, OpenBLAS and LAPACKE, or installs them with the system's
# package manager. CC, CGO_CFLAGS and CGO_LDFLAGS can point at your own.
set -eu

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cat >"$scratch/probe.c" <<'PROBE'
#include <stdio.h>

char *openblas_get_config(void);
double LAPACKE_dlapy2(double, double);

int main(void) {
	puts(openblas_get_config());
	return LAPACKE_dlapy2(3, 4) != 5;
}
PROBE

# The same libraries as in the cgo directives of linalg/openblas.go.
case $(uname -s) in
Darwin) libraries="-L/opt/homebrew/opt/openblas/lib -L/usr/local/opt/openblas/lib -lopenblas" ;;
*) libraries="-lopenblas -llapacke" ;;
esac

# Linking and running a program is the one test that holds however they were installed.
works() {
	# shellcheck disable=SC2086 # each variable is a list of words
	${CC:-$(go env CC)} ${CGO_CFLAGS:-} -o "$scratch/probe" "$scratch/probe.c" ${CGO_LDFLAGS:-} $libraries \
		>"$scratch/log" 2>&1 && "$scratch/probe" >"$scratch/log" 2>&1
}

if ! command -v go >/dev/null 2>&1; then
	echo "tercet: go is not on the PATH; install Go first" >&2
	exit 1
fi
if ! works; then
	echo "tercet: a C compiler, OpenBLAS or LAPACKE is missing" >&2
	sh "$(dirname "$0")/packages.sh" gcc libc6-dev libopenblas-dev liblapacke-dev || true
	if ! works; then
		cat "$scratch/log" >&2
		echo "tercet: cannot link OpenBLAS and LAPACKE; see docs/install.md." >&2
		echo "tercet: 'go build -o bin/tercet ./cmd/tercet' builds the slower pure Go version, which needs neither." >&2
		exit 1
	fi
fi
echo "tercet: found $(cut -d ' ' -f 1,2 "$scratch/log") and LAPACKE"
