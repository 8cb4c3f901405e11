package prox_test

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// The oracles are slow and plain, and share no code with the package.

type (
	valueFunc func(x []float64) float64
	proxFunc  func(x []float64, gamma float64) []float64
)

// oracle is a function and its proximal operator.
type oracle struct {
	value valueFunc
	prox  proxFunc
}

var inf = math.Inf(1)

func apply(x []float64, f func(i int, v float64) float64) []float64 {
	y := make([]float64, len(x))
	for i, v := range x {
		y[i] = f(i, v)
	}
	return y
}

func scaled(c float64, x []float64) []float64 { return floats.ScaleTo(make([]float64, len(x)), c, x) }

// plus returns x + cy.
func plus(x []float64, c float64, y []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(x)), x, c, y)
}

// root bisects a function that does not fall.
func root(lo, hi float64, f func(float64) float64) float64 {
	for range 90 {
		if mid := (lo + hi) / 2; f(mid) < 0 {
			lo = mid
		} else {
			hi = mid
		}
	}
	return hi
}

const far = 1e7

func signum(v float64) float64 { return math.Copysign(1, v) }

// set makes an oracle from a measure of violation and a projection.
func set(violation valueFunc, project func(x []float64) []float64) oracle {
	return oracle{
		func(x []float64) float64 {
			if violation(x) > 1e-9*(1+floats.Norm(x, 2)) {
				return inf
			}
			return 0
		},
		func(x []float64, _ float64) []float64 { return project(x) },
	}
}

// entrywise solves 0 ∈ γφ′(u) + u − x for each entry.
func entrywise(value, slope func(i int, v float64) float64) oracle {
	return oracle{
		func(x []float64) float64 { return floats.Sum(apply(x, value)) },
		func(x []float64, gamma float64) []float64 {
			return apply(x, func(i int, v float64) float64 {
				return root(-far, far, func(u float64) float64 { return gamma*slope(i, u) + u - v })
			})
		},
	}
}

func boxOracle(lo, hi []float64) oracle {
	project := func(x []float64) []float64 {
		return apply(x, func(i int, v float64) float64 { return math.Max(lo[i%len(lo)], math.Min(v, hi[i%len(hi)])) })
	}
	return set(func(x []float64) float64 { return floats.Distance(x, project(x), 2) }, project)
}

func interval(lo, hi float64) oracle { return boxOracle([]float64{lo}, []float64{hi}) }

func simplexOracle(total, limit float64) oracle {
	return set(func(x []float64) float64 {
		return max(math.Abs(floats.Sum(x)-total), -floats.Min(x), floats.Max(x)-limit)
	}, func(x []float64) []float64 {
		at := func(t float64) []float64 {
			return apply(x, func(_ int, v float64) float64 { return max(0, min(v+t, limit)) })
		}
		return at(root(-far, far, func(t float64) float64 { return floats.Sum(at(t)) - total }))
	})
}

// affineOracle solves the normal equations, so a has independent rows.
func affineOracle(a *mat.Dense, b []float64) oracle {
	residual := func(x []float64) *mat.VecDense {
		var r mat.VecDense
		r.MulVec(a, mat.NewVecDense(len(x), x))
		r.SubVec(&r, mat.NewVecDense(len(b), b))
		return &r
	}
	return set(func(x []float64) float64 { return residual(x).Norm(2) }, func(x []float64) []float64 {
		var gram mat.Dense
		var multiplier, move mat.VecDense
		gram.Mul(a, a.T())
		if err := multiplier.SolveVec(&gram, residual(x)); err != nil {
			panic(err)
		}
		move.MulVec(a.T(), &multiplier)
		return plus(x, -1, move.RawVector().Data)
	})
}

// sublevel is the set {x : φ(x) ≤ level}, by bisection on the multiplier.
func sublevel(f oracle, level float64) oracle {
	return set(func(x []float64) float64 { return f.value(x) - level }, func(x []float64) []float64 {
		return f.prox(x, root(0, far, func(m float64) float64 { return level - f.value(f.prox(x, m)) }))
	})
}

func linearOracle(c []float64) oracle {
	return oracle{
		func(x []float64) float64 { return floats.Dot(c, x) },
		func(x []float64, gamma float64) []float64 { return plus(x, -gamma, c) },
	}
}

func elasticOracle(l1, l2 float64) oracle {
	return entrywise(func(_ int, v float64) float64 { return l1*math.Abs(v) + l2*v*v/2 },
		func(_ int, v float64) float64 { return l1*signum(v) + l2*v })
}

func l2Oracle(weight float64) oracle {
	return oracle{
		func(x []float64) float64 { return weight * floats.Norm(x, 2) },
		func(x []float64, gamma float64) []float64 {
			return scaled(root(0, 1, func(c float64) float64 { return gamma*weight + (c-1)*floats.Norm(x, 2) }), x)
		},
	}
}

func lInfOracle(weight float64) oracle {
	return oracle{
		func(x []float64) float64 { return weight * floats.Norm(x, inf) },
		func(x []float64, gamma float64) []float64 {
			at := func(t float64) []float64 { return interval(-t, t).prox(x, 1) }
			return at(root(0, far, func(t float64) float64 { return gamma*weight - floats.Distance(x, at(t), 1) }))
		},
	}
}

func huberOracle(weight, delta float64) oracle {
	return entrywise(func(_ int, v float64) float64 {
		if math.Abs(v) <= delta {
			return weight * v * v / 2
		}
		return weight * delta * (math.Abs(v) - delta/2)
	}, func(_ int, v float64) float64 { return weight * signum(v) * min(math.Abs(v), delta) })
}

func hingeOracle(weight float64, labels []float64) oracle {
	return entrywise(func(i int, v float64) float64 { return weight * max(0, 1-labels[i]*v) },
		func(i int, v float64) float64 { return -weight * labels[i] * (1 + signum(1-labels[i]*v)) / 2 })
}

// coneOracle finds the height t whose slice of the cone is nearest.
func coneOracle() oracle {
	return set(func(x []float64) float64 { return floats.Norm(x[1:], 2) - x[0] }, func(x []float64) []float64 {
		length := floats.Norm(x[1:], 2)
		t := root(0, far, func(t float64) float64 { return t - x[0] - max(length-t, 0) })
		return append([]float64{t}, scaled(min(1, t/length), x[1:])...)
	})
}

// isotonicOracle uses the max-min formula over the means of intervals.
func isotonicOracle() oracle {
	return set(func(x []float64) float64 { return floats.Distance(x, slices.Sorted(slices.Values(x)), inf) },
		func(x []float64) []float64 {
			return apply(x, func(i int, _ float64) float64 {
				best := -inf
				for from := range i + 1 {
					least := inf
					for to := i + 1; to <= len(x); to++ {
						least = min(least, floats.Sum(x[from:to])/float64(to-from))
					}
					best = max(best, least)
				}
				return best
			})
		})
}

// variationOracle runs coordinate descent on the dual.
func variationOracle(weight float64) oracle {
	return oracle{
		func(x []float64) float64 { return weight * floats.Distance(x[1:], x[:len(x)-1], 1) },
		func(x []float64, gamma float64) []float64 {
			u, flow := slices.Clone(x), make([]float64, len(x)-1)
			for range 20 * len(x) * len(x) {
				for i, old := range flow {
					flow[i] = max(-gamma*weight, min(old+(u[i+1]-u[i])/2, gamma*weight))
					u[i] += flow[i] - old
					u[i+1] -= flow[i] - old
				}
			}
			return u
		},
	}
}

func barrierOracle(weight float64) oracle {
	return entrywise(func(_ int, v float64) float64 { return -weight * math.Log(max(v, 0)) },
		func(_ int, v float64) float64 { return -weight / max(v, 0) })
}

// factored applies f to the middle factor of x = U·diag(s)·Vᵀ.
func factored(f oracle, factorize func(x []float64) (u *mat.Dense, s []float64, v *mat.Dense)) oracle {
	join := func(u *mat.Dense, s []float64, v *mat.Dense) []float64 {
		var product mat.Dense
		product.Product(u, mat.NewDiagDense(len(s), s), v.T())
		return product.RawMatrix().Data
	}
	return oracle{
		func(x []float64) float64 {
			u, s, v := factorize(x)
			if floats.Distance(x, join(u, s, v), 2) > 1e-9*(1+floats.Norm(x, 2)) {
				return inf // not symmetric
			}
			return f.value(s)
		},
		func(x []float64, gamma float64) []float64 {
			u, s, v := factorize(x)
			return join(u, f.prox(s, gamma), v)
		},
	}
}

func eigenOracle(n int, f oracle) oracle {
	return factored(f, func(x []float64) (*mat.Dense, []float64, *mat.Dense) {
		var eigen mat.EigenSym
		var vectors mat.Dense
		symmetric := apply(x, func(k int, v float64) float64 { return (v + x[k%n*n+k/n]) / 2 })
		eigen.Factorize(mat.NewSymDense(n, symmetric), true)
		eigen.VectorsTo(&vectors)
		return &vectors, eigen.Values(nil), &vectors
	})
}

func singularOracle(m, n int, f oracle) oracle {
	return factored(f, func(x []float64) (*mat.Dense, []float64, *mat.Dense) {
		var svd mat.SVD
		var u, v mat.Dense
		svd.Factorize(mat.NewDense(m, n, x), mat.SVDThin)
		svd.UTo(&u)
		svd.VTo(&v)
		return &u, svd.Values(nil), &v
	})
}

// piece is an oracle on some of the variables.
type piece struct {
	oracle
	indices []int
}

func (p piece) of(x []float64) []float64 {
	return apply(make([]float64, len(p.indices)), func(k int, _ float64) float64 { return x[p.indices[k]] })
}

func pieces(all ...piece) oracle {
	return oracle{
		func(x []float64) (sum float64) {
			for _, p := range all {
				sum += p.value(p.of(x))
			}
			return sum
		},
		func(x []float64, gamma float64) []float64 {
			u := slices.Clone(x)
			for _, p := range all {
				for k, v := range p.prox(p.of(x), gamma) {
					u[p.indices[k]] = v
				}
			}
			return u
		},
	}
}

// added finds the operator of f + g by Dykstra's method.
func added(f, g oracle) oracle {
	return oracle{
		func(x []float64) float64 { return f.value(x) + g.value(x) },
		func(x []float64, gamma float64) []float64 {
			u, p, q := x, scaled(0, x), scaled(0, x)
			for range 5000 {
				y := g.prox(plus(u, 1, p), gamma)
				p = plus(plus(u, 1, p), -1, y)
				u = f.prox(plus(y, 1, q), gamma)
				q = plus(plus(y, 1, q), -1, u)
				if floats.Distance(u, y, 2) < 1e-13*(1+gamma) {
					break
				}
			}
			return u
		},
	}
}
