package table

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// sampleBytes is how much of a text decides its separator.
const sampleBytes = 128 << 10

var (
	sepLine      = regexp.MustCompile(`^"?(?i:sep)=([,;|\t:])"?\n`)
	markdownRule = regexp.MustCompile(`(?m)^[ |:]*---[ |:-]*$`)
	alignment    = regexp.MustCompile(`  +`)
)

// ReadText splits CSV, TSV or pasted cells, working out the separator: a tab,
// semicolon, bar or comma, or else spaces.
//
// It does not use encoding/csv, which drops the blank lines that part tables,
// and either refuses the bare quotes of pasted cells or lets one that is never
// closed swallow the rest of the file.
func ReadText(ctx context.Context, text string) (*Book, error) {
	if len(text) > MaxBytes {
		return nil, tooLarge(MaxBytes>>20, "MiB in a file")
	}
	if strings.Contains(text, "\r") {
		text = strings.ReplaceAll(text, "\r\r\n", "\n")
		text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	}
	text = strings.TrimRight(text, "\n\x1a\x00")
	if err := refuseMarkup(text); err != nil {
		return nil, err
	}
	if strings.Count(text, "\n") >= MaxRows {
		return nil, tooLarge(MaxRows, "rows")
	}
	var sep byte
	if m := sepLine.FindStringSubmatch(text); m != nil {
		sep, text = m[1][0], text[len(m[0])-1:]
	} else {
		sep = findSeparator(ctx, text)
	}
	if strings.Count(text, string(sep)) >= MaxCells {
		return nil, tooLarge(MaxCells, "cells")
	}
	cut := sep
	switch {
	case sep == '|':
		text = markdownRule.ReplaceAllString(text, "")
	case sep == ' ' && strings.Contains(text, "  "):
		text, cut = alignedToTabs(text), '\t'
	}
	rows, err := split(ctx, text, cut)
	if err != nil {
		return nil, err
	}
	return &Book{Sheets: []Sheet{{Rows: rows}}, Separator: sep}, nil
}

// refuseMarkup catches the page or error report that a failed download leaves.
func refuseMarkup(text string) error {
	head := strings.ToLower(strings.TrimSpace(text[:min(len(text), 256)]))
	for _, start := range []string{"<!doctype", "<html", "<?xml", "<table"} {
		if strings.HasPrefix(head, start) {
			return errors.New("this is a web page or XML, not a table: " +
				"open it in a spreadsheet and save it as .xlsx or CSV")
		}
	}
	if strings.HasPrefix(head, "{") || strings.HasPrefix(strings.Join(strings.Fields(head), ""), "[{") {
		return errors.New("this is JSON, not a table")
	}
	return nil
}

func alignedToTabs(text string) string {
	var out strings.Builder
	for line := range strings.SplitSeq(text, "\n") {
		out.WriteString(alignment.ReplaceAllString(strings.TrimSpace(line), "\t"))
		out.WriteByte('\n')
	}
	return out.String()
}

// findSeparator picks the separator that splits most lines and frees most
// numbers. Since a comma also stands inside numbers, a separator gets no credit
// for those on a line that an earlier one splits.
func findSeparator(ctx context.Context, text string) byte {
	sample := text[:min(len(text), sampleBytes)]
	best, bestScore := byte(','), 0
	for _, sep := range []byte("\t;|, ") {
		rows, _ := split(ctx, sample, sep) // the sample may end inside quotes
		score := 0
		for _, row := range rows {
			if len(row) < 2 {
				continue
			}
			score++
			if bestScore > 0 && slices.ContainsFunc(row,
				func(c Cell) bool { return strings.IndexByte(c.Text, best) >= 0 }) {
				continue
			}
			for _, c := range row {
				if point, comma, _ := c.Marks(); point || comma {
					score++
				}
			}
		}
		// Spaces are the last resort: most text has them.
		if score > bestScore && (sep != ' ' || bestScore <= 2 && score > 4*bestScore) {
			best, bestScore = sep, score
		}
	}
	return best
}

// split returns the rows that it could read, even with an error. Cells share
// the memory of text.
func split(ctx context.Context, text string, sep byte) ([][]Cell, error) {
	rows := make([][]Cell, 0, strings.Count(text, "\n")+1)
	var row, slab []Cell
	for at, asked := 0, -sampleBytes; at < len(text); {
		if at-asked >= sampleBytes {
			if asked = at; ctx.Err() != nil {
				return rows, ctx.Err()
			}
		}
		row = row[:0]
		for more := true; more; {
			value, end, closed := field(text, at, sep)
			switch {
			case !closed:
				return rows, fmt.Errorf("row %d, column %s: a quotation mark is opened and never closed",
					len(rows)+1, ColumnName(len(row)))
			case len(value) > MaxCellSize:
				return rows, fmt.Errorf("row %d: %w", len(rows)+1, tooLarge(MaxCellSize>>10, "KiB in a cell"))
			case len(row) == MaxColumns:
				return rows, fmt.Errorf("row %d: %w", len(rows)+1, tooLarge(MaxColumns, "columns"))
			}
			row = append(row, Cell{Text: value})
			more, at = end < len(text) && text[end] == sep, end+1
		}
		row = trimRow(row)
		if len(slab) < len(row) {
			slab = make([]Cell, max(len(row), min(len(text)/2, 1<<14)))
		}
		n := copy(slab, row)
		rows, slab = append(rows, slab[:n:n]), slab[n:]
	}
	return rows, nil
}

func trimRow(row []Cell) []Cell {
	for len(row) > 0 && row[len(row)-1].Text == "" {
		row = row[:len(row)-1]
	}
	return row
}

// field reads the cell that starts at text[at], and returns the offset of the
// separator or line end after it.
func field(text string, at int, sep byte) (value string, end int, closed bool) {
	for sep != ' ' && at < len(text) && text[at] == ' ' {
		at++
	}
	if strings.HasPrefix(text[at:], `="`) { // how exports keep leading zeros
		at++
	}
	if at < len(text) && text[at] == '"' {
		value, end, closed = quoted(text, at+1)
		for sep != ' ' && end < len(text) && text[end] == ' ' {
			end++
		}
		if !closed || end == len(text) || text[end] == sep || text[end] == '\n' {
			return value, end, closed
		}
		if strings.Contains(value, "\n") {
			return "", end, false
		}
		// Otherwise the quotes are part of the text, as in: "A" shares.
	}
	for end = at; end < len(text) && text[end] != sep && text[end] != '\n'; {
		end++
	}
	return strings.TrimSpace(text[at:end]), end, true
}

func quoted(text string, start int) (value string, end int, closed bool) {
	for end = start; ; end += 2 {
		next := strings.IndexByte(text[end:], '"')
		if next < 0 {
			return "", len(text), false
		}
		end += next
		if end+1 == len(text) || text[end+1] != '"' {
			return strings.TrimSpace(strings.ReplaceAll(text[start:end], `""`, `"`)), end + 1, true
		}
	}
}
