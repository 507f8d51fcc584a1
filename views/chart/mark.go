package chart

import (
	"cmp"
	"math"
	"slices"
	"unicode/utf8"
)

// Path is a line through places, as SVG path data in a box 100 wide and high.
// The zero value is empty.
type Path struct{ data []byte }

// MoveTo lifts the pen.
func (p *Path) MoveTo(x, y float64) { p.add('M', x, y) }

// LineTo draws on to a place, or begins there if the path is empty.
func (p *Path) LineTo(x, y float64) {
	if p.data == nil {
		p.MoveTo(x, y)
		return
	}
	p.add('L', x, y)
}

func (p *Path) add(command byte, x, y float64) {
	p.data = appendPixels(append(p.data, command), 100*x)
	p.data = appendPixels(append(p.data, ' '), 100*(1-y))
}

func (p Path) String() string { return string(p.data) }

// Series returns the line through values that are evenly spaced from left to right.
// Of a long one it keeps the ends, and the lowest and highest of each short run.
func Series(values []float64, up Scale) (p Path) {
	const runs = 250
	across, length := Scale{0, float64(len(values) - 1)}, 1+len(values)/runs
	for start := 0; start < len(values); start += length {
		run := values[start:min(start+length, len(values))]
		low, high := slices.Min(run), slices.Max(run)
		seenLow, seenHigh := false, false
		for k, v := range run {
			i := start + k
			if v == low && !seenLow || v == high && !seenHigh || i == 0 || i == len(values)-1 {
				p.LineTo(across.At(float64(i)), up.At(v))
			}
			seenLow, seenHigh = seenLow || v == low, seenHigh || v == high
		}
	}
	return p
}

// Band returns the outline of the area between two series of one length.
func Band(low, high []float64, up Scale) Path {
	p, across := Series(high, up), Scale{0, float64(len(low) - 1)}
	for i, v := range slices.Backward(low) {
		p.LineTo(across.At(float64(i)), up.At(v))
	}
	return p
}

// Mark is a place with a short label, which is drawn on a disc.
type Mark struct {
	X, Y   float64
	DX, DY float64 // in pixels, right and down: where the disc lies, if not on its place
	Label  string
	Class  string // sets the colours
	Title  string // shown on pointing at it
}

const (
	// DiscSize is the room that a disc takes, in pixels, with a gap around it.
	DiscSize = 22
	// Narrowest is the width of a plot on a phone, in pixels, at which discs must still not overlap.
	Narrowest = 270
)

// width is that of the disc, which stretches to hold more than one letter.
func (m Mark) width() float64 { return 13 + 7*float64(max(utf8.RuneCountInString(m.Label), 1)) }

// Spread leaves each disc on its place if there is room, and otherwise moves it
// to the nearest spot that covers no other, inside a plot of this height.
func Spread(marks []Mark, height float64) {
	const directions, rings = 8, 4
	for i := range marks {
		m := &marks[i]
		for try := 0; try < directions*rings && !hasRoom(marks, i, height); try++ {
			sin, cos := math.Sincos(2 * math.Pi * float64(try+2) / directions)
			radius := float64(1+try/directions) * (DiscSize + 2)
			m.DX, m.DY = radius*cos, radius*sin
		}
	}
}

// hasRoom reports whether disc i clears the discs before it, and every other place.
func hasRoom(marks []Mark, i int, height float64) bool {
	m := marks[i]
	x, y := m.X*Narrowest+m.DX, (1-m.Y)*height+m.DY
	stretch := func(m Mark) float64 { return (m.width() - Mark{}.width()) / 2 }
	distance := func(toX, toY, stretched float64) float64 {
		return math.Hypot(max(math.Abs(x-toX)-stretched, 0), y-toY)
	}
	for j, other := range marks {
		ox, oy := other.X*Narrowest, (1-other.Y)*height
		if j < i && distance(ox+other.DX, oy+other.DY, stretch(m)+stretch(other)) < DiscSize {
			return false
		}
		if j != i && distance(ox, oy, stretch(m)) < DiscSize*0.7 {
			return false
		}
	}
	const edge = DiscSize / 2
	return m.DX == 0 && m.DY == 0 || x > edge && x < Narrowest-edge && y > edge && y < height-edge
}

// Beside moves the discs of marks at the right edge of a plot out past that edge.
// They keep their order, and as nearly as they can their heights.
func Beside(marks []Mark, height float64) {
	const gap = 10
	order := sortedBy(marks, func(m Mark) float64 { return -m.Y })
	ys, last := make([]float64, len(marks)), math.Inf(-1)
	for _, i := range order {
		last = max((1-marks[i].Y)*height, last+DiscSize)
		ys[i] = last
	}
	last = max(height, float64(len(marks)-1)*DiscSize) + DiscSize
	for _, i := range slices.Backward(order) {
		last = min(ys[i], last-DiscSize)
		marks[i].DX, marks[i].DY = gap+marks[i].width()/2, last-(1-marks[i].Y)*height
	}
}

// sortedBy returns the indexes of the marks in rising order of a key.
func sortedBy(marks []Mark, key func(Mark) float64) []int {
	order := make([]int, len(marks))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(key(marks[a]), key(marks[b])) })
	return order
}

// Lanes parts marks on one level line that would overlap. It returns how many
// discs above (−) or below (+) the line each goes, and how many deep they are.
func Lanes(marks []Mark) (lanes []int, depth int) {
	order := sortedBy(marks, func(m Mark) float64 { return m.X })
	lanes = make([]int, len(marks))
	var ends []float64 // where the last disc in each lane ends, in pixels
	for _, i := range order {
		x, half := marks[i].X*Narrowest, marks[i].width()/2+1
		lane := slices.IndexFunc(ends, func(end float64) bool { return x-half >= end })
		if lane < 0 {
			lane, ends = len(ends), append(ends, 0)
		}
		ends[lane] = x + half
		lanes[i] = (lane + 1) / 2 * (1 - lane%2*2) // 0, −1, 1, −2, …
	}
	return lanes, len(ends)/2*2 + 1
}
