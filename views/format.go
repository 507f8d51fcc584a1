package views

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"paretorace/engine"
	"paretorace/engine/analysis"
)

// Number writes a shown value with about four significant digits and its unit.
// The unit "%" writes 0.03 as "3%".
func Number(value float64, unit string) string { return trueMinus(engine.Format(value, unit)) }

// Fixed writes a value with so many decimals and grouped thousands, so that a
// column lines up and a moving figure keeps its width. The unit "%" writes 0.03
// as "3.00%". A value that rounds to zero has no sign.
func Fixed(value float64, decimals int, unit string) string {
	shown := value
	if unit == "%" {
		shown *= 100
	}
	if !(math.Abs(shown) < 1e15) {
		return Number(value, unit)
	}
	digits, text := strconv.AppendFloat(make([]byte, 0, 32), math.Abs(shown), 'f', decimals, 64), make([]byte, 0, 32)
	if shown < 0 && bytes.ContainsAny(digits, "123456789") {
		text = append(text, "−"...)
	}
	whole, _, _ := bytes.Cut(digits, []byte("."))
	for i, digit := range digits {
		if i > 0 && i < len(whole) && (len(whole)-i)%3 == 0 {
			text = append(text, ',')
		}
		text = append(text, digit)
	}
	if unit = strings.TrimRight(unit, " "); unit != "" && unit != "%" {
		text = append(text, ' ')
	}
	return string(append(text, unit...))
}

// Signed is Fixed for a difference: it has a plus sign unless it rounds to zero.
func Signed(value float64, decimals int, unit string) string {
	text := Fixed(value, decimals, unit)
	if value > 0 && text != Fixed(0, decimals, unit) {
		return "+" + text
	}
	return text
}

// Percent writes a fraction as a percentage with so many decimals.
func Percent(fraction float64, decimals int) string { return Fixed(fraction, decimals, "%") }

// Decimals returns how many decimals tell apart a few hundred values within a span.
func Decimals(span float64, unit string) int { return analysis.Decimals(span, unit) }

// Money writes an estimated amount to three digits, in no currency: "4.92m", "250m", "81,500".
func Money(amount float64) string {
	const digits = 3
	if math.IsNaN(amount) || math.Abs(amount) >= 1e15 {
		return Number(amount, "")
	}
	amount, _ = strconv.ParseFloat(strconv.FormatFloat(amount, 'e', digits-1, 64), 64)
	size, suffix := 1.0, ""
	switch {
	case math.Abs(amount) >= 1e9:
		size, suffix = 1e9, "bn"
	case math.Abs(amount) >= 1e6:
		size, suffix = 1e6, "m"
	}
	return strings.TrimSuffix(strings.TrimRight(Fixed(amount/size, digits-1, ""), "0"), ".") + suffix
}

// Chance writes a probability in whole percent. A model is never quite certain.
func Chance(p float64) string {
	switch {
	case p < 0.005:
		return "under 1%"
	case p >= 0.995:
		return "over 99%"
	}
	return Percent(p, 0)
}

func trueMinus(text string) string {
	if rest, negative := strings.CutPrefix(text, "-"); negative {
		return "−" + rest
	}
	return text
}

// Count writes "1 race" or "1,200 races", for a noun whose plural adds an s.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Fixed(float64(n), 0, noun)
}

// Size writes a number of bytes, in the binary units that limits are stated in.
func Size(bytes int64) string {
	switch {
	case bytes >= 1<<20:
		return strings.Replace(Fixed(float64(bytes)/(1<<20), 1, "MB"), ".0 ", " ", 1)
	case bytes >= 1<<10:
		return Fixed(float64(bytes)/(1<<10), 0, "KB")
	default:
		return Count(int(bytes), "byte")
	}
}

// Date writes a day in UTC: "2 Mar 2026".
func Date(t time.Time) string { return t.UTC().Format("2 Jan 2006") }

// DateTime writes a moment for a record: "2 Mar 2026, 09:00 UTC".
func DateTime(t time.Time) string { return t.UTC().Format("2 Jan 2006, 15:04 MST") }

// ObjectiveClass returns the class that sets the colour --c of a goal of p, or
// of engine.RiskGoal. A goal keeps its colour when a race changes its role.
func ObjectiveClass(p *engine.Problem, goal int) string {
	const colours = 10
	if goal == engine.RiskGoal {
		return "obj-risk"
	}
	// Objectives take the first colours, and limits those after them.
	rank, flexible := 0, p.Goals[goal].Flexible
	for i, g := range p.Goals {
		if g.Flexible && !flexible || g.Flexible == flexible && i < goal {
			rank++
		}
	}
	return fmt.Sprint("obj-", rank%colours)
}

// capitalize begins a sentence. A first word with a dot inside it is a file's name, and stays as it is.
func capitalize(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	word, _, _ := strings.Cut(text, " ")
	if size == 0 || strings.Contains(strings.TrimRight(word, "."), ".") {
		return text
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

// sentence gives a capital and a full stop to text that lacks them, as the engine's errors do.
func sentence(text string) string {
	if last, _ := utf8.DecodeLastRuneInString(strings.TrimRight(text, "”)")); text != "" && !strings.ContainsRune(".?!…", last) {
		text += "."
	}
	return capitalize(text)
}

// initials returns the first letters of a name's first two words.
func initials(name string) string {
	var letters []rune
	for _, word := range strings.Fields(name) {
		first, _ := utf8.DecodeRuneInString(word)
		letters = append(letters, unicode.ToUpper(first))
	}
	return string(letters[:min(2, len(letters))])
}
