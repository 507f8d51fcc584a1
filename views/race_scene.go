package views

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"math"
	"slices"
	"strconv"

	"paretorace/engine"
	"paretorace/engine/analysis"
	"paretorace/store"
	"paretorace/views/chart"
)

// RaceOutcome is the headline of a point's study.
type RaceOutcome struct {
	analysis.Law
	KeepsValue float64 // if the plan has spending
}

// RaceScene is a race at one point, ready to be drawn. It is the same for all
// who look, and never changes.
type RaceScene struct {
	Race     store.Race
	Problem  *engine.Problem
	Fund     *analysis.Fund
	Notices  []string // about the problem
	Weighted bool     // the variables are shares of a portfolio

	Point engine.Point
	engine.Outlook
	Blind   bool         // the point is sound, but its arrows and rates could not be worked out
	Arrived bool         // it is a portfolio that was asked for
	Flaw    *engine.Flaw // of the point at which an earlier release left the race
	Outcome *RaceOutcome

	Today        *engine.Point // the current portfolio, if there is one
	TodayOutcome *RaceOutcome
	Candidates   []store.Solution
	Trail        RaceTrail
	LegStart     []float64 // the portfolio at which the leg began

	// NewRaceScene fills in the rest.
	Gauges []RaceGauge
	// shape changes whenever anything does that a step's fragment leaves out. A
	// page that finds it changed asks for the whole panel.
	shape string
}

// RaceGauge is an objective's bar as it is drawn.
type RaceGauge struct {
	engine.Bar
	scale chart.Scale // between round numbers that hold the bar and its marks
	// ranked is set for the worst or the largest of something, of which there is no "more" or "less".
	ranked  bool
	loss    bool // it is a return in bad times, which is mostly below zero
	pressed int  // presses in the turn that is still to be made
}

// leastScaled is the least volatility that a bar takes its scale from.
const leastScaled = 1e-4

// These are what a shape is made of. A restart changes every shape, which only makes pages ask for their panel.
var shapeSeed = maphash.MakeSeed()

type panelShape struct {
	name, driver                      string
	leg, gear                         int
	archived, reverse, canUndo, blind bool
}

type gaugeShape struct {
	goal, pressed    int
	held             bool
	heldAt, from, to uint64
}

// NewRaceScene lays out what it is given.
func NewRaceScene(given RaceScene) *RaceScene {
	s, r := &given, given.Race
	s.Gauges = make([]RaceGauge, 0, len(s.Bars))
	var shape maphash.Hash
	shape.SetSeed(shapeSeed)
	maphash.WriteComparable(&shape, panelShape{r.Name, r.Driver.ID, r.OpenLeg, s.Gear, r.Archived, s.Reverse, s.CanUndo, s.Blind})
	for _, c := range s.Candidates {
		maphash.WriteComparable(&shape, [2]string{c.ID, c.Name})
	}
	for _, bar := range s.Bars {
		g := RaceGauge{Bar: bar, scale: chart.Extent(bar.Low, bar.High, bar.Now)}
		if len(s.Bars) == 1 && bar.Volatility && bar.Now >= leastScaled { // nothing trades with it to give it a range
			g.scale = chart.Extent(0, 2*bar.Now)
		}
		goal := goalOf(s.Problem, bar.Objective)
		g.ranked = goal.Kind == engine.Worst || goal.Kind == engine.Largest
		g.loss = goal.Of == engine.OfScenarios || s.Problem.Period(goal) != ""
		if s.Today != nil {
			g.scale = g.scale.With(g.at(*s.Today))
		}
		for _, c := range s.Candidates {
			g.scale = g.scale.With(g.at(c.Point))
		}
		g.scale = roundEnds(g.scale)
		for _, name := range r.Presses {
			if name == bar.Name {
				g.pressed++
			}
		}
		bits := math.Float64bits
		maphash.WriteComparable(&shape, gaugeShape{g.Goal, g.pressed, g.Held, bits(g.HeldAt), bits(g.scale.From), bits(g.scale.To)})
		s.Gauges = append(s.Gauges, g)
	}
	s.shape = strconv.FormatUint(shape.Sum64(), 36)
	return s
}

// Elsewhere returns the scene at another point of the race. No bar's scale
// narrows, so that its ends stand still while the race is played back.
func (s *RaceScene) Elsewhere(p engine.Point, outlook engine.Outlook, blind bool) *RaceScene {
	given := *s
	given.Point, given.Outlook, given.Blind, given.LegStart = p, outlook, blind, p.X
	there := NewRaceScene(given)
	there.keepScales(s)
	return there
}

func (s *RaceScene) keepScales(other *RaceScene) {
	for i := range s.Gauges {
		g := &s.Gauges[i]
		if j := slices.IndexFunc(other.Gauges, func(o RaceGauge) bool { return o.Goal == g.Goal }); j >= 0 {
			g.scale = g.scale.With(other.Gauges[j].scale.From, other.Gauges[j].scale.To)
		}
	}
}

// roundEnds moves the ends outward to round numbers. They are easier to read,
// and change seldom while a bar outgrows its range.
func roundEnds(s chart.Scale) chart.Scale {
	const slack = 1e-6 // of a tick; an end that is round but for noise stays
	if !(s.Span() > 1e-9*math.Abs(s.To)) {
		s = s.Padded(cmp.Or(math.Abs(s.To), 1) / 2)
	}
	tick := roundAmount(s.Span() / 8)
	return chart.Scale{From: tick * math.Floor(s.From/tick+slack), To: tick * math.Ceil(s.To/tick-slack)}
}

// roundAmount returns the largest 1, 2 or 5 times a power of ten within a positive size.
func roundAmount(size float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(size)))
	for _, digit := range []float64{5, 2} {
		if digit*power <= size {
			return digit * power
		}
	}
	return power
}

// at returns the gauge's shown value at any point.
func (g RaceGauge) at(p engine.Point) float64 { return g.Shown(g.Value(p)) }

// along writes how far along the bar a shown value lies, as an SVG length.
func (g RaceGauge) along(value float64) string {
	return chart.Across(min(max(g.scale.At(value), 0), 1))
}

// key names the gauge's goal in forms and addresses.
func (g RaceGauge) key() string { return RaceGoalKey(g.Goal) }

// RaceGoalKey names an index into Problem.Goals, or RiskGoal, in forms and addresses.
func RaceGoalKey(goal int) string {
	if goal == engine.RiskGoal {
		return "risk"
	}
	return strconv.Itoa(goal)
}

// figure writes a value as the pages of candidates do.
func (g RaceGauge) figure(value float64) string {
	return steadyFigure(value, objectiveDecimals(g.Objective), clipText(g.Unit, unitRoom))
}

// brief is figure without a long unit, for a place beside one that has it.
func (g RaceGauge) brief(value float64) string {
	const short = 3
	if len(g.Unit) > short {
		g.Unit = ""
	}
	return g.figure(value)
}

// holdWords says where a held objective is held. It may well be better than that.
func (g RaceGauge) holdWords() string {
	if g.Maximize {
		return "held at " + g.figure(g.HeldAt) + " or more"
	}
	return "held at " + g.figure(g.HeldAt) + " or less"
}

// beckons reports whether the driver is stuck, and a turn toward g leads on.
func (s *RaceScene) beckons(g RaceGauge) bool { return s.Point.Corner && g.LeadsOn && !s.Arrived }

// verdict is the words beside a bar. They look ahead, since a bare "better" would
// be read against today.
func (s *RaceScene) verdict(g RaceGauge) string {
	moves := !s.Point.Corner || g.Held
	switch {
	case moves && g.trend() == "better":
		return g.arrow() + "will improve"
	case moves && g.trend() == "worse":
		return g.arrow() + "will worsen"
	case moves:
		return g.arrow() + g.trend()
	case !g.LeadsOn && s.Race.Steering == engine.Guided && !s.Reverse:
		return "at its best"
	case s.Arrived:
		return ""
	default:
		return "stopped"
	}
}

func (g RaceGauge) end(value float64) string {
	if math.Abs(value) < 1e-9*g.scale.Span() {
		value = 0
	}
	if g.Unit == "%" {
		return Number(value, g.Unit)
	}
	return Number(value, "")
}

// trend says what the next step does to the objective: "better", "worse", "held"
// or "steady". One that is better than it is held at may fall back "to its hold".
func (g RaceGauge) trend() string {
	switch {
	case g.Next != 0 && g.Next > 0 == g.Maximize:
		return "better"
	case g.Next != 0 && g.Held:
		return "to its hold"
	case g.Next != 0:
		return "worse"
	case g.Held:
		return "held"
	default:
		return "steady"
	}
}

func (g RaceGauge) arrow() string {
	switch {
	case g.Next > 0:
		return "▲ "
	case g.Next < 0:
		return "▼ "
	default:
		return ""
	}
}

// density names how tightly the bars are set, so that they fit on a laptop's screen.
func (s *RaceScene) density() string {
	switch n := len(s.Gauges); {
	case n > 10:
		return "packed"
	case n > 6:
		return "close"
	default:
		return ""
	}
}

// speed writes the gear as a multiple of the first.
func (s *RaceScene) speed() string {
	if s.Gear < 0 {
		return "÷" + Fixed(math.Pow(3, float64(-s.Gear)), 0, "")
	}
	if s.Gear > 6 {
		return fmt.Sprint("gear ", s.Gear+1)
	}
	return "×" + Fixed(math.Pow(3, float64(s.Gear)), 0, "")
}
