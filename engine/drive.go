package engine

import (
	"context"
	"fmt"
	"math"
	"slices"

	"paretorace/engine/internal/pivot"
	"paretorace/engine/internal/track"
)

const (
	// gearRatio is the paper's ρ.
	gearRatio = 3
	// baseSpeed is the part of its range that the fastest bar moves in a guided step.
	baseSpeed = 0.01
)

// gears returns the lowest and highest gear.
func (s Steering) gears() (lowest, highest int) {
	if s == Classic {
		return 0, 30
	}
	return -4, 4
}

func (r *Race) way() float64 {
	if r.leg.To.Reverse {
		return -1
	}
	return 1
}

// shiftGear does what the paper's F1, F2 and F5 do.
func (r *Race) shiftGear(ctx context.Context, move Move) error {
	lowest, highest := r.leg.Steering.gears()
	if reverse := move.Verb == Reverse; move.Verb != Brake && reverse != r.leg.To.Reverse {
		r.open(move)
		r.leg.To.Reverse, r.leg.To.Seat.Gear = reverse, 0
		if !reverse && r.outdated() {
			if err := r.steer(ctx, r.leg.Plan.Route.Presses, r.back()); err != nil {
				return err
			}
		}
		return r.setOff(ctx)
	}
	r.record(move)
	if gear := &r.leg.To.Seat.Gear; move.Verb == Brake {
		*gear = max(lowest, *gear-1)
	} else {
		*gear = min(highest, *gear+1)
	}
	return nil
}

// outdated reports whether the course was set for other holds or ranges than the
// race now has, as it may be after reversing.
func (r *Race) outdated() bool {
	route := r.leg.Plan.Route
	return !slices.Equal(route.Holds, r.leg.Plan.Holds) || !slices.Equal(route.Course.Widths, r.s.widths)
}

// drive makes steps until their count is reached or a corner comes.
func (r *Race) drive(ctx context.Context, move Move, show func(Point) error) error {
	r.record(move)
	before := r.now()
	before.Moves--
	count := max(1, move.Count)
	if move.Verb == Drive {
		count = 10 * MaxSteps
	}
	if r.point.Corner {
		return show(r.point)
	}
	for done := 0; done < count && !r.point.Corner; done++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		if r.leg.To.Seat.Joint {
			if move.Verb == Step {
				move.Count = count - done
			}
			if err := r.crossJoint(before, move); err != nil {
				return err
			}
		}
		if err := r.step(ctx, move.Verb == Drive); err != nil {
			return err
		}
		r.steps, r.leg.Steps = r.steps+1, r.leg.Steps+1
		if err := show(r.point); err != nil {
			return err
		}
	}
	r.park()
	return nil
}

// crossJoint goes back onto the course that led to this one. rest is what
// remains of the move that began at the given moment.
func (r *Race) crossJoint(before *mark, rest Move) error {
	earlier, err := r.legNumber(r.leg.Plan.Route.Back)
	if err != nil {
		return err
	}
	r.park()
	r.begin(Continued, before)
	r.record(rest)
	r.leg.Plan.Route = earlier.Plan.Route
	seat := &r.leg.To.Seat
	seat.Position, seat.Strict, seat.Joint = earlier.To.Seat.Position, earlier.To.Seat.Strict, false
	r.leg.To.Point.Risk, r.leg.To.Point.Goals = earlier.To.Point.Risk, earlier.To.Point.Goals
	r.leg.From = r.leg.To
	return r.restore(r.leg.Plan, r.leg.To)
}

// step makes one step. In classic steering a driven one lasts as long as the basis.
func (r *Race) step(ctx context.Context, driven bool) error {
	var from track.Position
	guarded := r.leg.To.Reverse && len(r.leg.Plan.Holds) > 0
	if guarded {
		from = r.car.Position()
	}
	halt, err := r.roll(ctx, driven)
	if err != nil {
		return err
	}
	j := -1
	if guarded {
		j = r.brokenHold()
	}
	if j < 0 {
		return r.look(ctx, halt)
	}
	car, err := r.s.terms.Restore(r.car.Course(), from)
	if err != nil {
		return err
	}
	r.setCar(car)
	if err := r.certify(ctx); err != nil {
		return err
	}
	const why = "Going further back would make %s worse, and it is held; free it to go back."
	return r.corner(ctx, fmt.Sprintf(why, r.s.objectives[j].Name))
}

// roll moves the car by one step.
func (r *Race) roll(ctx context.Context, driven bool) (track.Halt, error) {
	if next := r.next; next != nil {
		*r.car, *next.car = *next.car, *r.car // in place, since Do may yet go back to this car
		r.dropForesight()
		return next.halt, nil
	}
	speed := math.Pow(gearRatio, float64(r.leg.To.Seat.Gear))
	switch {
	case r.leg.Plan.Route.Kind != paper:
		return r.car.Advance(ctx, r.way(), r.s.box(r.car.Here(), baseSpeed*speed))
	case driven:
		speed = math.Inf(1)
	}
	ended, err := r.car.Creep(ctx, r.way()*baseStep*speed)
	if ended && r.leg.To.Reverse {
		return track.Finished, err
	}
	return track.Boxed, err
}

// brokenHold returns a held objective that the car has made worse, or −1.
func (r *Race) brokenHold() int { return r.s.shortOf(r.s.floors(r.leg.Plan.Holds), r.car.Here()) }

// look finds out whether the car can go on, unless halt already says so, and
// makes its place the race's point.
func (r *Race) look(ctx context.Context, halt track.Halt) (err error) {
	// A course along the edge of what is feasible can be blocked this near to its beginning.
	const atStart = 1e-5
	route := r.leg.Plan.Route
	if halt == track.Boxed && route.Kind == paper {
		halt, err = r.car.Peek(ctx, r.way())
	} else if halt == track.Boxed {
		halt, err = r.car.Ahead(ctx, r.way())
	}
	if err == nil {
		err = r.certify(ctx)
	}
	if err == nil && len(r.leg.Plan.Holds) > 0 {
		err = r.car.Keeps(r.s.floors(r.leg.Plan.Holds))
	}
	switch {
	case err != nil || halt == track.Boxed:
		return err
	case r.leg.To.Reverse && route.Kind != paper && r.car.T() > atStart && r.car.Strayed():
		return pivot.ErrStalled
	case r.leg.To.Reverse && route.Back >= 0 && r.leg.Steering == Guided:
		r.leg.To.Seat.Joint = true
		return nil
	}
	return r.corner(ctx, r.whyHalted(halt))
}

// corner marks the race's point as one, and tries each turn from it.
func (r *Race) corner(ctx context.Context, why string) error {
	var leads []int
	for j := range r.s.objectives {
		trial, presses := r.scratch(), make([]int, len(r.s.objectives))
		presses[j] = 1
		if err := trial.press(ctx, presses, false); err != nil {
			return err
		}
		onward, err := trial.car.Leads(ctx)
		if err != nil {
			return err
		}
		r.pivots += trial.car.Pivots() - r.car.Pivots()
		if onward {
			leads = append(leads, j)
		}
		trial.car.Discard()
	}
	r.leg.To.Seat.LeadsOn = leads
	r.point.Corner, r.point.Reason = true, r.cornerReason(why)
	return nil
}
