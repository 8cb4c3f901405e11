// Tercet finds nearest matrices, completes matrices and chooses portfolios, by
// inertial three-operator splitting.
//
// Run "tercet help" for the subcommands, and "tercet help dnn" for one of them.
package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"
)

// The exit codes.
const (
	exitConverged   = 0
	exitFault       = 1
	exitUsage       = 2
	exitUnfinished  = 3
	exitInfeasible  = 4
	exitInterrupted = 130
)

func main() {
	processes = joinTeam()
	processes.leave(execute(os.Args[1:]))
}

// subcommands holds their constructors, which the MPI build wraps.
var subcommands = []func() *cobra.Command{dnnCommand, psdCommand, corrCommand, completeCommand, portfolioCommand, infoCommand}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "tercet",
		Short: "Convex optimisation by three-operator splitting",
		Long: `Tercet finds nearest matrices, completes matrices and chooses portfolios.

Exit codes: 0 converged; 1 bad input or a fault; 2 wrong usage; 3 not converged;
4 infeasible; 130 interrupted. With 3 and 130 the best answer so far is written.`,
		Example: `  tercet dnn Z.mtx -o X.npy
  tercet corr estimates.csv --min-eig 1e-8 -o repaired.csv
  tercet help corr`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetOut(ifLeading(os.Stdout))
	for _, build := range subcommands {
		root.AddCommand(build())
	}
	refuseUnknownTopics(root)
	return root
}

// execute runs a command line, and returns the exit code and the error to print.
func execute(args []string) (int, error) {
	root := rootCommand()
	root.SetArgs(args)
	cmd, err := root.ExecuteC()
	if err == nil {
		return exitConverged, nil
	}
	if end, ok := errors.AsType[ending](err); ok {
		return end.code, end.err
	}
	// What is left comes from reading the command line.
	return exitUsage, fmt.Errorf("%w\nRun '%s --help' for usage", err, cmd.CommandPath())
}

// An ending is how a subcommand that ran asks for an exit code.
type ending struct {
	code int
	err  error // nil if there is nothing to add to the summary
}

func (e ending) Error() string { return fmt.Sprintf("exit code %d: %v", e.code, e.err) }

// A usageError is a mistake in the command line, as opposed to one in the data.
type usageError struct{ error }

// usagef returns an error that ends the command with exitUsage.
func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// fault gives any error but a usageError the code exitFault.
func fault(err error) error {
	if _, usage := errors.AsType[usageError](err); usage || err == nil {
		return err
	}
	return ending{exitFault, err}
}
