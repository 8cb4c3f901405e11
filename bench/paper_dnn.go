package main

import (
	"fmt"

	"github.com/tercet-go/tercet/ifdr"
	"github.com/tercet-go/tercet/problems/nearest"
)

// g51Figures follows the paper's methods on its largest matrix.
func (s *suite) g51Figures() error {
	in, err := publicMatrix(choose(s, "G51", "karate"))
	if err != nil {
		return err
	}
	var least float64 // h at the solution, in the solver's own scale
	exact := nearest.Settings{Settings: ifdr.Settings{Tolerance: 1e-11, Callback: func(it *ifdr.Iterate) { least = it.H }}}
	if _, err := nearest.DNN(s.ctx, in.z, exact); err != nil {
		return err
	}
	for _, m := range dnnMethods {
		var errors, residuals []float64
		settings := m.dnnSettings(in, 1e-6)
		settings.MaxIterations = 300
		settings.Callback = func(it *ifdr.Iterate) {
			errors, residuals = append(errors, relativeError(it.H, least)), append(residuals, it.Residual)
		}
		solved, err := nearest.DNN(s.ctx, in.z, settings)
		if err != nil {
			return err
		}
		s.note(concluded(in.record(m.name, ""), solved.Summary))
		title := "DNN projection of " + in.name
		s.draw("g51-objective", convergence(title, "relative error in ½‖X − Z‖²"), curve(m.name, errors))
		s.draw("g51-residual", convergence(title, "residual"), curve(m.name, residuals))
	}
	return nil
}

// inertiaFigure sweeps τ at the largest step that the theory allows.
func (s *suite) inertiaFigure() error {
	const gamma, shown = 1.99, 1500
	in, err := publicMatrix("dolphins")
	if err != nil {
		return err
	}
	var methods []method
	for _, tau := range []float64{0.01, 0.002, 0, -0.01, -0.05, -0.2} {
		methods = append(methods, method{fmt.Sprintf("τ = %g", tau), ifdr.Settings{Method: ifdr.IFDR, Tau: ifdr.Constant(tau)}})
	}
	methods = append(methods,
		method{"IFDR-R", ifdr.Settings{Method: ifdr.IFDRR}},
		method{"IFDR-R, negative", ifdr.Settings{Method: ifdr.IFDRR, Tau: ifdr.NegativeInertia}})
	s.useThreadsFor(in.order())
	for _, m := range methods {
		var residuals []float64
		settings := m.dnnSettings(in, 1e-6)
		settings.Gamma, settings.MaxIterations = gamma, choose(s, 5000, 100)
		settings.Callback = func(it *ifdr.Iterate) { residuals = append(residuals, it.Residual) }
		solved, err := nearest.DNN(s.ctx, in.z, settings)
		if err != nil {
			return err
		}
		s.note(concluded(in.record(m.name, ""), solved.Summary))
		s.draw("inertia", convergence("DNN projection of dolphins at γ = 1.99/L", "residual"),
			curve(m.name, residuals[:min(len(residuals), shown)]))
	}
	return nil
}
