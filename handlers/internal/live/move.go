package live

import (
	"context"
	"fmt"
	"slices"
	"time"

	"paretorace/engine"
	"paretorace/handlers/internal/budget"
	"paretorace/store"
)

const (
	// listTimeout bounds the engine's work for a list of moves, which may be endless.
	// A few moves take as long as their request lasts.
	listTimeout = 30 * time.Second
	// LightSteps is how many steps a request may make without a slot of long work.
	LightSteps = 100
	lightMoves = 4
)

// Drive makes the moves in a text, all or none, for a caller that has a slot of long work.
func (rs *Races) Drive(ctx context.Context, user, id store.ID, text string) (At, error) {
	moves, err := rs.parse(ctx, user, id, text)
	if err != nil {
		return At{}, err
	}
	return rs.run(ctx, user, id, store.AnyRevision, store.RaceRequest{}, moves)
}

// Move makes the moves of a request, all or none, unless it has been answered
// before. A long list waits for a slot, so the caller must have none.
func (rs *Races) Move(ctx context.Context, user, id store.ID, revision int, q store.RaceRequest) (At, error) {
	moves, err := rs.parse(ctx, user, id, q.Moves)
	if err != nil {
		return At{}, err
	}
	var at At
	err = rs.inSlotIf(ctx, user, !light(moves), func() (err error) {
		at, err = rs.run(ctx, user, id, revision, q, moves)
		return err
	})
	return at, err
}

// inSlotIf does work, which waits for a slot if it is long. The slot is taken outside
// the race's lock, for which one who has a slot may be waiting.
func (rs *Races) inSlotIf(ctx context.Context, user store.ID, long bool, work func() error) error {
	if long {
		return rs.work.Do(ctx, user, work)
	}
	return work()
}

func (rs *Races) parse(ctx context.Context, user, id store.ID, text string) (moves []engine.Move, err error) {
	err = rs.with(ctx, user, id, store.Member, func(l *running) (err error) {
		moves, err = l.model.ParseMoves(text)
		return err
	})
	if err == nil && len(moves) == 0 {
		return nil, store.Invalid("moves", "Give at least one move, such as “step 10”.")
	}
	return moves, err
}

func (rs *Races) run(
	ctx context.Context, user, id store.ID, revision int, q store.RaceRequest, moves []engine.Move,
) (at At, err error) {
	err = rs.with(ctx, user, id, store.Member, func(l *running) error {
		if answered, err := rs.store.Answered(user, l.race, q); answered || err != nil {
			at = l.at()
			return err
		}
		if err := l.mayMove(user, revision); err != nil {
			return err
		}
		limited, cancel := ctx, func() {}
		if len(moves) > lightMoves {
			limited, cancel = budget.WithTimeout(ctx, listTimeout)
		}
		defer cancel()
		legs, made, err := rs.advance(limited, user, l, moves)
		if err != nil && len(moves) > 1 && made < len(moves) {
			return fmt.Errorf("move %d (%.80s): %w", made+1, moves[made], err)
		} else if err != nil {
			return err
		}
		if err := rs.commit(user, l, store.RaceMove{Moves: len(moves), Legs: legs, Request: q}); err != nil {
			return err
		}
		at = l.at()
		rs.announce(ctx, user, l)
		return nil
	})
	return at, err
}

// light reports whether moves are sure to be quick.
func light(moves []engine.Move) bool {
	quick := []engine.Verb{
		engine.Step, engine.Forward, engine.Reverse, engine.Brake, engine.Turn, engine.Fix, engine.Relax, engine.Undo,
	}
	for _, move := range moves {
		if !slices.Contains(quick, move.Verb) || move.Count > LightSteps {
			return false
		}
	}
	return len(moves) <= lightMoves
}

// mayMove refuses early what the store would refuse after the work was done.
func (l *running) mayMove(user store.ID, revision int) error {
	if err := l.race.CheckDriver(user); err != nil {
		return err
	}
	return l.race.CheckRevision(revision)
}

// advance makes moves in memory, and returns the legs to store. Until that is
// done l is ahead, so any failure leaves the race at its stored point. made counts
// the moves that the engine took.
func (rs *Races) advance(
	ctx context.Context, user store.ID, l *running, moves []engine.Move,
) (legs store.Legs, made int, err error) {
	report := func() {}
	if !light(moves) {
		var done func()
		ctx, report, done = rs.reporting(ctx, l)
		defer done()
	}
	l.ahead = true
	sealed := slices.Clone(l.unstored) // a later move may undo or reverse into these
	if err := legs.Add(l.model, sealed...); err != nil {
		return legs, len(moves), err
	}
	first, older := l.race.OpenLeg, rs.history(user, l.race)
	history := func(number int) (engine.Leg, error) {
		if i := number - first; i >= 0 && i < len(sealed) {
			return sealed[i], nil
		}
		return older(number)
	}
	for i, move := range moves {
		err := l.engine.Do(ctx, move, func(p engine.Point) error {
			l.sights.follow(move, p)
			report()
			return nil
		})
		if err != nil {
			return legs, i, err
		}
		taken := l.engine.TakeSealed(history)
		sealed = append(sealed, taken...)
		if err := legs.Add(l.model, taken...); err != nil {
			return legs, len(moves), err
		}
	}
	l.engine.TakeSealed(older) // lets go of sealed, which the store will have
	err = legs.AddOpen(l.model, l.engine.Leg(), &l.encoder)
	return legs, len(moves), err
}

// commit stores what advance returned. l is on disk when it returns nil.
func (rs *Races) commit(user store.ID, l *running, move store.RaceMove) error {
	move.Race, move.Revision = l.id, l.race.Revision
	r, err := rs.store.MoveRace(user, move)
	if err == nil {
		l.stored(r)
	}
	return err
}
