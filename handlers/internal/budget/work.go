package budget

import (
	"context"
	"slices"
	"sync"
)

// work is one request's, or one background task's, share of a Memory, whose
// mutex guards it. It travels in a context.
type work struct {
	memory *Memory
	number int
	doers  int // goroutines; it has ended when there are none
	waits  int // on the budget, or on other work

	used              int64
	scratch, expected peaks
	held              int64 // what it counts for: what it wants, once that is granted

	endless  bool
	cleanups []func()

	pace pace // which has its own mutex
}

type workKey struct{}

func workOf(ctx context.Context) (*work, bool) {
	w, ok := ctx.Value(workKey{}).(*work)
	return w, ok
}

func (w *work) wants() int64 { return max(w.used+w.scratch.peak(), w.expected.peak()) }

func (w *work) lacks() int64 { return w.wants() - w.held }

// peaks are amounts of which only the largest counts.
type peaks []int64

func (p *peaks) add(bytes int64) (remove func()) {
	*p = append(*p, bytes)
	return func() {
		i := slices.Index(*p, bytes)
		*p = slices.Delete(*p, i, i+1)
	}
}

func (p *peaks) peak() (most int64) {
	for _, bytes := range *p {
		most = max(most, bytes)
	}
	return most
}

func (w *work) leave() {
	m := w.memory
	m.mu.Lock()
	w.doers--
	ended := w.doers == 0
	m.mu.Unlock()
	if !ended {
		return
	}
	for _, fn := range w.cleanups {
		fn()
	}
	m.change(func() {
		w.cleanups = nil
		m.hold(w, 0)
	})
}

// during calls fn with the work of ctx, locked, if there is any.
func during(ctx context.Context, fn func(*work)) {
	w, ok := workOf(ctx)
	if !ok {
		return
	}
	w.memory.mu.Lock()
	defer w.memory.mu.Unlock()
	if w.doers > 0 {
		fn(w)
	}
}

// AtEnd calls fn when the work of ctx ends, or at once if there is none.
func AtEnd(ctx context.Context, fn func()) {
	later := false
	during(ctx, func(w *work) {
		if !w.endless {
			w.cleanups, later = append(w.cleanups, fn), true
		}
	})
	if !later {
		fn()
	}
}

// Extend keeps the work of ctx from ending before done is called. It is for a
// goroutine that may outlive the request that started it.
func Extend(ctx context.Context) (done func()) {
	done = func() {}
	during(ctx, func(w *work) {
		w.doers++
		done = sync.OnceFunc(w.leave)
	})
	return done
}

// Pause says that the work of ctx is about to wait for other work, as for a lock
// or a slot. Without it, that work might be waiting for this one's memory.
func Pause(ctx context.Context) (resume func()) {
	w, ok := workOf(ctx)
	if !ok {
		return func() {}
	}
	w.memory.change(func() { w.waits++ })
	return func() { w.memory.change(func() { w.waits-- }) }
}
