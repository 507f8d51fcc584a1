package views

import (
	"fmt"

	"paretorace/store"
	"paretorace/views/chart"
)

// Identity is how a portfolio is told from the others on every page, chart,
// ballot and printout.
type Identity struct {
	Label string // a candidate's letter, or a word
	Class string // sets the colour --k
}

// Today is the identity of what the fund holds now.
func Today() Identity { return Identity{"Today", "cand-today"} }

// Here is the identity of the point where a race stands.
func Here() Identity { return Identity{"Here", "cand-here"} }

// IdentityOf returns that of a candidate, or of the current portfolio.
func IdentityOf(sol store.Solution) Identity {
	const looks = 16
	switch {
	case sol.ID == store.CurrentID:
		return Today()
	case sol.Number == 0:
		return Here()
	}
	return Identity{sol.Letter(), fmt.Sprint("cand-", (sol.Number-1)%looks)}
}

// Mark places the identity on a chart.
func (id Identity) Mark(x, y float64, title string) chart.Mark {
	return chart.Mark{X: x, Y: y, Label: id.Label, Class: id.Class, Title: title}
}
