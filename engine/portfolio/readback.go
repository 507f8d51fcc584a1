package portfolio

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"paretorace/engine"
)

// explain writes a clause in words that are read as the same clause again.
func (p *parser) explain(c clause, m measure) string {
	if p.fault != nil {
		return ""
	}
	if c.said != "" {
		return c.said
	}
	if s := c.left.single(); s != nil && s.kind == budgetSubject {
		return "the weights add up to " + p.explainSum(c.bounds[0].level, m, false)
	}
	var conditions []string
	mixed := slices.ContainsFunc(c.bounds, func(b bound) bool { return b.level.share != nil })
	for _, b := range c.bounds {
		level := p.explainSum(b.level, m, false)
		if mixed && b.level.plain() && b.level.amounts[0].percent {
			level += " of the portfolio"
		}
		switch {
		case !b.spread:
			conditions = append(conditions, sideWords(b.side)+" "+level)
		case b.side == engine.AtMost:
			conditions = append(conditions, fmt.Sprintf("within %s of %s", explainAmount(*c.width, m, true),
				p.explainSum(*c.target, m, false)))
		}
	}
	text := p.explainSum(c.left, m, true) + " " + strings.Join(conditions, " and ")
	switch {
	case c.target == nil || c.width != nil:
		return text
	case len(conditions) == 0:
		p.notice("“%s” states a target, which limits nothing.", p.text)
		return text + "target " + p.explainSum(*c.target, m, false)
	}
	return text + ", target " + p.explainSum(*c.target, m, false)
}

func sideWords(side engine.GoalType) string {
	switch side {
	case engine.AtMost:
		return "at most"
	case engine.AtLeast:
		return "at least"
	case engine.Exactly:
	}
	return "exactly"
}

func (p *parser) explainSum(a sum, m measure, left bool) string {
	if s := a.share; s != nil && !left && s.base.single() != nil {
		text := exact(s.value, true) + " of " + p.explainPart(s.base.parts[0], false)
		if s.inside {
			text += " holdings"
		}
		return text
	}
	var text strings.Builder
	add := func(sign float64, term string) {
		switch {
		case sign < 0 && text.Len() == 0:
			text.WriteString("-")
		case sign < 0:
			text.WriteString(" − ")
		case text.Len() > 0:
			text.WriteString(" + ")
		}
		text.WriteString(term)
	}
	for _, part := range a.parts {
		times := ""
		if size := math.Abs(part.factor); size != 1 || part.factor < 0 && text.Len() == 0 {
			times = exact(size, false) + " × "
		}
		add(part.factor, times+p.explainPart(part, left))
	}
	for to, name := range []string{"benchmark", "current", "its target"} {
		switch multiple := a.follows[to]; {
		case math.Abs(multiple) == 1:
			add(multiple, name)
		case math.Abs(multiple) > 2:
			add(multiple, exact(math.Abs(multiple), false)+" × "+name)
		case multiple != 0:
			add(multiple, exact(math.Abs(multiple), true)+" of "+name)
		}
	}
	for _, amount := range a.amounts {
		sign := amount.value
		amount.value = math.Abs(sign)
		add(sign, explainAmount(amount, m, a.relative() || len(a.parts) > 0 && m.unit() == "%"))
	}
	return cmp.Or(text.String(), exact(0, m.unit() == "%"))
}

// explainAmount says "points" of a difference in percent, which could be taken for a share.
func explainAmount(a amount, m measure, difference bool) string {
	switch percent := m.unit() == "%"; {
	case a.points && !percent, difference && percent:
		return exact(shift(a.value, 2), false) + " points"
	default:
		return exact(a.value, percent || a.percent && difference)
	}
}

func (p *parser) explainPart(part part, left bool) string {
	switch s := part.subject; {
	case s == nil && part.each.noun == "":
		return part.each.words
	case s == nil:
		return fmt.Sprintf("%s (%s)", part.each.words, count(len(part.each.subjects), part.each.noun))
	case s.kind == groupSubject && !left && s.written != "":
		return fmt.Sprintf("(%s) (%s)", s.written, count(len(s.members), "asset"))
	case s.kind == groupSubject && strings.HasSuffix(s.written, " together"):
		return fmt.Sprintf("%s (%s) together", strings.TrimSuffix(s.written, " together"), count(len(s.members), "asset"))
	case s.kind == groupSubject:
		return fmt.Sprintf("%s (%s)", p.written(s), count(len(s.members), "asset"))
	case s.kind == assetSubject:
		return "the asset " + strings.TrimPrefix(p.written(s), "asset ")
	case s.over != nil:
		return "the average " + s.written
	case s.kind == scoreSubject:
		return "the portfolio's average " + p.written(s)
	default:
		return p.written(s)
	}
}
