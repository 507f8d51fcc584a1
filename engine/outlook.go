package engine

import (
	"cmp"
	"context"
	"math"
	"slices"

	"paretorace/engine/internal/track"
)

// Outlook works out the bars, arrows, trade-offs and binding limits at the point.
func (r *Race) Outlook(ctx context.Context) (Outlook, error) {
	out, err := r.glance(ctx, false)
	r.dropForesight()
	if err == nil {
		err = r.addCosts(ctx, &out)
	}
	return out, r.s.explain(err)
}

// Glance is Outlook without Payer, Binding and the bars' Cost, which take most of its time.
// It is for use between steps: the race keeps the step that the arrows foretell, and does not make it twice.
func (r *Race) Glance(ctx context.Context) (Outlook, error) { return r.glance(ctx, true) }

func (r *Race) glance(ctx context.Context, keep bool) (Outlook, error) {
	seat, floors := r.leg.To.Seat, r.s.floors(r.leg.Plan.Holds)
	out := Outlook{Gear: seat.Gear, Reverse: r.leg.To.Reverse}
	out.MinGear, out.MaxGear = r.leg.Steering.gears()
	for j, o := range r.s.objectives {
		bar := Bar{
			Objective: o, Now: o.Shown(o.Value(r.point)),
			Low: o.Shown(seat.Bars[j].Low), High: o.Shown(seat.Bars[j].High),
			Held: floors[j] != track.Free(), LeadsOn: slices.Contains(seat.LeadsOn, j),
		}
		if bar.Held {
			bar.HeldAt = o.Shown(o.fromGain(floors[j]))
		}
		if presses := r.leg.Plan.Route.Presses; presses != nil {
			bar.Presses = presses[j]
		}
		out.Bars = append(out.Bars, bar)
	}
	_, last, err := r.lastMove(*r.now())
	out.CanUndo = last.Moves > 0
	if err == nil {
		err = r.addArrows(ctx, out.Bars, keep)
	}
	return out, r.s.explain(err)
}

// foresight is the next step, made already but not yet certified.
type foresight struct {
	car   *track.Car
	halt  track.Halt
	gains []float64
}

func (r *Race) dropForesight() {
	if r.next != nil {
		r.next.car.Discard()
		r.next = nil
	}
}

// addArrows says which way the next step will move each bar.
func (r *Race) addArrows(ctx context.Context, bars []Bar, keep bool) error {
	const rounding = 1e-8 // in ranges
	if r.point.Corner {
		return nil
	}
	gains, err := r.foresee(ctx, keep)
	here := r.s.gains(r.point)
	for j, gain := range gains {
		if bar := &bars[j]; math.Abs(gain-here[j]) > max(rounding*r.s.widths[j], r.s.terms.Noise(j)) {
			bar.Next = bar.Shown(bar.fromGain(gain)) - bar.Now
		}
	}
	return err
}

// foresee returns the gains after the next step, or none if a hold forbids that step.
func (r *Race) foresee(ctx context.Context, keep bool) (gains []float64, err error) {
	const glimpse = 1e-3 // in ranges: a stretch that shows a classic direction
	if r.next != nil {
		return r.next.gains, nil
	}
	trial := r.scratch()
	if trial.leg.To.Seat.Joint {
		err = trial.crossJoint(nil, Move{Verb: Step})
	}
	var halt track.Halt
	keep = keep && !r.leg.To.Seat.Joint && r.leg.Plan.Route.Kind != paper
	if keep { // the copy stays behind, so that the step is to its last digit the one made without a glance
		trial.car, r.car = r.car, trial.car
	}
	if err == nil && r.leg.Plan.Route.Kind == paper {
		_, err = trial.car.Advance(ctx, r.way(), r.s.box(trial.car.Here(), glimpse))
	} else if err == nil {
		halt, err = trial.roll(ctx, false)
	}
	if err == nil && (!r.leg.To.Reverse || trial.brokenHold() < 0) {
		gains = trial.car.Evaluated()
	}
	if keep && err == nil {
		r.next = &foresight{trial.car, halt, gains}
	} else {
		trial.car.Discard()
	}
	return gains, err
}

// addCosts fills in the trade-off rates and the binding limits.
func (r *Race) addCosts(ctx context.Context, out *Outlook) error {
	prices, err := r.car.Prices(ctx)
	if err != nil {
		return err
	}
	defer prices.Discard()
	out.Payer = prices.Payer
	payer := out.Bars[out.Payer]
	// σ = √(2V) changes by dV/σ, except at zero, where V begins as a square.
	atZero := payer.Volatility && payer.Now <= 1e-6*payer.shownWidth()
	shown := func(rate, bend float64) float64 {
		switch {
		case !payer.Volatility || math.IsInf(rate, 0):
			return rate
		case !atZero:
			return rate / payer.Now
		}
		return math.Sqrt(bend)
	}
	for j := range r.s.terms.Goals {
		if j != out.Payer {
			rate, bend, err := prices.Objective(ctx, j, atZero)
			if err != nil {
				return err
			}
			out.Bars[j].Cost = shown(rate, bend)
		}
	}
	binding, _ := r.s.limits(r.point)
	for _, l := range binding {
		var rate float64
		if l.Bound {
			rate, err = prices.Bound(ctx, l.Variable, l.Type == AtMost)
		} else {
			rate, err = prices.Goal(ctx, l.Goal, l.Type == AtMost)
		}
		if err != nil {
			return err
		}
		out.Binding = append(out.Binding, Binding{l, shown(rate, 0)})
	}
	slices.SortStableFunc(out.Binding, func(a, b Binding) int { return cmp.Compare(b.Cost, a.Cost) })
	return nil
}
