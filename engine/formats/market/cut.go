package market

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"paretorace/engine/formats/table"
)

// This file makes a table of the cells that a person has pointed at.

// frame is a block on its sheet. It counts in lines, which are the sheet's rows, and fields, which
// are its columns, or the other way round for a block that runs across.
type frame struct {
	sheet       *table.Sheet
	across      bool
	first, last int // lines, the header included
	left, right int // fields
	depth       int // lines of header
	marks       map[int]ColumnMark
}

func (f *frame) at(line, field int) table.Cell {
	if f.across {
		return f.sheet.At(field, line)
	}
	return f.sheet.At(line, field)
}

// size counts the lines and fields of the whole sheet.
func (f *frame) size() (lines, fields int) {
	if f.across {
		return f.sheet.Width(), len(f.sheet.Rows)
	}
	return len(f.sheet.Rows), f.sheet.Width()
}

func (f *frame) area() table.Area {
	if f.across {
		return table.Area{Top: f.left, Left: f.first, Bottom: f.right, Right: f.last}
	}
	return table.Area{Top: f.first, Left: f.left, Bottom: f.last, Right: f.right}
}

// label returns the header of a field, if the block began at a line.
func (f *frame) label(first, field int) table.Cell {
	if f.depth == 1 {
		return f.at(first, field)
	}
	var parts []string
	for line := first; line < first+f.depth; line++ {
		parts = append(parts, f.at(line, field).Shown())
	}
	return table.Str(table.Clean(strings.Join(parts, " ")))
}

// lead returns the first cell of a line that is not blank.
func (f *frame) lead(line int) table.Cell {
	for field := f.left; field <= f.right; field++ {
		if cell := f.at(line, field); strings.TrimSpace(cell.Text) != "" {
			return cell
		}
	}
	return table.Cell{}
}

// FindSheet returns the sheet that a block is on. Where it names none, or one that has since
// been renamed, that is the only one with anything on it.
func (b Block) FindSheet(book *table.Book) (*table.Sheet, error) {
	var names []string
	var visible []*table.Sheet
	for i := range book.Sheets {
		sheet := &book.Sheets[i]
		if b.Sheet != "" && table.Key(sheet.Name) == table.Key(b.Sheet) {
			return sheet, nil
		}
		if !sheet.Hidden && len(sheet.Rows) > 0 {
			names, visible = append(names, sheet.Name), append(visible, sheet)
		}
	}
	switch {
	case len(visible) == 1 && (b.Sheet == "" || b.Memory != nil):
		return visible[0], nil
	case len(visible) == 0:
		return nil, fmt.Errorf("there is nothing in the cells %s", b)
	case b.Sheet == "":
		return nil, &Question{Topic: AskSheet, Text: "Which sheet are the cells " + b.Range + " on?",
			Options: Options(names)}
	case book.Separator != 0:
		return nil, fmt.Errorf("a text file has no sheets, so leave %s out of the range", table.Quote(b.Sheet))
	}
	_, err := Choose("sheet", b.Sheet, names)
	return nil, err
}

func (b Block) frame(book *table.Book) (*frame, error) {
	a, err := table.ParseArea(b.Range)
	if err != nil {
		return nil, err
	}
	sheet, err := b.FindSheet(book)
	if err != nil {
		return nil, err
	}
	if b.HeaderRows < NoHeader || b.HeaderRows > headerDepth {
		return nil, fmt.Errorf("a header has up to %d rows, not %d", headerDepth, b.HeaderRows)
	}
	f := &frame{sheet: sheet, across: b.Across, first: a.Top, last: a.Bottom, left: a.Left, right: a.Right}
	if b.Across {
		f.first, f.last, f.left, f.right = a.Left, a.Right, a.Top, a.Bottom
	}
	f.depth, f.marks = max(cmp.Or(b.HeaderRows, 1), 0), map[int]ColumnMark{}
	for _, name := range slices.Sorted(maps.Keys(b.Columns)) {
		field, ok := table.ParseColumn(name)
		if b.Across {
			number, err := strconv.Atoi(name)
			field, ok = number-1, err == nil
		}
		if !ok || field < f.left || field > f.right {
			return nil, fmt.Errorf("%s is marked, but is not part of the cells %s", table.Quote(name), b)
		}
		f.marks[field] = b.Columns[name]
		if _, err := cmp.Or(f.marks[field].Use, UseFact).entry(); err != nil {
			return nil, err
		}
	}
	lines, fields := f.size()
	f.last, f.right = min(f.last, lines-1), min(f.right, fields-1)
	if f.right-f.left >= table.MaxColumns {
		return nil, errTooManySeries
	}
	if b.Memory != nil {
		return f, f.recall(b)
	}
	return f, nil
}

// Cut returns the table that a block marks.
func Cut(book *table.Book, b Block) (*Table, error) {
	f, err := b.frame(book)
	if err != nil {
		return nil, err
	}
	t := &Table{Sheet: f.sheet.Name, turned: f.across, separator: book.Separator, sheet: f.sheet, pointed: true}
	t.Label = Block{Sheet: t.Sheet, Range: b.Range}.String()
	if f.first+f.depth <= f.last && f.left <= f.right {
		t.Label = Block{Sheet: t.Sheet, Range: f.area().String()}.String()
		if (f.last-f.first+1)*(f.right-f.left+1) > 2*table.MaxCells {
			return nil, errTooManyCells
		}
		f.fill(t)
	}
	if len(t.rows) < 2 || t.width == 0 {
		return nil, fmt.Errorf("the cells %s hold no row of data below a header", t.Label)
	}
	if slices.ContainsFunc(t.uses, func(u Use) bool { return u != "" }) {
		t, err = t.followMarks()
	} else {
		t, err = t.recognise()
	}
	if err == nil && t.Rows() == 0 {
		err = fmt.Errorf("the cells %s hold no row of data below a header", t.Label)
	}
	return t, err
}

// fill copies the cells into a table, under one row of header.
func (f *frame) fill(t *Table) {
	var fields, lines []int
	var header []table.Cell
	for field := f.left; field <= f.right; field++ {
		mark, label := f.marks[field], f.label(f.first, field)
		switch {
		case mark.Use == UseNothing:
			continue
		case mark.Name != "":
			label = table.Str(mark.Name)
		case f.depth == 0 && f.across:
			label = table.Str("Row " + strconv.Itoa(field+1))
		case f.depth == 0:
			label = table.Str("Column " + table.ColumnName(field))
		}
		fields, header, t.uses = append(fields, field), append(header, label), append(t.uses, mark.Use)
	}
	t.rows, t.width, lines = append(t.rows, header), len(fields), append(lines, f.first+max(f.depth-1, 0))
	for line := f.first + f.depth; line <= f.last; line++ {
		row := make([]table.Cell, len(fields))
		for i, field := range fields {
			row[i] = f.at(line, field)
		}
		row = trimmed(row)
		if len(row) > 0 {
			t.rows, lines = append(t.rows, row), append(lines, line)
			t.counting = t.counting || slices.ContainsFunc(row, isValue)
		}
	}
	t.lines, t.letters, t.headLines = lines, fields, f.depth
	if f.across {
		t.lines, t.letters = fields, lines
	}
}

// Block says where a table lies, as a start for pointing.
func (t *Table) Block() Block {
	if t.long != nil {
		return t.long.Block()
	}
	rows, columns := len(t.rows), t.width
	head, depth := max(t.header, 0), 1
	switch {
	case t.Shape == SeriesShape && t.first == 0, t.Shape != SeriesShape && t.header < 0:
		head, depth = 0, NoHeader
	case t.Shape == SeriesShape:
		head = t.first - 1
		for head > 0 && countDistinct(t.spread(head)) < len(t.values) && len(t.rows[head-1]) > 1 {
			head-- // it takes several rows to name the columns
		}
	}
	lead := columns - 1
	for _, row := range t.rows[head:] {
		if count, first := filled(row[:min(lead, len(row))]); count > 0 {
			lead = min(lead, first)
		}
	}
	var a table.Area
	a.Top, a.Left = t.onSheet(head, lead)
	a.Bottom, a.Right = t.onSheet(rows-1, columns-1)
	return Block{Sheet: t.Sheet, Range: a.String(), HeaderRows: min(depth, 0), Across: t.turned}
}

// Grid returns the cells of a marked block, under one row of header in which each column that is
// marked as part of a policy table has a plain label: Name, Minimum, Target or Maximum.
func (t *Table) Grid() [][]table.Cell {
	rows := slices.Clone(t.rows)
	rows[0] = slices.Clone(rows[0])
	for _, c := range t.marked(UseNames, UseMin, UseTarget, UseMax) {
		rows[0][c] = table.Str(map[Use]string{UseNames: "Name", UseMin: "Minimum", UseTarget: "Target",
			UseMax: "Maximum"}[t.uses[c]])
	}
	return rows
}
