package live

import (
	"context"
	"log/slog"

	"paretorace/engine"
	"paretorace/handlers/internal/budget"
	"paretorace/store"
)

// Races makes, moves and shows races. Pages and the API call the same methods.
// Each says who is asking, and the store decides what they may do.
type Races struct {
	store  *store.Store
	models *Models
	work   *budget.Slots
	draw   Draw
	log    *slog.Logger

	garage    garage
	rooms     rooms
	frontiers frontiers
}

// NewRaces returns the races of st, none of which is in memory yet. Long moves
// wait for a slot of work, and draw makes the picture of every frame.
func NewRaces(st *store.Store, models *Models, work *budget.Slots, draw Draw, log *slog.Logger) *Races {
	rs := &Races{
		store: st, models: models, work: work, draw: draw, log: log,
		garage: garage{
			races: map[store.ID]*running{}, models: models.cache, spared: int(models.memory.Limit() / drivenShare),
		},
		rooms: rooms{rooms: map[store.ID]*room{}, open: map[store.ID]int{}},
	}
	models.memory.Keep(&rs.garage)
	return rs
}

// running is a race that is ready to move.
type running struct {
	id     store.ID
	lock   chan struct{} // guards the next block; unlike a mutex, a wait can be cancelled
	parked parked        // the garage's own

	race    store.Race
	model   *engine.Model
	engine  *engine.Race
	ahead   bool // the engine has made moves that the store lacks
	glanced bool // the engine may be holding its next step
	// unstored is the store's open leg, if resuming had to seal it to get past a
	// flaw. It goes to the store with the next write.
	unstored []engine.Leg
	encoder  store.LegEncoder
	sights   *sights
	frame    *Frame // of the present point, or nil until someone looks
}

// stored notes that the store has caught up with the engine.
func (l *running) stored(r store.Race) { l.race, l.ahead, l.unstored, l.frame = r, false, nil, nil }

// with runs fn with a race to itself, at its stored point, if user's role is
// least or higher.
func (rs *Races) with(ctx context.Context, user, id store.ID, least store.Role, fn func(*running) error) error {
	l := rs.garage.enter(id)
	defer rs.garage.leave(l)
	select {
	case l.lock <- struct{}{}:
	default:
		// Only those who may see a race get to wait for it.
		if _, err := rs.store.RaceFor(user, id, least); err != nil {
			return err
		}
		if err := budget.Lock(ctx, l.lock); err != nil {
			return err
		}
	}
	defer func() {
		rs.garage.weigh(l)
		<-l.lock
	}()
	r, err := rs.store.RaceFor(user, id, least)
	if err != nil {
		return err
	}
	if l.engine == nil || l.ahead || r.Revision != l.race.Revision || r.OpenLeg != l.race.OpenLeg {
		if err := rs.resume(ctx, user, l, r); err != nil {
			return err
		}
	}
	release, err := rs.models.memory.Scratch(ctx, budget.Moving(l.engine))
	if err != nil {
		return err
	}
	defer release()
	if r.Name != l.race.Name || r.Archived != l.race.Archived {
		l.frame = nil
	}
	l.race = r
	// From here on, earlier legs are read in this user's name and not the last one's.
	l.unstored = append(l.unstored, l.engine.TakeSealed(rs.history(user, r))...)
	return fn(l)
}

// resume restores r from its open leg alone.
func (rs *Races) resume(ctx context.Context, user store.ID, l *running, r store.Race) (err error) {
	l.engine, l.ahead, l.unstored, l.sights, l.frame = nil, false, nil, nil, nil
	if l.model, err = rs.Model(ctx, user, r); err != nil {
		return err
	}
	open, err := rs.store.Leg(user, r, r.OpenLeg)
	if err != nil {
		return err
	}
	resumed, err := l.model.Resume(ctx, open.Leg, rs.history(user, r))
	if err == nil {
		l.engine = resumed
	}
	return err
}

// Model returns the prepared problem that a race runs on.
func (rs *Races) Model(ctx context.Context, user store.ID, r store.Race) (*engine.Model, error) {
	v, err := rs.store.Version(user, r.Problem, r.Version)
	if err != nil {
		return nil, err
	}
	return rs.models.Get(ctx, user, v)
}

func (rs *Races) history(user store.ID, r store.Race) engine.History {
	return func(number int) (engine.Leg, error) {
		leg, err := rs.store.Leg(user, r, number)
		return leg.Leg, err
	}
}

// At is a race with the point that it stands on.
type At struct {
	Race       store.Race
	Model      *engine.Model
	Point      engine.Point
	Objectives []engine.Objective
	Goals      []engine.Goal // with the roles, levels and ranges in force
}

func (l *running) at() At {
	return At{l.race, l.model, l.engine.Point(), l.engine.Objectives(), l.engine.Goals()}
}

// At returns a race as it now stands, and shows any change to its watchers.
func (rs *Races) At(ctx context.Context, user, id store.ID) (at At, err error) {
	err = rs.with(ctx, user, id, store.Observer, func(l *running) error {
		at = l.at()
		rs.announce(ctx, user, l)
		return nil
	})
	return at, err
}
