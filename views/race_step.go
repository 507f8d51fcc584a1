package views

import (
	"strconv"
	"strings"

	"github.com/a-h/templ"
)

// swapped marks a part of a step that htmx is to put in place of its namesake.
func swapped(step bool) attr {
	if step {
		return attr{"hx-swap-oob", "outerMorph"}
	}
	return attr{}
}

// raceState comes first in both a step and a panel: the page's script reads it
// to put answers in order.
func raceState(s *RaceScene, step bool) templ.Component {
	return drawn(func(m *markup) {
		var corner attr
		if s.Point.Corner {
			corner = attr{"data-corner", "true"}
		}
		m.leaf("div", "", attr{"id", "race-state"}, attr{"data-revision", strconv.Itoa(s.Race.Revision)},
			attr{"data-shape", s.shape}, corner, attr{"hidden", "hidden"}, swapped(step))
	})
}

func raceGaugeLive(s *RaceScene, g RaceGauge, step bool) templ.Component {
	return drawn(func(m *markup) {
		class := "race-gauge"
		if s.beckons(g) {
			class += " leads"
		}
		m.open("div", attr{"id", "race-" + g.key()}, attr{"class", class}, swapped(step))
		if !s.Blind {
			trend, _, _ := strings.Cut(g.trend(), " ")
			m.leaf("span", s.verdict(g), attr{"class", "is-" + trend})
			m.text(" ")
		}
		m.open("svg", attr{"aria-hidden", "true"})
		m.leaf("rect", "", attr{"width", g.along(g.Now)}, attr{"height", "100%"})
		m.close("svg")
		m.text(" ")
		m.leaf("b", g.figure(g.Now))
		m.close("div")
	})
}

func raceGuideLive(s *RaceScene, step bool) templ.Component {
	return drawn(func(m *markup) {
		guide := s.guide()
		m.open("p", attr{"id", "race-guide"}, attr{"class", strings.TrimSpace("race-guide " + guide.tone)}, swapped(step))
		m.leaf("strong", guide.news)
		m.text(" ")
		m.leaf("span", guide.advice)
		m.close("p")
	})
}

func raceMixLive(s *RaceScene, step bool) templ.Component {
	return drawn(func(m *markup) {
		m.open("div", attr{"id", "race-mix"}, swapped(step))
		m.allocationBar(s.Fund, s.Point.X)
		m.close("div")
	})
}

func raceFigureLive(f raceFigure, step bool) templ.Component {
	return drawn(func(m *markup) {
		m.open("dd", attr{"id", "race-" + f.anchor}, swapped(step))
		m.leaf("b", f.here)
		m.text(" " + f.after)
		m.close("dd")
	})
}
