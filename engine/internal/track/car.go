package track

import (
	"math"
	"slices"

	"paretorace/engine/internal/certify"
	"paretorace/engine/internal/pivot"
)

// Car is a solver on a course. After an error it must be restored before use.
type Car struct {
	*Terms
	s         *pivot.Solver
	course    Course
	t         float64
	slackUnit float64   // ε = slackUnit·(scaled ε)
	weights   []float64 // of the second cost
	values    certify.Values
	unchecked bool        // a check uses values up, and these have had none
	spare     []float64   // a portfolio that nobody was given
	floors    []float64   // scratch
	prices    []float64   // scratch
	shares    [][]float64 // scratch
	lookout   *lookout    // or nil
}

// Clone returns an independent copy.
func (c *Car) Clone() *Car {
	d := *c
	d.s, d.values, d.floors = c.s.Clone(), certify.Values{}, nil
	d.shares, d.prices, d.spare = nil, nil, nil
	return &d
}

// Discard offers the car's memory to a later Clone. It must not be used again.
func (c *Car) Discard() { c.s.Discard() }

// Course returns the course, which the caller must not change.
func (c *Car) Course() Course { return c.course }

// T returns how far along its course the car is.
func (c *Car) T() float64 { return c.t }

// Here returns the gains at the car's place.
func (c *Car) Here() []float64 { return c.gains(c.s) }

// Pivots counts the changes of basis made so far.
func (c *Car) Pivots() int { return c.s.Pivots }

// Bytes estimates the memory that the car holds of its own.
func (c *Car) Bytes() int { return c.s.Bytes() + 8*3*len(c.source) }

func (c *Car) slack() float64       { return c.s.Values()[c.s.Slack()] * c.slackUnit }
func (c *Car) lambdaScale() float64 { return c.vScale * c.slackUnit }

// setWidths scales ε and the second cost to suit the objectives' ranges.
func (c *Car) setWidths(widths []float64) {
	if slices.Equal(widths, c.course.Widths) {
		return
	}
	most := 0.0
	for j := range c.Goals {
		most = max(most, widths[j]*c.gainScale(j))
	}
	c.slackUnit = 1
	if most > 0 {
		c.slackUnit = 1 / most
	}
	c.course.Widths, c.weights = widths, c.tieWeights(widths)
	c.s.SetTieCost(c.weighted(c.weights))
}

// setCourse gives the solver the course's data at the car's t, leaving its solution stale.
func (c *Car) setCourse(course Course) {
	c.setWidths(course.Widths)
	c.course = course
	for j, row := range course.Rows {
		floor := math.Inf(-1)
		if row.Floor != nil {
			floor = c.scaled(j, *row.Floor)
		}
		c.s.SetBounds(c.floorRow(j), floor, math.Inf(1))
		c.s.SetBounds(c.aspirationRow(j), c.scaled(j, row.G), math.Inf(1))
		c.s.SetWeight(c.aspirationRow(j), row.W*c.gainScale(j)*c.slackUnit)
	}
	c.s.FloorSlack(course.Floored)
	c.s.SetLambda(course.Lambda*c.lambdaScale(), course.Tie)
}

// followCourse sets the solver on the course's line. Under a cap, λ is no part of that.
func (c *Car) followCourse() {
	var line pivot.Line
	for j, row := range c.course.Rows {
		if row.DG != 0 {
			motion := pivot.Motion{K: c.aspirationRow(j), From: c.scaled(j, row.G), Rate: row.DG * c.gainScale(j)}
			line.Bounds = append(line.Bounds, motion)
		}
	}
	if c.course.DLambda != 0 && c.course.Cap == nil {
		scale := c.lambdaScale()
		line.Costs = []pivot.Motion{{K: c.s.Slack(), From: c.course.Lambda * scale, Rate: c.course.DLambda * scale}}
	}
	c.s.Follow(line, c.t)
}

// followLambda sets the solver on the line whose t is the scaled λ.
func (c *Car) followLambda() {
	lambda, _ := c.s.Lambda()
	c.s.Follow(pivot.Line{Costs: []pivot.Motion{{K: c.s.Slack(), Rate: 1}}}, lambda)
}
