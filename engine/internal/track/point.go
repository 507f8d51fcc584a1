package track

import (
	"context"
	"math"
	"slices"

	"paretorace/engine/internal/certify"
	"paretorace/engine/internal/kernel"
)

// Point is a certified point.
type Point struct {
	X, Goals []float64
	Risk     float64
}

// Point returns the car's place once it has passed the certificate. A failure leads
// to ever more thorough repairs, and after the last of them to an error.
func (c *Car) Point(ctx context.Context) (Point, error) {
	p, fault := c.Certified()
	for _, cold := range []bool{false, true} {
		if fault == nil {
			break
		}
		if c.solveAgain(ctx, cold) == nil {
			p, fault = c.Certified()
		}
		if ctx.Err() != nil {
			return p, ctx.Err()
		}
	}
	return p, fault
}

// solveAgain solves the model at the car's t, from its basis or from none.
func (c *Car) solveAgain(ctx context.Context, cold bool) error {
	if cold || c.s.Refactor() != nil {
		c.s.Rest()
	}
	err := c.s.Solve(ctx)
	if err == nil {
		err = c.s.BreakTies(ctx)
	}
	if err == nil && c.course.Cap != nil {
		err = c.fitLambda(ctx)
	}
	c.followCourse()
	return err
}

// Certified returns the car's place, or the *certify.Fault that it has.
func (c *Car) Certified() (Point, error) {
	if x := c.portfolio(); !c.unchecked || !slices.Equal(x, c.values.X) {
		c.Check.Evaluate(&c.values, x)
	} else {
		c.spare = x
	}
	c.unchecked = false
	claim := certify.Claim{Roles: c.Roles, Lean: c.lean, Shares: c.tailShares()}
	if len(c.Goals) == 0 { // then none can gain for free, and the lean has nothing to prove
		claim.Lean = 0
	}
	if c.HasRisk() {
		claim.RiskRange = c.course.Widths[len(c.Goals)]
	}
	err := c.Check.Check(&c.values, claim, c.multipliers())
	if err == nil {
		err = c.Keeps(c.promised())
	}
	if err != nil {
		return Point{}, err
	}
	return Point{c.values.X, c.values.Goals, c.values.Risk}, nil
}

// Same reports whether two portfolios differ only in their last digits.
func (t *Track) Same(a, b []float64) bool {
	const lastDigits = 1e-14
	if len(a) != len(b) {
		return false
	}
	size, apart := 1.0, 0.0
	for j, unit := range t.Check.Unit {
		size, apart = max(size, math.Abs(a[j])/unit), max(apart, math.Abs(a[j]-b[j])/unit)
	}
	return apart <= lastDigits*size
}

// Keeps returns a *certify.Fault unless the point last certified has at least the given gains.
func (c *Car) Keeps(floors []float64) error { return c.Check.Keeps(&c.values, c.Roles, floors) }

// promised returns the least gain that the course allows each objective at the car's t.
// The slice is the car's own.
func (c *Car) promised() []float64 {
	floors := c.floors[:0]
	for range c.Count() {
		floors = append(floors, Free())
	}
	c.floors = floors
	for j, row := range c.course.Rows {
		if row.W == 0 {
			floors[j] = row.G + c.t*row.DG
		} else if row.Floor != nil {
			floors[j] = *row.Floor
		}
	}
	if limit := c.course.Cap; limit != nil {
		floors[len(c.Goals)] = -(limit.V + c.t*limit.DV)
	}
	return floors
}

// Evaluated returns the gains of the car's portfolio, computed from its weights.
func (c *Car) Evaluated() []float64 {
	c.Check.Evaluate(&c.values, c.portfolio())
	c.unchecked = true
	return c.Gains(c.values.Risk, c.values.Goals)
}

// OnCourse reports whether the car's place solves the course's model at its t.
func (c *Car) OnCourse() bool {
	const slack = 1e3 // times the solver's own tolerances
	return c.s.Optimal(slack)
}

// portfolio adds the columns up to x. Units are powers of two, so a variable on
// a bound is exactly there; one that has strayed past it by rounding is put back.
func (c *Car) portfolio() []float64 {
	floors, caps, values := c.Check.Min, c.Check.Max, c.s.Values()
	x := c.spare[:0]
	x, c.spare = append(x, values[:len(floors)]...), nil
	kernel.Scale(x, c.unit)
	for col := len(x); col < len(c.source); col++ {
		x[c.source[col]] += values[col] * c.unit[col]
	}
	for _, k := range c.s.Members() {
		if k < len(x) {
			x[k] = inside(x[k], floors[k], caps[k])
		}
	}
	if c.tails != nil { // a column that is merged is no member
		c.insideAll(x)
	}
	for _, j := range c.source[len(x):] {
		x[j] = inside(x[j], floors[j], caps[j])
	}
	return x
}

func inside(a, lo, hi float64) float64 {
	switch {
	case a <= lo:
		return lo
	case a >= hi:
		return hi
	}
	return a
}

// bySum reports whether neither risk nor ε has a cost, so that the sum that breaks
// ties is all that the point optimises.
func (c *Car) bySum() bool {
	lambda, _ := c.s.Lambda()
	return !c.HasRisk() && lambda == 0
}

// multipliers returns the certificate's y. The slice is the car's own.
func (c *Car) multipliers() []float64 {
	multiplier := c.s.Multiplier
	lambda, _ := c.s.Lambda()
	bySum := c.bySum()
	if bySum {
		multiplier = c.s.TieMultiplier
	}
	c.prices = slices.Grow(c.prices[:0], len(c.Roles))[:len(c.Roles)]
	y := c.prices
	for i := range y {
		y[i] = multiplier(c.s.Row(i))
	}
	for j, i := range c.Goals {
		// Σ wⱼyⱼ ≤ λ. So where λ is nothing, as at a start, y may not excuse any risk.
		if w := c.course.Rows[j].W * c.gainScale(j) * c.slackUnit; c.HasRisk() && w > 0 && lambda <= outweighs*c.lean {
			y[i] = min(y[i], lambda/w)
		}
		y[i] += multiplier(c.floorRow(j)) + c.leanOf(j)
		if bySum {
			y[i] += c.weights[j]
		}
		y[i] *= c.Roles[i].Sign
	}
	for i := range y {
		y[i] *= c.rowScale[i] / c.vScale
	}
	return y
}
