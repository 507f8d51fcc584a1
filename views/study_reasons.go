package views

import (
	"cmp"
	"math"
	"slices"

	"paretorace/engine"
	"paretorace/engine/analysis"
	"paretorace/engine/formats/market"
	"paretorace/engine/portfolio"
	"paretorace/views/chart"
)

// absent names the assets that the subject owns none of.
func (v StudyView) absent() (names []string) {
	for i, weight := range v.subject().Score.Point.X {
		if math.Abs(weight) <= portfolio.Dust {
			names = append(names, v.Model.Variables[i].Name)
		}
	}
	return names
}

func (v StudyView) absentWords() string {
	const mostNamed = 5
	absent := v.absent()
	if absent == nil {
		return "None is: it owns some of every asset."
	}
	text := "It owns none of " + market.Some(absent, mostNamed) + ". "
	if v.Reasons.Efficient && v.Fund.ReturnGoal < 0 {
		return text + "Buying any would not improve it: other assets do the job at least as well."
	}
	if v.Reasons.Efficient {
		return text + "At the returns that we expect, buying any would not improve it: other assets do the job at least as well."
	}
	if v.subject().Rounding != nil {
		return text + "Rounding had a part in that. The candidate that it was rounded from says what the figures alone leave out."
	}
	if v.subject().Improvable() {
		return text + "This is not an efficient portfolio, so it was not the figures that left them out."
	}
	return text + "What return would make each worth buying cannot be worked out here."
}

// entryRow says at what return an asset would be bought.
type entryRow struct{ name, floor, expected, needed, why string }

// entryRows lists those nearest to coming in first, and says how many it leaves out.
func (v StudyView) entryRows() (rows []entryRow, hidden int) {
	const most = 10
	found := v.Fund.Finder(v.Find)
	entries := slices.DeleteFunc(slices.Clone(v.Reasons.Entries), func(e analysis.Entry) bool {
		return !found(v.Model.Variables[e.Asset].Name)
	})
	slices.SortStableFunc(entries, func(a, b analysis.Entry) int {
		return cmp.Or(cmp.Compare(a.Never, b.Never), cmp.Compare(a.Rise, b.Rise))
	})
	entries, hidden = firstRows(entries, v.rowsOr(most), 2)
	for _, e := range entries {
		asset, expected := v.Model.Variables[e.Asset], v.Model.Goals[v.Fund.ReturnGoal].Coefficients[e.Asset]
		row := entryRow{name: asset.Name, expected: Percent(expected, 1), needed: Percent(expected+e.Rise, 1)}
		if asset.Min != 0 {
			row.floor = "kept at its floor of " + Number(asset.Min, "%")
		}
		switch {
		case e.Never != "":
			row.needed, row.why = "", capitalize(e.Never.Why())
		case row.needed == row.expected:
			row.needed, row.why = "", "It is very nearly worth buying"
		}
		rows = append(rows, row)
	}
	return rows, hidden
}

// limitCost is a limit that the subject lies on, and what easing it a little would bring.
type limitCost struct {
	name, benchmark, eased, gain string
	size                         float64
}

// limitCosts eases a percentage by a point, and any other limit by a hundredth of
// its level, so that they can be ranked.
func (v StudyView) limitCosts() (costs []limitCost) {
	for _, l := range v.Reasons.Limits {
		if l.Type == engine.Exactly {
			continue
		}
		limit := boundUnit(v.Model, l.Limit)
		by, eased := 0.01, "a point more room"
		switch {
		case limit.Unit == "%" && l.Bound && v.vast() && l.Level != 0: // a point may be a thousand times the limit
			by = min(by, math.Abs(l.Level)/10)
			eased = Number(100*by, "pts") + " more room"
		case limit.Unit != "%":
			by = cmp.Or(math.Abs(limit.Level)/100, 1)
			eased = Number(by, limit.Unit) + " more room"
		}
		costs = append(costs, limitCost{limit.String(), v.benchmarkAt(limit), eased, v.limitGain(l, by), l.Risk * by})
	}
	slices.SortStableFunc(costs, func(a, b limitCost) int { return cmp.Compare(b.size, a.size) })
	return costs
}

const noGain = "next to nothing"

// shownCosts returns the costs to list, and whether easing any other would bring next to
// nothing. Where they are too many to list, such ones are left out.
func (v StudyView) shownCosts(costs []limitCost) (shown []limitCost, othersIdle bool) {
	most := v.rowsOr(8)
	if len(costs) <= most || v.Whole {
		return costs[:min(len(costs), most)], false
	}
	shown = slices.DeleteFunc(slices.Clone(costs), func(c limitCost) bool { return c.gain == noGain })
	return shown[:min(len(shown), most)], len(shown) <= most
}

func (v StudyView) limitGain(l analysis.LimitCost, by float64) string {
	const least = 5e-6 // reads as 0.000 points
	points := func(share float64) string { return Fixed(100*share, 3-min(int(share/1e-3), 1), "pts") }
	risk := v.Objectives[len(v.Objectives)-1]
	switch {
	case l.Return != nil && *l.Return*by >= least:
		text := points(*l.Return*by) + " more return"
		if amount := v.roughMoney(*l.Return * by); amount != "" {
			text += " (" + amount + " a year)"
		}
		return text
	case l.Return == nil && risk.Unit == "%" && l.Risk*by >= least:
		return points(l.Risk*by) + " less " + risk.Name
	case l.Return == nil && risk.Unit != "%" && l.Risk*by > 1e-6*analysis.Span(risk):
		return Number(l.Risk*by, risk.Unit) + " less " + risk.Name
	}
	return noGain
}

// weightRange is how one weight of a candidate varies with the estimates.
type weightRange struct {
	name, weight, span string
	bar                chart.Range
	width              float64
}

// weightRanges lists the loosest weights first, and says how many it leaves out.
func (v CompareView) weightRanges() (rows []weightRange, hidden int) {
	const seen = 0.005
	x, scale := v.Candidates[v.Ranged].Score.Point.X, chart.Extent(0)
	for i, r := range v.Ranges {
		scale = scale.With(r.P5, r.P95, x[i])
	}
	for i, r := range v.Ranges {
		if max(r.P95, -r.P5, math.Abs(x[i])) < seen {
			continue
		}
		rows = append(rows, weightRange{
			name: v.Model.Variables[i].Name, weight: Percent(x[i], 0), span: Percent(r.P5, 0) + " to " + Percent(r.P95, 0),
			width: r.P95 - r.P5,
			bar: chart.Range{
				Pale: scale.Between(r.P5, r.P95), Solid: scale.Between(r.P25, r.P75),
				Zero: scale.At(0), Notch: scale.At(x[i]),
			},
		})
	}
	slices.SortStableFunc(rows, func(a, b weightRange) int { return cmp.Compare(b.width, a.width) })
	return firstRows(rows, v.rowsOr(shownRows), 0)
}
