// Package cluster finds nearest DNN and correlation matrices that are too large
// for one machine. It needs Open MPI, ScaLAPACK and the build tag "mpi".
//
// Every matrix is block-cyclic on a two-dimensional grid of ranks, and no rank
// holds the whole of one. The solvers are those of package nearest, run on each
// rank's blocks, so the answers are feasible and certified in the same way.
//
// All ranks run the same program:
//
//	world, err := cluster.Join()
//	z, err := world.Read("Z.npy", nil)
//	result, err := cluster.DNN(ctx, z, nearest.Settings{})
//	err = z.Write("X.npy")
//	world.Leave(err, func(err error) { log.Print(err) })
//
// Unless its comment says otherwise, every rank must call each function, in the
// same order, with the same arguments, from the goroutine that called [Join].
// It then fails on all ranks or on none. Files must have the same path and
// contents on every rank.
package cluster
