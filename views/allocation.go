package views

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/a-h/templ"

	"paretorace/engine/analysis"
	"paretorace/views/chart"
)

// groupNameRoom is how many characters of a name a bar or its legend shows.
const groupNameRoom = 32

// AllocationBar shows weights by group of assets, in percent.
func AllocationBar(f *analysis.Fund, x []float64) templ.Component {
	return drawn(func(m *markup) { m.allocationBar(f, x) })
}

func (m *markup) allocationBar(f *analysis.Fund, x []float64) {
	pieces := allocationPieces(f, x)
	m.open("div", attr{"class", "allocation"})
	m.open("svg", attr{"role", "img"}, attr{"aria-label", allocationWords(pieces)})
	for _, piece := range pieces {
		m.open("svg", attr{"class", piece.class}, attr{"x", chart.Across(piece.from)}, attr{"width", chart.Across(piece.width)})
		m.leaf("title", piece.words)
		m.leaf("rect", "", attr{"width", "100%"}, attr{"height", "100%"})
		if room := piece.room(piece.figure); room != "" {
			m.open("text", attr{"class", room}, attr{"x", "50%"}, attr{"y", "50%"}, attr{"dy", ".35em"}, attr{"text-anchor", "middle"})
			if named := piece.room(piece.name + " " + piece.figure); named != "" {
				m.leaf("tspan", piece.name+" ", attr{"class", named})
			}
			m.text(piece.figure)
			m.close("text")
		}
		m.close("svg")
	}
	m.close("svg")
	m.close("div")
}

// allocationPiece is a part of an allocation bar.
type allocationPiece struct {
	from, width         float64 // shares of the bar
	name, figure, words string
	class               string
}

// allocationPieces gives a short position its size too, since a length cannot be negative.
func allocationPieces(f *analysis.Fund, x []float64) (pieces []allocationPiece) {
	parts, total := f.Allocation(x), 0.0
	for _, part := range parts {
		total += math.Abs(part.Weight)
	}
	from := 0.0
	pieces = make([]allocationPiece, 0, len(parts))
	for _, part := range parts {
		name := Shortened(part.Name, groupNameRoom)
		piece := allocationPiece{
			from: from, width: math.Abs(part.Weight) / total, class: groupClass(part),
			name: name, figure: Fixed(100*part.Weight, 0, ""), words: name + " " + Percent(part.Weight, 1),
		}
		if part.Weight < 0 {
			piece.class += " short"
		}
		pieces, from = append(pieces, piece), from+piece.width
	}
	return pieces
}

func groupClass(part analysis.Part) string {
	const colours = 12
	if part.Group == analysis.Rest {
		return "group-rest"
	}
	return "group-" + strconv.Itoa(part.Group%colours)
}

// toldApart reports whether each of some parts has a colour of its own.
func toldApart(parts []analysis.Part) bool {
	classes := map[string]bool{}
	for _, part := range parts {
		classes[groupClass(part)] = true
	}
	return len(classes) == len(parts)
}

// orderWords names the pieces of so many bars for paper or a touch screen, where colours that repeat cannot.
func orderWords(parts []analysis.Part, bars int) string {
	var names []string
	for _, part := range parts {
		if part.Group != analysis.Rest {
			names = append(names, Shortened(part.Name, groupNameRoom))
		}
	}
	if bars > 1 {
		return "From the left, where a bar has them: " + strings.Join(names, ", ") + "."
	}
	return "From the left: " + strings.Join(names, ", ") + "."
}

// room returns the class that shows a text once the piece is wide enough for
// it, or "" if it never is. The widths, in rem, are those of identity.css.
func (a allocationPiece) room(text string) string {
	const letter, margins = 0.43, 0.6
	for i, bar := range []float64{15, 22, 31, 42, 54} {
		if a.width*bar >= letter*float64(utf8.RuneCountInString(text))+margins {
			return "w" + strconv.Itoa(i+1)
		}
	}
	return ""
}

func allocationWords(pieces []allocationPiece) string {
	words := make([]string, 0, len(pieces))
	for _, piece := range pieces {
		words = append(words, piece.words)
	}
	return strings.Join(words, ", ")
}
