package market

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"paretorace/engine/formats/table"
)

// MaxSeries is the most assets that one table may hold, before any are dropped.
const MaxSeries = table.MaxColumns

var errTooManySeries = fmt.Errorf("%w: the limit is %d assets in a table", table.ErrTooLarge, MaxSeries)

// Series is one asset through time, oldest first and without its gaps.
type Series struct {
	Name   string
	Days   []Day // row numbers in an undated table
	Values []float64
	// LikeRate is set where the values seem to be annual yields or interest rates,
	// not the prices or returns that they were read as.
	LikeRate bool
}

// History is a table of series.
type History struct {
	Kind      Kind // Prices, or Returns: simple ones, as fractions
	Dated     bool
	Frequency Frequency // as the user gave it or the names of months show, or else 0
	Series    []Series
	Empty     []string // assets without a single value
	Dropped   []string // assets that could not be read, and that the user had left out
	Block     Block
	Footprint Footprint
}

// column is a series being read.
type column struct {
	Series
	field           string
	cells           [][2]int32 // the row and column of each value
	signed          []bool     // whether it was written in percent
	signs, amounts  int        // how many were, and how many were in money
	coding          coding
	coded           bool // some cell was
	marked, dropped bool
}

func newColumn(name string, s source, dropped func(string) bool) *column {
	c := &column{Series: Series{Name: name}, field: s.field, coding: codingOf(s.field), marked: s.marked}
	c.dropped = dropped != nil && dropped(name)
	return c
}

func (c *column) fault(t *Table, i int, format string, args ...any) error {
	row, col := int(c.cells[i][0]), int(c.cells[i][1])
	return t.fault(row, col, c.Name, "%s "+format, append([]any{table.Quote(t.at(row, col).Text)}, args...)...)
}

// take adds a cell to the series unless it is a gap.
func (c *column) take(t *Table, row, col int, day Day, mark table.Mark) error {
	cell := t.at(row, col)
	n, ok := cell.Number(mark)
	gap := c.dropped || ok && isGapCode(n) || !ok && cell.Missing()
	if c.coding != plainValues && !gap {
		var coded bool
		n.Value, gap, coded = c.coding.decode(cell, n, ok)
		c.coded = c.coded || coded
	}
	switch {
	case gap:
		return nil
	case !ok:
		return t.fault(row, col, c.Name, "%s is not a number", table.Quote(cell.Text))
	case day == noDay:
		return t.fault(row, col, c.Name, "%s has no date", table.Quote(cell.Text))
	case n.Percent:
		c.signs++
	case n.Money:
		c.amounts++
	}
	c.Days, c.Values = append(c.Days, day), append(c.Values, n.Value)
	c.cells, c.signed = append(c.cells, [2]int32{int32(row), int32(col)}), append(c.signed, n.Percent)
	return nil
}

// history reads a series, but for the cells of any assets that are dropped.
func (r *Reader) history(ctx context.Context, t *Table, dropped func(string) bool) (*History, error) {
	h := &History{Dated: len(t.dates) > 0}
	err := t.UnreadDates()
	if err != nil {
		return nil, err
	}
	if given := r.Answer(AskFrequency); given != "" {
		if h.Frequency, err = ParseFrequency(given); err != nil {
			return nil, err
		}
	} else if t.months != 0 {
		h.Frequency = Monthly
	} else if !h.Dated {
		return nil, FrequencyQuestion(r.File, "The table has no dates.")
	}
	columns, rows, err := r.columns(ctx, t, dropped)
	if err != nil {
		return nil, err
	}
	columns = slices.DeleteFunc(columns, func(c *column) bool {
		if c.dropped {
			h.Dropped = append(h.Dropped, c.Name)
		} else if len(c.Values) == 0 {
			h.Empty = append(h.Empty, c.Name)
		}
		return len(c.Values) == 0
	})
	if len(columns) == 0 && h.Dropped != nil {
		h.Kind = Prices
		return h, nil
	}
	if len(columns) == 0 {
		return nil, errors.New("the table has dates but no prices or returns")
	}
	for _, c := range columns {
		if err := c.order(t); err != nil {
			return nil, err
		}
	}
	r.noteCodes(columns)
	if columns, err = r.ofKind(t, columns); err != nil {
		return nil, err
	}
	columns = r.withoutTotal(columns)
	if h.Kind, err = r.settle(ctx, t, columns, h.Frequency); err != nil {
		return nil, err
	}
	h.Block, h.Footprint = t.Block(), t.seriesFootprint(rows, columns)
	r.markRates(t, h, columns)
	if h.Kind == Returns {
		r.warnOfUnitChange(t, columns)
	}
	for _, c := range columns {
		h.Series = append(h.Series, c.Series)
	}
	return h, nil
}

// order sorts the series by date. A date may be repeated only with the same value.
func (c *column) order(t *Table) error {
	rising := true
	for i := 1; i < len(c.Days) && rising; i++ {
		rising = c.Days[i] > c.Days[i-1]
	}
	if rising {
		return nil
	}
	index := make([]int, len(c.Days))
	for i := range index {
		index[i] = i
	}
	slices.SortFunc(index, func(a, b int) int { return cmp.Or(cmp.Compare(c.Days[a], c.Days[b]), a-b) })
	old := *c
	c.Days, c.Values, c.cells, c.signed = nil, nil, nil, nil
	for _, i := range index {
		if n := len(c.Days) - 1; n >= 0 && c.Days[n] == old.Days[i] {
			if c.Values[n] != old.Values[i] {
				return old.fault(t, i, "is a second value for %s, and differs from the one at %s; "+
					"each asset needs one value a date",
					c.Days[n], t.place(int(c.cells[n][0]), int(c.cells[n][1])))
			}
			continue
		}
		c.Days, c.Values = append(c.Days, old.Days[i]), append(c.Values, old.Values[i])
		c.cells, c.signed = append(c.cells, old.cells[i]), append(c.signed, old.signed[i])
	}
	return nil
}
