package formats

import (
	"archive/zip"
	"bufio"
	"bytes"
	"io"
	"iter"
	"strconv"
	"strings"

	"paretorace/engine"
	"paretorace/engine/formats/table"
)

// Size is a problem's dimensions, which decide the memory that it takes. Its
// file's length does not: a short MPS file can fill a matrix of 3,000 by 3,000.
type Size struct {
	Variables int
	Rows      int  // goals
	Numbers   int  // in the whole problem: matrix, coefficients, history and the rest
	Matrix    bool // it has a risk that is a matrix
	Factors   int  // of a risk that has them in its place
	// Forms and FormNumbers are those of engine.Problem.FormSizes.
	Forms, FormNumbers int
	// Text is the bytes that must be unpacked before the rest can be told, as for a workbook.
	Text int64
}

// SizeOf returns the dimensions of a problem in memory.
func SizeOf(p *engine.Problem) Size {
	s := Size{Variables: len(p.Variables), Rows: len(p.Goals), Matrix: p.Risk != nil && p.Risk.Factors == nil}
	s.Numbers = s.Variables * (4 + len(p.Goals) + len(p.Scenarios))
	for _, g := range p.Goals {
		s.Numbers += s.Variables*len(g.Rows) + len(g.Buy) + len(g.Sell)
	}
	s.Forms, s.FormNumbers = p.FormSizes()
	if p.History != nil {
		s.Numbers += s.Variables * len(p.History.Returns)
	}
	if p.Risk != nil {
		for _, row := range p.Risk.Matrix {
			s.Numbers += len(row)
		}
	}
	if p.Risk != nil && p.Risk.Factors != nil {
		s.Factors = len(p.Risk.Factors.Covariance)
		s.Numbers += s.Variables*(s.Factors+2) + s.Factors*s.Factors
	}
	return s
}

// Measure estimates the dimensions of the problem that Read would make of a
// file, in one pass and with next to no memory. It finds no faults: a file that
// it cannot follow has whatever it counted, and Read will say what is wrong.
func Measure(name string, file *io.SectionReader) Size {
	text := bufio.NewReaderSize(io.NewSectionReader(file, 0, file.Size()), bufferSize)
	head, _ := text.Peek(bufferSize) // Read reports a file that cannot be read
	if bytes.IndexByte(head[:min(4, len(head))], 0) >= 0 {
		return Size{Text: file.Size()} // UTF-16
	}
	switch formatOf(name, bytes.TrimPrefix(head, []byte("\ufeff"))) {
	case ".json":
		s, _ := MeasureJSON(text) // likewise
		return s
	case ".mps", ".qps":
		return measureMPS(text)
	case ".vlp":
		return measureVLP(text)
	case ".xlsx":
		return measureWorkbook(file)
	}
	return Size{}
}

// MeasureJSON is Measure for the file that ReadProblem would read.
func MeasureJSON(r io.Reader) (Size, error) {
	var c jsonCounter
	_, err := io.Copy(&c, r)
	rows := c.goalRows + c.ofHistory*c.periods + c.ofScenarios*c.scenarios
	c.Forms = min(rows+c.largest*c.Variables, engine.MaxForms)
	c.FormNumbers = min(rows*c.Variables, engine.MaxFormNumbers)
	return c.withinLimits(), err
}

// withinLimits cuts down a file that Read will refuse on the way.
func (s Size) withinLimits() Size {
	most := engine.MaxVariables
	if s.Factors > 0 {
		most, s.Matrix, s.Factors = engine.MaxFactorVariables, false, min(s.Factors, engine.MaxFactors)
	}
	s.Variables, s.Rows = min(s.Variables, most), min(s.Rows, engine.MaxGoals)
	return s
}

// jsonCounter counts brackets and commas by the top-level field that they are in.
type jsonCounter struct {
	depth           int
	quoted, escaped bool
	word            []byte // the start of the latest string
	field, inner    string // the latest at the top, and two levels down
	Size
	// What makes up the forms: rows of each source, and goals that take them.
	goalRows, periods, scenarios, ofHistory, ofScenarios, largest int
}

func (c *jsonCounter) Write(text []byte) (int, error) {
	const longestField = 16
	for _, b := range text {
		switch {
		case c.escaped:
			c.escaped = false
		case c.quoted:
			c.quoted, c.escaped = b != '"', b == '\\'
			if c.quoted && len(c.word) < longestField {
				c.word = append(c.word, b)
			} else if !c.quoted && c.field == "goals" {
				c.noteKind()
			}
		case b == ',':
			c.Numbers++
		case b == '"':
			c.quoted, c.word = true, c.word[:0]
		case b == ':' && c.depth == 1:
			c.field = string(c.word)
		case b == ':' && c.depth == 3:
			c.inner = string(c.word)
		case b == '{' || b == '[':
			c.enter()
		case b == '}' || b == ']':
			c.depth--
		}
	}
	return len(text), nil
}

func (c *jsonCounter) enter() {
	c.depth++
	switch {
	case c.field == "risk" && c.inner == "covariance" && c.depth == 5:
		c.Factors++
	case c.field == "risk":
		c.Matrix = true
	case c.field == "variables" && c.depth == 3:
		c.Variables++
	case c.field == "goals" && c.depth == 3:
		c.Rows++
	case c.field == "goals" && c.depth == 5:
		c.goalRows++
	case c.field == "history" && c.depth == 4:
		c.periods++
	case c.field == "scenarios" && c.depth == 3:
		c.scenarios++
	}
}

// noteKind follows a string within a goal.
func (c *jsonCounter) noteKind() {
	switch {
	case c.inner == "kind" && string(c.word) == string(engine.Largest):
		c.largest++
	case c.inner == "of" && string(c.word) == string(engine.OfHistory):
		c.ofHistory++
	case c.inner == "of" && string(c.word) == string(engine.OfScenarios):
		c.ofScenarios++
	}
}

// eachLine gives fn the words of each line, until it returns false.
func eachLine(text io.Reader, fn func(words []string) bool) {
	lines := bufio.NewScanner(text)
	for lines.Scan() {
		if words := strings.Fields(lines.Text()); len(words) > 0 && !fn(words) {
			return
		}
	}
}

func measureMPS(text io.Reader) (s Size) {
	section, columns := "", map[string]bool{}
	eachLine(text, func(words []string) bool {
		switch first := strings.ToUpper(words[0]); {
		case first[0] == '*':
		case first == "QUADOBJ" || first == "QMATRIX" || first == "QSECTION":
			s.Matrix = true
		case len(words) == 1:
			section = first
		case section == "ROWS":
			s.Rows++
		case section == "COLUMNS" && !columns[words[0]]:
			columns[strings.Clone(words[0])] = true
		}
		return !s.Matrix && len(columns) < engine.MaxVariables*2 && s.Rows <= engine.MaxGoals
	})
	s.Variables = len(columns)
	return s.withinLimits().filled()
}

func measureVLP(text io.Reader) (s Size) {
	eachLine(text, func(words []string) bool {
		if strings.EqualFold(words[0], "p") && len(words) >= 8 {
			count := func(word string, limit int) int {
				n, _ := strconv.Atoi(word)
				return max(0, min(n, limit))
			}
			s.Rows = count(words[3], engine.MaxGoals) + count(words[6], engine.MaxObjectives)
			s.Variables = count(words[4], engine.MaxVariables)
		}
		return strings.EqualFold(words[0], "c")
	})
	return s.filled()
}

// filled counts the numbers of a sparse file once its zeros are written out.
func (s Size) filled() Size {
	s.Numbers = s.Variables * (4 + s.Rows)
	if s.Matrix {
		s.Numbers += s.Variables * (s.Variables + 1) / 2
	}
	return s
}

func measureWorkbook(file *io.SectionReader) Size {
	s := Size{Text: file.Size()}
	if archive, err := zip.NewReader(file, file.Size()); err == nil {
		var unzipped uint64
		for _, part := range archive.File {
			unzipped += min(part.UncompressedSize64, table.MaxUnzipped)
		}
		s.Text += int64(min(unzipped, table.MaxUnzipped))
	}
	return s
}

// MeasureTable estimates the size of a file of market data: Numbers is its cells,
// and Variables the most in one line, if it is text.
func MeasureTable(data []byte) Size {
	if table.IsWorkbook(data) {
		const leastPerCell = 30 // bytes of XML
		s := measureWorkbook(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))))
		return Size{Text: int64(len(data)), Numbers: int(s.Text / leastPerCell)}
	}
	s := Size{Text: int64(len(data))}
	for line := range textLines(data) {
		cells := 0
		for _, separator := range []string{",", ";", "\t", "|"} {
			cells = max(cells, 1+bytes.Count(line, []byte(separator)))
		}
		s.Numbers, s.Variables = s.Numbers+cells, max(s.Variables, cells)
	}
	s.Numbers = min(s.Numbers, table.MaxCells)
	return s.withinLimits()
}

// textLines yields the lines that are not empty, whatever ends them.
func textLines(data []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for part := range bytes.SplitSeq(data, []byte("\n")) {
			for line := range bytes.SplitSeq(part, []byte("\r")) {
				if len(line) > 0 && !yield(line) {
					return
				}
			}
		}
	}
}
