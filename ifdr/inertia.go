package ifdr

import "github.com/tercet-go/tercet/kernels"

// inertia is the paper's Algorithms 1 and 2, and TOSM when τ is zero:
//
//	x̄ₙ₊₁ = wₙ + λₙ(yₙ − xₙ),   wₙ₊₁ = x̄ₙ₊₁ + τₙ₊₁(x̄ₙ₊₁ − x̄ₙ)
type inertia struct {
	s         *Solver
	bar, last []float64 // x̄ₙ and x̄ₙ₋₁
	gamma     float64   // the step that bar belongs to
	largest   float64   // MaxInertia for that step
}

func newInertia(s *Solver) *inertia {
	return &inertia{s: s, bar: s.vector(), last: s.vector()}
}

func (m *inertia) begin()           { m.gamma = 0 }
func (m *inertia) retry(error) bool { return false }

func (m *inertia) advance() {
	s := m.s
	if s.it.Gamma != m.gamma && s.settings.Method == IFDR && s.settings.Tau == nil {
		gammaL := 1.0 // what backtracking keeps to
		if s.search == nil {
			gammaL = s.it.Gamma * s.lipschitz
		}
		m.largest = MaxInertia(gammaL, s.lambda())
	}
	tau := m.largest
	if s.settings.Tau != nil {
		tau = s.settings.Tau(s.it.Iteration + 1)
	}
	m.move(tau)
}

func (m *inertia) move(tau float64) {
	it := &m.s.it
	if it.Gamma != m.gamma { // at the start, or after backtracking: no momentum yet
		copy(m.bar, it.W)
		m.gamma = it.Gamma
	}
	m.bar, m.last = m.last, m.bar
	kernels.Extrapolate(m.bar, it.W, m.s.lambda(), it.Y, it.X)
	kernels.Extrapolate(it.W, m.bar, tau, m.bar, m.last)
}
