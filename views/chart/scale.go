// Package chart holds the scales, axes and marks that every SVG is drawn with.
// It knows nothing of portfolios, and serves the program alone.
//
// A place is a pair of shares of the plot, from 0 at the left and the bottom to
// 1 at the right and the top. Plots have no view box, so that they fill any
// width while their text and marks keep their size.
package chart

import (
	"math"
	"strconv"
)

// Scale maps values to shares of a length. From may lie above To.
type Scale struct{ From, To float64 }

// Extent returns the rising scale that just holds the values. NaNs are passed over.
func Extent(values ...float64) Scale { return Scale{math.Inf(1), math.Inf(-1)}.With(values...) }

// With widens a rising scale to hold the values too.
func (s Scale) With(values ...float64) Scale {
	for _, v := range values {
		if !math.IsNaN(v) {
			s = Scale{min(s.From, v), max(s.To, v)}
		}
	}
	return s
}

// Span is the length of the scale, and is negative if it falls.
func (s Scale) Span() float64 { return s.To - s.From }

// Padded lengthens a rising scale at both ends.
func (s Scale) Padded(pad float64) Scale { return Scale{s.From - pad, s.To + pad} }

// Reversed runs the other way.
func (s Scale) Reversed() Scale { return Scale{s.To, s.From} }

// At returns the share at which v lies. A scale of no length has all in its middle.
func (s Scale) At(v float64) float64 {
	if s.From == s.To {
		return 0.5
	}
	return (v - s.From) / s.Span()
}

// Between returns the stretch from one value to another.
func (s Scale) Between(from, to float64) Stretch { return Stretch{s.At(from), s.At(to)} }

// Tick is a labelled place on an axis.
type Tick struct {
	At    float64 // a share
	Label string
}

// Ticks returns two to six round values of a rising scale. label is told how
// many decimals tell them apart, which is negative for steps of ten or more.
func (s Scale) Ticks(label func(value float64, decimals int) string) []Tick {
	const most = 8 // also ends the loop where a step is lost in the rounding of the values
	span := s.Span()
	if !(span > 0) || math.IsInf(span, 0) {
		return nil
	}
	step := math.Pow10(int(math.Floor(math.Log10(span / 5))))
	for _, factor := range []float64{2, 2.5, 2} {
		if span/step > 5.5 {
			step *= factor
		}
	}
	decimals := -int(math.Floor(math.Log10(step) + 1e-9))
	first := math.Ceil(s.From / step)
	var ticks []Tick
	for i := 0.0; i < most && (first+i)*step <= s.To; i++ {
		value := (first + i) * step
		ticks = append(ticks, Tick{s.At(value), label(value, decimals)})
	}
	return ticks
}

// LogTicks returns round values for a rising scale of their logarithms to base ten.
func (s Scale) LogTicks(label func(value float64) string) (ticks []Tick) {
	const most = 6
	if s.Span() < 1 {
		values := Scale{math.Pow(10, s.From), math.Pow(10, s.To)}
		ticks = values.Ticks(func(v float64, _ int) string { return label(v) })
		for i, tick := range ticks {
			ticks[i].At = s.At(math.Log10(values.From + tick.At*values.Span()))
		}
		return ticks
	}
	factors := []float64{1}
	if s.Span() < 2 {
		factors = []float64{1, 2, 5}
	}
	for power := math.Floor(s.From); power <= s.To; power += math.Ceil(s.Span() / most) {
		for _, factor := range factors {
			if at := s.At(power + math.Log10(factor)); at >= 0 && at <= 1 {
				ticks = append(ticks, Tick{at, label(factor * math.Pow(10, power))})
			}
		}
	}
	return ticks
}

// Across writes a share as an SVG length, from the left.
func Across(share float64) string {
	return string(append(appendPixels(make([]byte, 0, 16), 100*share), '%'))
}

// Up writes a share counted from the bottom as an SVG length, which is counted from the top.
func Up(share float64) string { return Across(1 - share) }

// Pixels writes a length in pixels.
func Pixels(v float64) string { return string(appendPixels(make([]byte, 0, 16), v)) }

// appendPixels writes two decimals. A path has thousands of lengths, and they need not be rounded as exactly as strconv would.
func appendPixels(text []byte, v float64) []byte {
	if !(v >= 0 && v < 1e9) {
		return strconv.AppendFloat(text, v, 'f', 2, 64)
	}
	hundredths := int64(math.RoundToEven(100 * v))
	return append(strconv.AppendInt(text, hundredths/100, 10), '.', byte('0'+hundredths/10%10), byte('0'+hundredths%10))
}
