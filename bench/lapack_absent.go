//go:build !openblas || !cgo

package main

import "errors"

func dsyevd(int) trial      { return noLAPACK }
func dgesdd(_, _ int) trial { return noLAPACK }

func noLAPACK() (float64, error) { return 0, errors.New("this build has no LAPACK") }
