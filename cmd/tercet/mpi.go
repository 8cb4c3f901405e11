//go:build mpi

package main

import (
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/tercet-go/tercet/cluster"
)

func init() { joinTeam = joinRanks }

// ranks is the team of an MPI job.
type ranks struct{ world *cluster.World }

func joinRanks() team {
	relayStopSignal()
	world, err := cluster.Join()
	if err != nil {
		alone{}.leave(exitFault, err)
	}
	newProjector = func(j *job, p *projection) projector { return &spread{job: j, projection: p, world: world} }
	for k, build := range subcommands {
		subcommands[k] = func() *cobra.Command { return forRanks(build()) }
	}
	return ranks{world}
}

func (r ranks) leads() bool                { return r.world.Rank() == 0 }
func (r ranks) anyOf(yes bool) bool        { return r.world.Any(yes) }
func (r ranks) firstError(err error) error { return r.world.FirstError(err) }

func (r ranks) leave(code int, err error) {
	r.world.Leave(err, func(err error) { fmt.Fprintln(os.Stderr, "tercet:", err) })
	os.Exit(code)
}

// relayStopSignal makes SIGUSR1 act as SIGTERM. It is a signal that mpirun
// passes on and no more, where it follows SIGTERM with SIGKILL within seconds.
func relayStopSignal() {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGUSR1)
	go func() {
		<-signals // only once: Slurm and mpirun may both deliver it, and a second SIGTERM means to exit at once
		must(syscall.Kill(os.Getpid(), syscall.SIGTERM))
	}()
}

const aboutSpreadMatrix = `

MATRIX is a square matrix as .npy or Matrix Market, on a file system that all ranks share. An
unsymmetric matrix Z is replaced by (Z + Zᵀ)/2. To stop early and keep the answer, give
--time-limit or send mpirun SIGUSR1.`

// forRanks fits a subcommand to the MPI build, or makes it refuse to run.
func forRanks(cmd *cobra.Command) *cobra.Command {
	switch name := cmd.Name(); name {
	case "info":
	case "dnn", "corr":
		cmd.Long = strings.TrimSuffix(cmd.Long, aboutMatrix) + aboutSpreadMatrix
		cmd.Example = fmt.Sprintf("  mpirun -n 4 tercet-mpi %[1]s Z.npy -o X.npy\n"+
			"  mpirun -n 64 tercet-mpi %[1]s Z.mtx.gz -o X.npy --checkpoint run.ckpt --time-limit 8h", name)
		for flag, usage := range map[string]string{
			"output":     "write the answer to `FILE`, which must be .npy",
			"backend":    "do the linear algebra with `NAME`: only openblas, under ScaLAPACK",
			"threads":    "use `N` threads on each rank (default 1)",
			"max-memory": "refuse to need more than `SIZE` on a rank, such as 8G (default: its share of what is available)",
		} {
			cmd.Flags().Lookup(flag).Usage = usage
		}
	default:
		cmd.Hidden, cmd.Args = true, cobra.ArbitraryArgs
		cmd.RunE = func(*cobra.Command, []string) error {
			return ending{exitUsage, fmt.Errorf("the MPI build runs dnn and corr only; run %s with plain tercet", name)}
		}
	}
	return cmd
}
