package market

import (
	"context"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"paretorace/engine/formats/table"
)

// settle decides whether the columns are prices or returns, checks each value,
// and leaves returns as simple fractions.
func (r *Reader) settle(ctx context.Context, t *Table, columns []*column, given Frequency) (Kind, error) {
	answer, err := r.pick(AskKind, string(Prices), string(Returns), string(LogReturns), string(Growth), string(Cumulative))
	kind := Kind(answer)
	if kind != Prices && kind != Growth {
		r.fromBasisPoints(t, columns)
	}
	if err == nil && kind == "" {
		kind, err = r.guessKind(ctx, t, columns)
	}
	if err != nil {
		return "", err
	}
	if kind == Prices {
		return Prices, checkPrices(t, columns)
	}
	if kind == Cumulative && r.Answer(wantsQuotes) != "" {
		return "", errNoQuotes
	}
	if kind == Cumulative {
		return Prices, r.accumulated(t, columns)
	}
	if kind != Growth {
		r.dropBase(columns)
		if err := r.toFractions(t, columns, given); err != nil {
			return "", err
		}
	}
	if kind != Returns {
		r.Note("The %s were turned into simple returns.", words(string(kind)))
	}
	for _, c := range columns {
		for i, v := range c.Values {
			switch kind {
			case LogReturns:
				v = math.Expm1(v)
			case Growth:
				v--
			}
			c.Values[i] = v
			if v < -1 || v > largestGrowth {
				return "", c.fault(t, i, "would be a return of %.4g%%, which is impossible", 100*v)
			}
		}
	}
	return Returns, nil
}

// accumulated turns returns since the first date into the levels of an index.
// Their size says nothing of their unit, so that is never inferred.
func (r *Reader) accumulated(t *Table, columns []*column) error {
	answer, err := r.pick(AskPercent, "yes", "no")
	if err != nil {
		return err
	}
	for _, c := range columns {
		if c.signs == 0 && answer == "" {
			q := r.ask(AskPercent, "Are the cumulative returns in percent?")
			q.Options = PercentOptions(c.Values[len(c.Values)-1])
			return q
		}
		for i, v := range c.Values {
			if !c.signed[i] && answer == "yes" {
				v /= 100
			}
			c.Values[i] = 1 + v
		}
	}
	r.Note("The cumulative returns were turned into index levels.")
	return checkPrices(t, columns)
}

// largestGrowth is more than any asset has gained in one period, and small enough
// that no sum of squares overflows.
const largestGrowth = 1e9

func checkPrices(t *Table, columns []*column) error {
	for _, c := range columns {
		for i, v := range c.Values {
			if v <= 0 {
				return c.fault(t, i, "is impossible as a price; correct it, or leave the cell blank")
			}
			if i > 0 && (v > largestGrowth*c.Values[i-1] || v < c.Values[i-1]/largestGrowth) {
				return c.fault(t, i, "is impossible after a price of %g", c.Values[i-1])
			}
		}
	}
	return nil
}

// looks says what a column's numbers look like, or "" if they could be either.
// Prices are positive and each lies near the one before; returns are neither.
// A few values below zero among such prices are faults, not a sign of returns.
func (c *column) looks() Kind {
	values := c.Values[:min(len(c.Values), 500)]
	var positive, moves []float64
	negative := 0
	for _, v := range values {
		if v < 0 {
			negative++
		}
		if v <= 0 {
			continue
		}
		if len(positive) > 0 {
			moves = append(moves, math.Abs(math.Log(v/positive[len(positive)-1])))
		}
		positive = append(positive, v)
	}
	level, move := median(positive), median(moves)
	share, long := float64(negative)/float64(len(values)), len(values) >= 20
	switch {
	case c.signs > 0:
		return Returns
	case level >= 30 && share <= 0.34 && (move < 0.2 || negative == 0 && level >= 60):
		return Prices
	case hoversAtOne(values):
		return Growth
	case share <= 0.05 && len(moves) > 0 &&
		(level >= 1 && (move < 0.12 || long && move < 0.2) || long && level > 0.05 && move < 0.04), c.amounts > 0:
		return Prices
	case !long && share <= 0.34 && level >= 1 && move < 0.05 && len(moves) > 1:
		return ""
	case share > 0.05, level < 0.3 && move >= 0.2:
		return Returns
	}
	return ""
}

// hoversAtOne reports whether values scatter about 1 with no memory, as 1 + r does.
func hoversAtOne(values []float64) bool {
	const fewest = 8
	if len(values) < fewest || slices.Min(values) <= 0 || slices.Min(values) >= 1 {
		return false
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	return math.Abs(mean-1) < deviation && deviation < 0.4 && memory(values) < 0.4
}

// memory is the correlation of each value with the one before.
func memory(values []float64) float64 {
	return stat.Correlation(values[1:], values[:len(values)-1], nil)
}

// wanders reports whether returns follow on from each other as running totals do.
func (c *column) wanders() bool {
	return len(c.Values) >= 20 && memory(c.Values) > 0.8
}

// couldBeCash reports whether steady numbers are small enough to be the returns
// of cash, in percent.
func (c *column) couldBeCash() bool {
	const highestRate = 20
	return fieldOf(c.field) < quoteField && c.amounts == 0 && c.size(0) <= highestRate
}

// heading returns all the text above the values, and the sheet's name.
func (t *Table) heading(rows int) string {
	parts := []string{t.Sheet, t.title}
	for _, row := range t.rows[max(rows-headerDepth, 0):rows] {
		for _, cell := range row[:min(len(row), headerDepth)] {
			parts = append(parts, cell.Text)
		}
	}
	return strings.Join(parts, " | ")
}

func (r *Reader) guessKind(ctx context.Context, t *Table, columns []*column) (Kind, error) {
	votes := map[Kind][]*column{}
	for _, c := range columns {
		if ctx.Err() != nil {
			return "", ctx.Err()
		}
		kind := c.looks()
		switch f := fieldOf(c.field); {
		case f >= closeField, kind == "" && f == quoteField && !is(c.field, "value|obs value"):
			kind = Prices
		case f == returnField && kind == Prices && median(c.Values) < 30, f == returnField && kind == "":
			kind = Returns
		}
		votes[kind] = append(votes[kind], c)
	}
	if len(votes[Returns]) > len(votes[Prices]) {
		votes[Prices] = slices.DeleteFunc(votes[Prices], (*column).couldBeCash)
	}
	prices, returns, growth := len(votes[Prices]), len(votes[Returns]), len(votes[Growth])
	if steady := slices.DeleteFunc(slices.Clone(votes[Returns]), (*column).wanders); prices == 0 &&
		2*len(steady) < returns {
		q := r.ask(AskKind, "Each return lies close to the one before, as running totals do, and as yields do, "+
			"which cannot stand in for returns. Which are they?")
		q.Options = []Option{{string(Returns), "Each is the return of its own period"},
			{string(Cumulative), "Each is the return since the start"}}
		return "", q
	}
	heading := t.heading(t.first)
	saysReturns := Mentions(t.Sheet+" "+t.title, "returns") && !Mentions(heading, "index|price|prices")
	switch {
	case returns > 0 && prices+growth == 0 && Mentions(heading, logReturnWords):
		return LogReturns, nil
	case returns > 0 && prices+growth == 0:
		return Returns, nil
	case prices > growth && returns == 0 && !saysReturns:
		return Prices, nil
	}
	c := slices.Concat(votes[Returns], votes[Growth], votes[""], votes[Prices])[0]
	var sample []string
	for _, at := range c.cells[:min(len(c.cells), 4)] {
		sample = append(sample, strings.Trim(table.Quote(t.at(int(at[0]), int(at[1])).Text), `"`))
	}
	q := r.ask(AskKind, "The numbers do not show whether they are prices or returns: %s begins %s. Which are they?",
		c.Name, strings.Join(sample, "; "))
	if prices > 0 && returns > 0 {
		q.Text = votes[Prices][0].Name + " looks like prices, but " + c.Name + " looks like returns. Which does the " +
			"table hold?"
	}
	q.Options = []Option{{string(Prices), "Prices or index levels"}, {string(Returns), "Returns"}}
	if growth > 0 {
		q.Options = append(q.Options, Option{string(Growth), "Growth factors: 1.02 means a return of 2%"})
	}
	return "", q
}
