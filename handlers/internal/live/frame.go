package live

import (
	"context"
	"errors"

	"paretorace/engine"
	"paretorace/store"
)

// Ahead is a point, and what the next step from it would bring.
type Ahead struct {
	Point engine.Point
	engine.Outlook
	// Blind is set where the point is sound, but its arrows and rates could not be worked out.
	Blind bool
	// Glanced is set where the trade-off rates were left out, as after a step. They
	// cost more than all the rest of it, and the page asks for them when the bars rest.
	Glanced bool
}

// Frame is a race as seen at one moment. It never changes, so the driver and all
// who watch share it.
type Frame struct {
	Race  store.Race
	Model *engine.Model
	Ahead
	Sights
	Arrived bool     // at a portfolio that was asked for, and not merely at the end of a course
	Outcome *Outcome // nil where the problem lacks what it needs
	Tab     string   // of the browser that has it already, as the answer to its move
	Picture []byte   // what Draw made of it
}

// Draw makes the picture of a frame.
type Draw func(context.Context, *Frame) ([]byte, error)

// Look returns the present frame of a race that user may see, with the candidates
// and the plan that have been saved elsewhere since it was drawn.
func (rs *Races) Look(ctx context.Context, user, id store.ID) (frame *Frame, err error) {
	if before := rs.meanwhile(user, id); before != nil {
		return before, nil
	}
	err = rs.with(ctx, user, id, store.Observer, func(l *running) error {
		if l.sights != nil {
			if err := errors.Join(rs.findCandidates(user, l), rs.findFund(user, l)); err != nil {
				return err
			}
		}
		frame, err = rs.look(ctx, user, l)
		return err
	})
	return frame, err
}

// Goals is Look with the race's goals as they are in force.
func (rs *Races) Goals(ctx context.Context, user, id store.ID) (frame *Frame, goals []engine.Goal, err error) {
	err = rs.with(ctx, user, id, store.Observer, func(l *running) error {
		goals = l.engine.Goals()
		frame, err = rs.look(ctx, user, l)
		return err
	})
	return frame, goals, err
}

// Outlook returns what lies ahead of a race's point, without the presses that
// wait for Go. The frame has no sights and no picture.
func (rs *Races) Outlook(ctx context.Context, user, id store.ID) (frame *Frame, err error) {
	err = rs.with(ctx, user, id, store.Observer, func(l *running) error {
		frame = &Frame{Race: l.race, Model: l.model}
		frame.Ahead, err = outlookOf(ctx, l.engine)
		return err
	})
	return frame, err
}

// Past is Outlook a fraction of the way along a leg of r: at the very point where
// a branch would begin.
func (rs *Races) Past(ctx context.Context, user store.ID, r store.Race, leg store.Leg, fraction float64) (*Frame, error) {
	m, err := rs.Model(ctx, user, r)
	if err != nil {
		return nil, err
	}
	there, err := m.Branch(ctx, leg.Leg, fraction)
	if err != nil {
		return nil, err
	}
	ahead, err := outlookOf(ctx, there)
	return &Frame{Race: r, Model: m, Ahead: ahead}, err
}

// look returns the frame of a race's present point.
func (rs *Races) look(ctx context.Context, user store.ID, l *running) (*Frame, error) {
	if l.frame != nil && !l.frame.Glanced {
		return l.frame, nil
	}
	ahead, err := rs.lookAhead(ctx, user, l, l.race.Presses)
	if err != nil {
		return nil, err
	}
	return rs.show(ctx, user, l, ahead, "")
}

// lookAhead works out what the next step would bring. Presses are tried on a
// copy of the race, since more may follow before the turn is made.
func (rs *Races) lookAhead(ctx context.Context, user store.ID, l *running, presses []string) (Ahead, error) {
	if len(presses) == 0 {
		l.glanced = false
		return outlookOf(ctx, l.engine)
	}
	r, err := l.model.Resume(ctx, l.engine.Leg(), rs.history(user, l.race))
	if err != nil {
		return Ahead{}, err
	}
	if err := r.Do(ctx, engine.Move{Verb: engine.Turn, Names: presses}, nil); err != nil {
		return Ahead{}, err
	}
	return outlookOf(ctx, r)
}

// glance is lookAhead after a step.
func (rs *Races) glance(ctx context.Context, l *running) (Ahead, error) {
	l.glanced = true
	outlook, err := l.engine.Glance(ctx)
	if err != nil {
		return outlookOf(ctx, l.engine)
	}
	return Ahead{Point: l.engine.Point(), Outlook: outlook, Glanced: true}, nil
}

// outlookOf never lets a numerical failure hide a sound point, or the race
// could not even be backed out of it.
func outlookOf(ctx context.Context, r *engine.Race) (Ahead, error) {
	outlook, err := r.Outlook(ctx)
	ahead := Ahead{Point: r.Point(), Outlook: outlook}
	if errors.Is(err, engine.ErrNumerical) && len(outlook.Bars) > 0 {
		ahead.Blind, ahead.Binding, err = true, nil, nil
	}
	return ahead, err
}

// show makes the frame of a stored point, keeps it, and hands it to the watchers.
func (rs *Races) show(ctx context.Context, user store.ID, l *running, ahead Ahead, tab string) (*Frame, error) {
	if err := rs.survey(ctx, user, l, ahead.Point); err != nil {
		return nil, err
	}
	v := l.sights
	frame := &Frame{Race: l.race, Model: l.model, Ahead: ahead, Sights: v.Sights, Outcome: v.outcome(ahead), Tab: tab}
	frame.Arrived = v.asked && ahead.Point.Corner && !ahead.Reverse && len(l.race.Presses) == 0
	picture, err := rs.draw(ctx, frame)
	if err != nil {
		return nil, err
	}
	frame.Picture = picture
	v.footprint = v.Trail.bytes() + 2*len(frame.Picture) + 8*(len(ahead.Point.X)*2+len(ahead.Point.Goals))
	l.frame = frame
	rs.rooms.publish(l.id, frame)
	return frame, nil
}

// announce shows a change to those who watch, if there are any. The change is
// stored, so a failure here is not its maker's.
func (rs *Races) announce(ctx context.Context, user store.ID, l *running) {
	if !rs.rooms.watched(l.id) {
		return
	}
	if _, err := rs.look(context.WithoutCancel(ctx), user, l); err != nil {
		rs.log.Warn("a race could not be drawn for its watchers", "race", l.id, "error", err)
	}
}
