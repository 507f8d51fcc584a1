package views

import (
	"cmp"
	"math"
	"slices"
	"unicode/utf8"

	"paretorace/engine"
	"paretorace/engine/analysis"
	"paretorace/views/chart"
)

const scatterHeight = 240

// axisTicks labels a scale of values in a unit. Any unit but percent is left to the axis's title.
func axisTicks(s chart.Scale, unit string) []chart.Tick {
	return s.Ticks(func(value float64, decimals int) string {
		if unit == "%" {
			return Percent(value, max(decimals-2, 0))
		}
		return Fixed(value, max(decimals, 0), "")
	})
}

func (c Comparison) mark(candidate int, x, y float64) chart.Mark {
	k := c.Candidates[candidate]
	return k.identity().Mark(x, y, k.Name)
}

// profileAxis is one objective in the parallel-coordinates chart. It runs from
// the worst candidate on the left to the best on the right.
type profileAxis struct {
	engine.Objective
	worst, best string
	top, y      float64 // in pixels: of its labels, and of its line
	marks       []chart.Mark
}

func (c Comparison) profileAxes() (axes []profileAxis, height float64) {
	const labelHeight, gap = 22, 26
	for k, o := range c.Objectives {
		scale := chart.Extent()
		for i := range c.Candidates {
			scale = scale.With(c.Shown(k, i))
		}
		if !o.Maximize {
			scale = scale.Reversed()
		}
		axis := profileAxis{Objective: o, top: height}
		axis.worst, axis.best = objectiveFigure(o, scale.From), objectiveFigure(o, scale.To)
		if axis.worst == axis.best {
			scale.To = scale.From // a difference too small to read is not drawn as a large one
		}
		for i := range c.Candidates {
			mark := c.mark(i, scale.At(c.Shown(k, i)), 0)
			mark.Title += ": " + o.Name + " " + objectiveFigure(o, c.Shown(k, i))
			axis.marks = append(axis.marks, mark)
		}
		lanes, depth := chart.Lanes(axis.marks)
		axis.y = height + labelHeight + float64(depth*chart.DiscSize)/2
		for i, lane := range lanes {
			axis.marks[i].Y = axis.y + float64(lane*chart.DiscSize) // in pixels, until the height is known
		}
		axes, height = append(axes, axis), height+labelHeight+float64(depth*chart.DiscSize)+gap
	}
	height += 2 - gap
	for _, axis := range axes {
		for i := range axis.marks {
			axis.marks[i].Y = 1 - axis.marks[i].Y/height
		}
	}
	return axes, height
}

// profileLine joins a candidate's marks.
func profileLine(axes []profileAxis, candidate int) (line chart.Path) {
	for _, axis := range axes {
		line.LineTo(axis.marks[candidate].X, axis.marks[candidate].Y)
	}
	return line
}

// scatterPlot shows the candidates on two objectives, over their frontier.
type scatterPlot struct {
	across, up  engine.Objective
	axes        chart.Axes
	marks       []chart.Mark
	curve       chart.Path
	curvePoints []engine.Point // a few of those in view, for the table
}

func (c Comparison) scatter() scatterPlot {
	s := scatterPlot{across: c.Objectives[len(c.Objectives)-1], up: c.Objectives[c.Against]}
	var points []engine.Point
	for _, candidate := range c.Candidates {
		points = append(points, candidate.Score.Point)
	}
	across, up := scatterScales(s.across, s.up, points, c.Frontier)
	s.axes = chart.Axes{
		Across: axisTicks(across, s.across.Unit), Up: axisTicks(up, s.up.Unit), Height: scatterHeight,
		Label: "The candidates by " + s.up.Name + " and " + s.across.Name +
			". The table of objectives has the same figures.",
	}
	for i, p := range points {
		s.marks = append(s.marks, c.mark(i, across.At(shownAt(s.across, p)), up.At(shownAt(s.up, p))))
	}
	chart.Spread(s.marks, scatterHeight)
	for _, p := range c.Frontier {
		x, y := across.At(shownAt(s.across, p)), up.At(shownAt(s.up, p))
		s.curve.LineTo(x, y)
		if min(x, y) >= 0 && max(x, y) <= 1 {
			s.curvePoints = append(s.curvePoints, p)
		}
	}
	const tableRows = 12
	if n := len(s.curvePoints); n > tableRows {
		for i := range tableRows {
			s.curvePoints[i] = s.curvePoints[i*(n-1)/(tableRows-1)]
		}
		s.curvePoints = s.curvePoints[:tableRows]
	}
	return s
}

// scatterScales frames the candidates and the stretch of the frontier near them.
// The whole of it can be many times as long, and would crowd them into a corner.
func scatterScales(across, up engine.Objective, points, frontier []engine.Point) (x, y chart.Scale) {
	x, y = extent(across, points), extent(up, points)
	reach := max(x.Span()/2, analysis.Span(across)/8)
	near := slices.Clone(points)
	for i, p := range frontier {
		// The frontier beside a candidate has less risk, and above it the same.
		v, w := shownAt(across, p), shownAt(up, p)
		above, beside := v >= x.From-reach && v <= x.To+reach, w >= y.From && w <= y.To
		if above || beside || i == len(frontier)-1 && v < x.From {
			near = append(near, p)
		}
	}
	return padded(across, extent(across, near)), padded(up, extent(up, near))
}

func extent(o engine.Objective, points []engine.Point) chart.Scale {
	s := chart.Extent()
	for _, p := range points {
		s = s.With(shownAt(o, p))
	}
	return s
}

func padded(o engine.Objective, s chart.Scale) chart.Scale {
	s = s.Padded(cmp.Or(max(s.Span()/10, analysis.Span(o)/100, math.Abs(s.To)*1e-6), 1))
	if o.Volatility {
		s.From = max(s.From, 0)
	}
	return s
}

func axisTitle(o engine.Objective) string {
	if o.Unit == "" || o.Unit == "%" {
		return o.Name
	}
	return o.Name + " (" + o.Unit + ")"
}

// Shortened cuts a name to at most so many characters.
func Shortened(name string, most int) string {
	if utf8.RuneCountInString(name) > most {
		return string([]rune(name)[:most-1]) + "…"
	}
	return name
}
