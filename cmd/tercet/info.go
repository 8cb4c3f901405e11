package main

import (
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tercet-go/tercet/linalg"
)

func infoCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "info",
		Short: "Show the version, the backends and the threads in use",
		Long: `Show the version, the backends of this build with the default first, and for OpenBLAS its
version, kernel and threads.

The kernel is the processor family whose code OpenBLAS runs. One much older than your processor,
such as Prescott, is slow: install a newer OpenBLAS, or set OPENBLAS_CORETYPE.`,
		Example:           "  tercet info\n  tercet info --json",
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			figures := []figure{
				{"version", version()}, {"go", runtime.Version()}, {"platform", runtime.GOOS + "/" + runtime.GOARCH},
				{"backends", strings.Join(backendNames(), ", ")},
			}
			if asJSON {
				figures[len(figures)-1].value = backendNames()
			}
			threads, hint := runtime.GOMAXPROCS(0), "Note: "+fastBackendHint+".\n"
			if library, ok := linalg.OpenBLAS(); ok {
				threads, hint = usableThreads(library), ""
				figures = append(figures, figure{"openblas_version", library.Version}, figure{"openblas_kernel", library.Kernel})
			}
			figures = append(figures, figure{"threads", threads})
			if asJSON {
				return fault(printJSON(cmd.OutOrStdout(), figures))
			}
			return fault(printSummary(cmd.OutOrStdout(), figures, hint))
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}

// version is the module's, which Go takes from the release tag or the commit.
func version() string {
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" {
		return build.Main.Version
	}
	return "(devel)"
}

func backendNames() (names []string) {
	for _, backend := range linalg.Backends() {
		names = append(names, backend.Name())
	}
	return names
}
