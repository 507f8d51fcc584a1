package engine_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"paretorace/engine"
)

// mostOf fills a budget of 1 with the assets that give most of a goal, each up to its cap.
func mostOf(p *engine.Problem, goal int) float64 {
	gives, order := p.Goals[goal].Coefficients, make([]int, len(p.Variables))
	for j := range order {
		order[j] = j
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(gives[b], gives[a]) })
	sum, left := 0.0, 1.0
	for _, j := range order {
		take := min(left, p.Variables[j].Max)
		sum, left = sum+take*gives[j], left-take
	}
	return sum
}

// These moves leap, and take over their scout's basis.
func TestRace_JumpsAcrossALargeIndex(t *testing.T) {
	if testing.Short() {
		t.Skip("the problem is too large for -short")
	}
	for _, form := range riskForms {
		p := indexWorkload(520, form.of)
		d := start(t, p, engine.Guided)
		expect(t, "the start", 1e-13, d.Point().X, p.Benchmark...)
		expect(t, "the best return", 1e-12, d.do("best Return").Goals[:1], mostOf(p, 0))

		bar := d.Objectives()[1].Range
		target := (bar.Low + bar.High) / 2
		expect(t, "the dividend", 1e-12, d.do(fmt.Sprintf("aim Dividend=%v", target)).Goals[1:2], target)
		there := d.do("best Score where Risk<=0.5%")
		expect(t, "the tracking error", 1e-11, sigma(there), 0.005)
		back := d.do("relax Risk; aim Risk=0.1%; reverse; step 3")
		if _, err := d.model.Audit(t.Context(), d.legs(), nil); err != nil {
			t.Error(form.name, err)
		}

		dense := indexWorkload(520, indexModel.dense)
		for _, point := range []engine.Point{there, back} {
			best, _, err := leastRiskBeside(dense, point.X)
			if gap := floats.Distance(best, point.X, math.Inf(1)); err != nil || gap > 1e-13 {
				t.Errorf("%s: a point is %g from the optimum (%v)", form.name, gap, err)
			}
		}
	}
}

func TestRace_ReversesAJumpToWhereItBegan(t *testing.T) {
	if testing.Short() {
		t.Skip("the problem is too large for -short")
	}
	d := start(t, longShort(indexWorkload(260, indexModel.dense)), engine.Guided)
	began := d.Point()
	if gross := d.do("best Return").Goals[4]; math.Abs(gross-1.6) > 1e-12 {
		t.Errorf("at the best return the gross exposure is %v", gross)
	}
	expect(t, "the weights", 1e-9, d.do("reverse; reverse; reverse; drive").X, began.X...)
	if _, err := d.model.Audit(t.Context(), d.legs(), nil); err != nil {
		t.Error(err)
	}
}

// At this size the dense products are shared between the cores. Factor form uses none of them.
func TestRace_OnALargeMatrixAgreesWithItsFactors(t *testing.T) {
	if testing.Short() {
		t.Skip("the problem is too large for -short")
	}
	const assets = 1100
	dense := start(t, longShort(indexWorkload(assets, indexModel.dense)), engine.Guided)
	factored := start(t, longShort(indexWorkload(assets, indexModel.factored)), engine.Guided)
	for _, moves := range []string{"step 3", "best Score where Risk<=0.3%", "relax Risk; turn Risk; step 2"} {
		expect(t, moves, 1e-10, dense.do(moves).X, factored.do(moves).X...)
	}
}
