package live

import (
	"container/list"
	"context"
	"sync"
	"time"

	"paretorace/engine"
	"paretorace/store"
)

// An idle race is dropped from memory, and resumed from its stored leg when it
// is next asked for. It goes sooner if the budget needs its room.
const idleTime = 10 * time.Minute

// DrivenTime is how long after a request a race counts as being driven. To drop it between two
// steps would cost far more than its room is worth, so such races may keep a part of the budget.
const DrivenTime = 2 * time.Second

const drivenShare = 16 // that part is one in so many

// garage keeps running races in memory, and counts their bytes.
type garage struct {
	mu     sync.Mutex
	races  map[store.ID]*running
	idle   list.List // of *running, longest idle first
	bytes  int       // of the races alone: models counts their problems
	models *modelCache
	spared int // the bytes that driven races may keep, with their problems
}

// parked is the garage's account of one race, which garage.mu guards.
type parked struct {
	users     int
	idleAt    *list.Element
	idleSince time.Time
	bytes     int
	pinned    *engine.Model
	unpin     func()
}

func (g *garage) enter(id store.ID) *running {
	g.mu.Lock()
	defer g.mu.Unlock()
	l := g.races[id]
	if l == nil {
		l = &running{id: id, lock: make(chan struct{}, 1)}
		g.races[id] = l
	}
	if l.parked.idleAt != nil {
		g.idle.Remove(l.parked.idleAt)
	}
	l.parked.users++
	l.parked.idleAt = nil
	return l
}

func (g *garage) leave(l *running) {
	g.mu.Lock()
	defer g.mu.Unlock()
	l.parked.users--
	if l.parked.users > 0 {
		return
	}
	l.parked.idleAt, l.parked.idleSince = g.idle.PushBack(l), time.Now()
	if l.parked.pinned == nil { // it was never loaded
		g.drop(l)
	}
}

// Bytes returns the memory of the races, without their problems.
func (g *garage) Bytes() int {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.bytes
}

// Shed drops the race that has been idle longest, unless all are being driven and take little room.
func (g *garage) Shed() bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.idle.Len() == 0 {
		return false
	}
	oldest := g.idle.Front().Value.(*running)
	if time.Since(oldest.parked.idleSince) < DrivenTime && g.withModels() <= g.spared {
		return false
	}
	g.drop(oldest)
	return true
}

// withModels returns the bytes of the races and of their problems.
func (g *garage) withModels() int {
	bytes, counted := g.bytes, map[*engine.Model]bool{nil: true}
	for _, l := range g.races {
		if model := l.parked.pinned; !counted[model] {
			bytes, counted[model] = bytes+model.Bytes(), true
		}
	}
	return bytes
}

// weigh counts the memory of a race whose lock the caller holds.
func (g *garage) weigh(l *running) {
	bytes, model := 0, l.model
	if l.engine == nil {
		model = nil
	} else {
		bytes = l.engine.Bytes() + l.sights.bytes()
		if l.glanced {
			bytes += l.engine.Bytes()
		}
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	g.account(&l.parked, bytes, model)
}

func (g *garage) account(p *parked, bytes int, model *engine.Model) {
	g.bytes += bytes - p.bytes
	p.bytes = bytes
	if model == p.pinned {
		return
	}
	if p.pinned != nil {
		p.unpin()
	}
	p.pinned = model
	if model != nil {
		p.unpin = g.models.pin(model)
	}
}

// drop forgets an idle race.
func (g *garage) drop(l *running) {
	g.account(&l.parked, 0, nil)
	g.idle.Remove(l.parked.idleAt)
	delete(g.races, l.id)
}

// Tidy drops idle races from memory, until ctx ends.
func (rs *Races) Tidy(ctx context.Context) {
	ticker := time.NewTicker(time.Minute)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case now := <-ticker.C:
			rs.Sweep(now)
		}
	}
}

// Sweep drops the races that have been idle too long by now.
func (rs *Races) Sweep(now time.Time) {
	g := &rs.garage
	g.mu.Lock()
	defer g.mu.Unlock()
	for g.idle.Len() > 0 {
		l := g.idle.Front().Value.(*running)
		if now.Sub(l.parked.idleSince) < idleTime {
			return
		}
		g.drop(l)
	}
}

// Size counts the races in memory, and their bytes with those of their problems.
func (rs *Races) Size() (races, bytes int) {
	rs.garage.mu.Lock()
	defer rs.garage.mu.Unlock()
	return len(rs.garage.races), rs.garage.withModels()
}

// Busy reports whether a request has a race to itself.
func (rs *Races) Busy(id store.ID) bool {
	rs.garage.mu.Lock()
	defer rs.garage.mu.Unlock()
	l := rs.garage.races[id]
	return l != nil && len(l.lock) > 0
}
