package main

import (
	"github.com/spf13/cobra"

	"github.com/tercet-go/tercet/problems/nearest"
)

const aboutMatrix = `

MATRIX is a square matrix as Matrix Market, .npy, CSV or another table, or .xlsx; - is standard
input. Labels are kept. An unsymmetric matrix Z is replaced by (Z + Zᵀ)/2.`

func dnnCommand() *cobra.Command {
	return projectionCommand(&projection{target: doublyNonnegative}, &cobra.Command{
		Use:   "dnn MATRIX",
		Short: "Find the nearest doubly nonnegative matrix",
		Long: `Find the nearest matrix, in the Frobenius norm, that is positive semidefinite and has no negative
entry. The answer is feasible even if the solve stops early, and comes with a proven lower bound
on the distance.` + aboutMatrix,
		Example: `  tercet dnn Z.mtx -o X.npy
  tercet dnn Z.csv --tol 1e-10 --json
  tercet dnn Z.npy -o X.npy --checkpoint run.ckpt --time-limit 8h
  tercet dnn Z.mtx --method ifdr-r --gamma 0.1 --trace trace.csv --plot residual.svg`,
	})
}

func psdCommand() *cobra.Command {
	p := &projection{target: semidefinite}
	cmd := projectionCommand(p, &cobra.Command{
		Use:   "psd MATRIX",
		Short: "Find the nearest positive semidefinite matrix",
		Long: `Find the nearest positive semidefinite matrix in the Frobenius norm. This takes one
eigendecomposition and no iteration, so the solver flags of other subcommands have no effect.` + aboutMatrix,
		Example: `  tercet psd covariance.csv -o repaired.csv
  tercet psd covariance.npy --min-eig 1e-8 -o definite.npy`,
	})
	p.defineMinEigenvalue(cmd)
	hideFlags(cmd, solverFlags)
	return cmd
}

func corrCommand() *cobra.Command {
	p := &projection{target: correlation}
	cmd := projectionCommand(p, &cobra.Command{
		Use:   "corr MATRIX",
		Short: "Find the nearest correlation matrix",
		Long: `Find the nearest matrix, in the Frobenius norm, that is positive semidefinite and has a unit
diagonal. The answer comes with a proven lower bound on the distance.` + aboutMatrix,
		Example: `  tercet corr estimates.csv -o repaired.csv
  tercet corr estimates.xlsx --min-eig 1e-8 -o repaired.xlsx
  tercet corr stressed.csv --fixed mask.csv --weights confidence.csv -o repaired.csv`,
	})
	p.defineMinEigenvalue(cmd)
	inputFlag(cmd, &p.fixed, "fixed", "keep the entries at which the matrix in the file `MASK` is not zero")
	inputFlag(cmd, &p.weights, "weights", "weight the variables by the positive numbers in the file `VECTOR`; heavier ones move less")
	return cmd
}

func projectionCommand(p *projection, cmd *cobra.Command) *cobra.Command {
	cmd.Args = oneFile
	return solver(cmd, nearest.Settings{}.Defaults().Settings, func(j *job, args []string) (report, error) {
		p.input = args[0]
		return p.run(j)
	})
}

func (p *projection) defineMinEigenvalue(cmd *cobra.Command) {
	cmd.Flags().Float64Var(&p.minEigenvalue, "min-eig", 0, "keep every eigenvalue at least `E`; 1e-8 makes a Cholesky factorisation succeed")
}
