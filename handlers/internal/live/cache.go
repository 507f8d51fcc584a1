package live

import (
	"context"
	"fmt"
	"runtime/debug"
	"sync"

	"paretorace/engine"
	"paretorace/handlers/internal/budget"
)

// modelCache keeps prepared problems by content hash. Past its cap it drops the
// one least recently asked for, but never one that is in use. Failures are not kept.
type modelCache struct {
	mu      sync.Mutex
	entries map[string]*modelEntry
	// pins counts what keeps each model alive: its entry, requests and races.
	pins         map[*engine.Model]int
	bytes, limit int
	asks         int // a clock for modelEntry.asked
}

type modelEntry struct {
	ready   chan struct{} // closed once the load has ended
	model   *engine.Model
	err     error
	cancel  context.CancelFunc
	waiting int
	asked   int
}

// loader prepares a model and passes it to keep, or fails.
type loader func(ctx context.Context, keep func(*engine.Model)) error

func newModelCache(limit int) *modelCache {
	return &modelCache{entries: map[string]*modelEntry{}, pins: map[*engine.Model]int{}, limit: limit}
}

// get returns a kept model, or runs load once for all who ask meanwhile. The
// load is cancelled when the last of them leaves. The model stays until the work
// of ctx ends.
func (mc *modelCache) get(ctx context.Context, hash string, load loader) (*engine.Model, error) {
	loaded := budget.Extend(ctx) // the first asker's work pays for the load
	mc.mu.Lock()
	e, found := mc.entries[hash]
	if !found {
		loading, cancel := context.WithCancel(context.WithoutCancel(ctx))
		e = &modelEntry{ready: make(chan struct{}), cancel: cancel}
		mc.entries[hash] = e
		go func() {
			defer close(e.ready)
			defer loaded()
			defer budget.Long(loading)()
			mc.fill(budget.Paced(loading), hash, e, load)
		}()
	}
	mc.asks++
	e.asked = mc.asks
	e.waiting++
	anothersLoad := found && e.model == nil
	mc.mu.Unlock()

	defer mc.leave(hash, e)
	if found {
		loaded()
	}
	if anothersLoad {
		defer budget.Pause(ctx)()
	}
	select {
	case <-e.ready:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if e.model == nil {
		return nil, e.err
	}
	budget.AtEnd(ctx, mc.pin(e.model))
	return e.model, nil
}

func (mc *modelCache) leave(hash string, e *modelEntry) {
	mc.mu.Lock()
	defer mc.mu.Unlock()
	e.waiting--
	if e.waiting == 0 {
		e.cancel()
		if e.model == nil && mc.entries[hash] == e {
			delete(mc.entries, hash)
		}
	}
}

func (mc *modelCache) fill(ctx context.Context, hash string, e *modelEntry, load loader) {
	defer func() {
		if cause := recover(); cause != nil {
			e.err = fmt.Errorf("panic in preparing a problem: %v\n%s", cause, debug.Stack())
		}
	}()
	e.err = load(ctx, func(model *engine.Model) {
		mc.mu.Lock()
		defer mc.mu.Unlock()
		if mc.entries[hash] == e {
			mc.keep(e, model)
		}
	})
}

// keep gives an entry its model, and drops older ones for it.
func (mc *modelCache) keep(e *modelEntry, model *engine.Model) {
	mc.count(model, 1)
	for mc.bytes > mc.limit && mc.dropOldest() {
		continue
	}
	e.model = model
}

// pin counts a model as alive until unpin is called.
func (mc *modelCache) pin(model *engine.Model) (unpin func()) {
	change := func(by int) {
		mc.mu.Lock()
		defer mc.mu.Unlock()
		mc.count(model, by)
	}
	change(1)
	return func() { change(-1) }
}

func (mc *modelCache) count(model *engine.Model, by int) {
	if mc.pins[model] == 0 {
		mc.bytes += model.Bytes()
	}
	mc.pins[model] += by
	if mc.pins[model] == 0 {
		mc.bytes -= model.Bytes()
		delete(mc.pins, model)
	}
}

func (mc *modelCache) dropOldest() bool {
	var oldest string
	var found *modelEntry
	for hash, e := range mc.entries {
		idle := e.model != nil && e.waiting == 0 && mc.pins[e.model] == 1
		if idle && (found == nil || e.asked < found.asked) {
			oldest, found = hash, e
		}
	}
	if found != nil {
		mc.count(found.model, -1)
		delete(mc.entries, oldest)
	}
	return found != nil
}

func (mc *modelCache) put(key string, model *engine.Model) {
	mc.mu.Lock()
	defer mc.mu.Unlock()
	if mc.entries[key] != nil {
		return
	}
	mc.asks++
	e := &modelEntry{ready: make(chan struct{}), cancel: func() {}, asked: mc.asks}
	close(e.ready)
	mc.entries[key] = e
	mc.keep(e, model)
}

func (mc *modelCache) take(key string) *engine.Model {
	mc.mu.Lock()
	defer mc.mu.Unlock()
	e := mc.entries[key]
	if e == nil || e.model == nil {
		return nil
	}
	delete(mc.entries, key)
	mc.count(e.model, -1)
	return e.model
}

// Bytes returns the memory of all the models that are alive.
func (mc *modelCache) Bytes() int {
	mc.mu.Lock()
	defer mc.mu.Unlock()
	return mc.bytes
}

// Shed drops the model that has been idle longest.
func (mc *modelCache) Shed() bool {
	mc.mu.Lock()
	defer mc.mu.Unlock()
	return mc.dropOldest()
}
