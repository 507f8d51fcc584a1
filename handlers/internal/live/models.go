// Package live keeps what running races need in memory: prepared problems, the
// races themselves and their watchers. The database has the truth, so all of it
// can be dropped between two requests. The package serves the program alone.
package live

import (
	"bytes"
	"context"
	"io"

	"paretorace/engine"
	"paretorace/engine/formats"
	"paretorace/handlers/internal/budget"
	"paretorace/store"
)

// Models prepares stored problems, and keeps them ready. Everyone shares them,
// so neither a model nor its Problem may be changed.
//
// Each method waits for the memory that it needs. What it returns is counted, and
// a model comes with room to solve on it, until the work of ctx ends.
type Models struct {
	store  *store.Store
	memory *budget.Memory
	cache  *modelCache
}

// NewModels keeps up to limit bytes of models, while memory has room for them.
func NewModels(st *store.Store, memory *budget.Memory, limit int) *Models {
	ms := &Models{store: st, memory: memory, cache: newModelCache(limit)}
	memory.Keep(ms.cache)
	return ms
}

// Bytes returns the memory that the models take, those of running races included.
func (ms *Models) Bytes() int { return ms.cache.Bytes() }

// Get returns the prepared problem of a version that the store has given to user.
func (ms *Models) Get(ctx context.Context, user store.ID, v store.Version) (*engine.Model, error) {
	return ms.get(ctx, v.Hash, func(ctx context.Context, keep func(*engine.Model)) error {
		size, err := ms.measure(ctx, user, v)
		if err != nil {
			return err
		}
		return ms.load(ctx, v.Hash, budget.Opening(size), keep, func() (*engine.Problem, error) { return ms.read(ctx, user, v) })
	})
}

func (ms *Models) get(ctx context.Context, hash string, load loader) (*engine.Model, error) {
	m, err := ms.cache.get(ctx, hash, load)
	if err != nil {
		return nil, err
	}
	return m, ms.scratchFor(ctx, m)
}

func (ms *Models) scratchFor(ctx context.Context, m *engine.Model) error {
	release, err := ms.memory.Scratch(ctx, budget.Solving(m))
	if err == nil {
		budget.AtEnd(ctx, release)
	}
	return err
}

// load prepares a problem, with whatever the store has kept of doing so before. It gives its memory back
// only once the cache counts the model and the asker has room to use it, or other work would take that room.
func (ms *Models) load(
	ctx context.Context, hash string, cost int64, keep func(*engine.Model), problem func() (*engine.Problem, error),
) error {
	release, err := ms.memory.Expect(ctx, cost)
	if err != nil {
		return err
	}
	defer release()
	p, err := problem()
	if err != nil {
		return err
	}
	stored := ms.store.Preparation(hash)
	m, err := engine.PrepareWith(ctx, p, stored)
	if err != nil {
		return err
	}
	if found := m.Preparation(); !bytes.Equal(found, stored) {
		ms.store.KeepPreparation(hash, found)
	}
	keep(m)
	return ms.scratchFor(ctx, m)
}

// Of returns the prepared problem that a solution was found on.
func (ms *Models) Of(ctx context.Context, user store.ID, sol store.Solution) (*engine.Model, error) {
	return ms.Get(ctx, user, store.Version{Problem: sol.Problem, Number: sol.Version, Hash: sol.VersionHash})
}

// Read returns a version's problem without preparing it. It is the caller's own.
func (ms *Models) Read(ctx context.Context, user store.ID, v store.Version) (*engine.Problem, error) {
	size, err := ms.measure(ctx, user, v)
	if err != nil {
		return nil, err
	}
	if err := ms.memory.Use(ctx, budget.Problem(size)); err != nil {
		return nil, err
	}
	return ms.read(ctx, user, v)
}

func (ms *Models) measure(ctx context.Context, user store.ID, v store.Version) (formats.Size, error) {
	file, err := ms.store.OpenVersion(user, v)
	if err != nil {
		return formats.Size{}, err
	}
	return formats.MeasureJSON(budget.Reader(ctx, file))
}

func (ms *Models) read(ctx context.Context, user store.ID, v store.Version) (*engine.Problem, error) {
	file, err := ms.store.OpenVersion(user, v)
	if err != nil {
		return nil, err
	}
	return formats.ReadProblem(budget.Reader(ctx, file))
}

// Problem returns a version's problem, which must not be changed, even if it
// cannot be prepared. It is quicker than Read when asked again and again.
func (ms *Models) Problem(ctx context.Context, user store.ID, v store.Version) (*engine.Problem, error) {
	m, err := ms.Get(ctx, user, v)
	switch {
	case err == nil:
		return m.Problem(), nil
	case ctx.Err() != nil:
		return nil, err
	}
	return ms.Read(ctx, user, v)
}

// ReadFile reads a new problem, as formats.Read does, with room to Prepare it. It
// fails at once with *budget.TooLargeError if the budget could never give that.
func (ms *Models) ReadFile(ctx context.Context, name string, file *io.SectionReader) (*engine.Problem, error) {
	cost := budget.Adding(formats.Measure(name, file))
	if err := ms.memory.Admit(cost); err != nil {
		return nil, err
	}
	release, err := ms.memory.Expect(ctx, cost)
	if err != nil {
		return nil, err
	}
	budget.AtEnd(ctx, release)
	p, err := formats.Read(name, file)
	if err != nil {
		return nil, err
	}
	// A workbook's dimensions are known only now.
	size := formats.SizeOf(p)
	if err := ms.memory.Admit(budget.Adding(size)); err != nil {
		return nil, err
	}
	return p, ms.memory.Use(ctx, budget.Problem(size))
}

// Prepare checks a problem that is about to be saved, and returns what to store.
// The model is kept for the races that follow, so p must not be changed again.
func (ms *Models) Prepare(ctx context.Context, p *engine.Problem) (*engine.Model, store.Blob, error) {
	if err := p.Validate(); err != nil {
		return nil, store.Blob{}, err
	}
	size := formats.SizeOf(p)
	release, err := ms.memory.Expect(ctx, budget.Encoding(size)+budget.Preparing(size))
	if err != nil {
		return nil, store.Blob{}, err
	}
	defer release()
	content, err := store.EncodeProblem(ctx, p)
	if err == nil {
		err = ms.memory.Use(ctx, min(int64(cap(content.Bytes)), budget.Encoding(size)))
	}
	if err != nil {
		return nil, store.Blob{}, err
	}
	m, err := ms.get(ctx, content.Hash, func(ctx context.Context, keep func(*engine.Model)) error {
		return ms.load(ctx, content.Hash, budget.Preparing(size), keep, func() (*engine.Problem, error) { return p, nil })
	})
	return m, content, err
}

// Put keeps a model that is already prepared, for as long as there is room. Under
// the hash of its problem's file, Get finds it.
func (ms *Models) Put(key string, model *engine.Model) { ms.cache.put(key, model) }

// Take gives up a model that Put kept under a key of the caller's own. It returns
// nil if that has made room for others.
func (ms *Models) Take(key string) *engine.Model { return ms.cache.take(key) }
