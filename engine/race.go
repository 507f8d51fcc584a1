package engine

import (
	"context"
	"fmt"
	"slices"

	"paretorace/engine/internal/track"
)

// Race is one person's drive along the frontier. It is not safe for concurrent use.
type Race struct {
	s     *setting
	car   *track.Car
	leg   Leg // the open one
	point Point
	next  *foresight // or nil

	sealed []Leg // those that TakeSealed has not yet handed over
	past   History
	steps  int
	pivots int // made by cars that have been replaced
}

// Point returns where the race is. The caller must not change its slices.
func (r *Race) Point() Point { return r.point }

// Objectives lists the present objectives: flexible goals in order, then risk.
func (r *Race) Objectives() []Objective { return slices.Clone(r.s.objectives) }

// Goals returns the problem's goals with the roles, levels and ranges now in force.
func (r *Race) Goals() []Goal { return slices.Clone(r.s.goals) }

// Leg returns the open leg.
func (r *Race) Leg() Leg { return r.leg }

// Stats counts the work done.
func (r *Race) Stats() Stats { return Stats{r.steps, r.pivots + r.car.Pivots()} }

// Bytes estimates the memory that the race holds of its own. From a Glance to the
// next move or Outlook, it holds as much again.
func (r *Race) Bytes() int { return r.car.Bytes() + 8*len(r.point.X) }

// Seal closes the open leg where it is and opens the next, on the same course.
func (r *Race) Seal() { r.begin(Continued, r.now()) }

// TakeSealed hands over the legs sealed since the last call, oldest first. From
// then on the race asks past for them. A race that is never asked keeps them all.
func (r *Race) TakeSealed(past History) []Leg {
	sealed := r.sealed
	r.sealed, r.past = nil, past
	return sealed
}

// Do makes a move and passes each point on the way to show, which may be nil.
// Every move gives at least one. If Do fails, the race is where it was before the move.
func (r *Race) Do(ctx context.Context, move Move, show func(Point) error) error {
	if err := move.check(); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if show == nil {
		show = func(Point) error { return nil }
	}
	if j := r.s.broken(r.leg.Plan.Holds, r.point); j >= 0 && move.Verb != Undo && move.Verb != Relax {
		return badInput("", "an earlier version of the program left %s worse than where it is held; free it, or undo",
			r.s.objectives[j].Name)
	}
	if move.Verb != Step && move.Verb != Drive {
		r.dropForesight()
	}
	before := *r
	before.next = nil
	err := r.do(ctx, move, show)
	if err == nil {
		return nil
	}
	*r = before
	if restoreErr := r.restore(r.leg.Plan, r.leg.To); restoreErr != nil {
		return fmt.Errorf("%w; and the race could not be put back: %w", err, restoreErr)
	}
	return r.s.explain(err)
}

func (r *Race) do(ctx context.Context, move Move, show func(Point) error) error {
	var err error
	switch move.Verb {
	case Step, Drive:
		return r.drive(ctx, move, show)
	case Forward, Reverse, Brake:
		err = r.shiftGear(ctx, move)
	case Turn:
		err = r.turn(ctx, move)
	case Fix, Relax:
		err = r.hold(ctx, move)
	case Aim:
		err = r.aim(ctx, move)
	case Best:
		err = r.best(ctx, move)
	case Flexible, Rigid, Level, SetRange:
		err = r.change(ctx, move)
	case Undo:
		err = r.undo(ctx)
	}
	if err != nil {
		return err
	}
	return show(r.point)
}

// now returns the present moment in the history.
func (r *Race) now() *mark { return &mark{r.leg.Number, r.leg.moveCount()} }

// begin seals the open leg and opens the next at the same place.
func (r *Race) begin(cause Cause, origin *mark) {
	r.sealed = append(r.sealed, r.leg)
	last := r.leg
	r.leg = Leg{Number: last.Number + 1, Cause: cause, Steering: last.Steering, Plan: last.Plan}
	r.leg.From, r.leg.To = last.To, last.To
	r.leg.Plan.Origin, r.leg.Plan.Fork = origin, nil
}

// open begins the leg that a move causes.
func (r *Race) open(move Move) {
	r.begin(Moved, r.now())
	r.record(move)
}

// record adds a move to the open leg.
func (r *Race) record(move Move) {
	// A leg is rewritten at every move, so its list must stay short.
	const mostRuns = 64
	if len(r.leg.Moves) >= mostRuns {
		r.Seal()
	}
	runs := slices.Clone(r.leg.Moves)
	last := len(runs) - 1
	move.Where = slices.Clone(move.Where)
	if move.Verb == Step {
		move.Count = max(1, move.Count)
	}
	if move.Joined && move.Verb == Step && last >= 0 && runs[last].Verb == Step && runs[last].Count+move.Count <= MaxSteps {
		move.Count += runs[last].Count
		runs[last].Times--
		if runs[last].Times == 0 {
			runs, last = runs[:last], last-1
		}
	}
	move.Joined, move.Names, move.Values = false, slices.Clone(move.Names), slices.Clone(move.Values)
	if last >= 0 && runs[last].Verb == move.Verb && runs[last].Count == move.Count && move.Names == nil {
		runs[last].Times++
	} else {
		runs = append(runs, Run{move, 1})
	}
	r.leg.Moves = runs
}

// legNumber returns any leg of the race.
func (r *Race) legNumber(number int) (Leg, error) {
	first := r.leg.Number - len(r.sealed)
	switch {
	case number == r.leg.Number:
		return r.leg, nil
	case number < 0 || number > r.leg.Number:
		return Leg{}, track.ErrMalformed
	case number >= first:
		return r.sealed[number-first], nil
	case r.past == nil:
		return Leg{}, fmt.Errorf("leg %d is needed, but the race was given no history", number)
	}
	return r.past(number)
}

func (r *Race) setCar(car *track.Car) {
	if r.car != nil {
		r.pivots += r.car.Pivots()
	}
	r.car = car
}

// restore puts the car at a stored place. It leaves the leg and the point alone.
func (r *Race) restore(p plan, at Place) error {
	s, err := r.s.m.planned(p)
	if err != nil {
		return err
	}
	if len(at.Seat.Bars) != len(s.objectives) || len(at.Point.Goals) != len(s.goals) {
		return track.ErrMalformed
	}
	car, err := s.terms.Restore(p.Route.Course, at.Seat.Position)
	if err != nil {
		return err
	}
	r.s = s
	r.setCar(car)
	return nil
}

// enter makes a stored place the race's own, and certifies it.
func (r *Race) enter(ctx context.Context, p plan, at Place) error {
	if err := r.restore(p, at); err != nil {
		return err
	}
	point, err := r.s.point(ctx, r.car)
	point.Corner, point.Reason = at.Point.Corner, at.Point.Reason
	r.point, r.leg.Plan, r.leg.To = point, p, at
	return err
}

// certify makes the car's place the race's point, and widens the bars to hold it.
func (r *Race) certify(ctx context.Context) (err error) {
	if r.point, err = r.s.point(ctx, r.car); err != nil {
		return err
	}
	seat := &r.leg.To.Seat
	seat.Joint, seat.LeadsOn = false, nil
	for j, o := range r.s.objectives {
		if value, bar := o.Value(r.point), seat.Bars[j]; value < bar.Low || value > bar.High {
			seat.Bars = slices.Clone(seat.Bars)
			seat.Bars[j] = Range{min(bar.Low, value), max(bar.High, value)}
		}
	}
	return nil
}

// park writes the car's place into the open leg.
func (r *Race) park() {
	r.leg.To.Seat.Position, r.leg.To.Point = r.car.Position(), r.point
	r.leg.To.Point.X, r.leg.To.Seat.Strict = nil, true
}

// setOff looks ahead from the beginning of a leg, and records it.
func (r *Race) setOff(ctx context.Context) error {
	before := r.point
	if err := r.look(ctx, track.Boxed); err != nil {
		return err
	}
	// A new course solves the same point again. Its figures stay, to their last digit.
	if r.s.terms.Same(before.X, r.point.X) {
		r.point.X, r.point.Risk, r.point.Goals = before.X, before.Risk, before.Goals
	}
	r.park()
	r.leg.From = r.leg.To
	return nil
}

// scratch returns a copy of the race for trying moves.
func (r *Race) scratch() *Race {
	c := *r
	c.car, c.next, c.sealed = r.car.Clone(), nil, slices.Clip(r.sealed)
	return &c
}
