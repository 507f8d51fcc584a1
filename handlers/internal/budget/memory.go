package budget

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
)

// DefaultMemory is the budget in bytes, unless the operator gives another.
const DefaultMemory = 1024 << 20

// TooLargeError refuses new work that could never fit.
type TooLargeError struct{ Need, Budget int64 }

func (e *TooLargeError) Error() string {
	return fmt.Sprintf("This needs about %d MB of memory, and the server may use %d MB. "+
		"Make it smaller, or ask the administrator to raise --memory.", (e.Need+1<<20-1)>>20, e.Budget>>20)
}

// Cache is memory that is kept between requests, and can be given back. Its
// methods are called with the budget locked, so a cache must not call the budget
// while it holds a lock of its own.
type Cache interface {
	Bytes() int
	// Shed drops what has been idle longest, and reports false if nothing is idle.
	Shed() bool
}

// Memory is the one account of the server's memory: what work under way has
// reserved, and what the caches keep. Work that does not fit first makes the
// caches shed, and then waits, oldest first.
//
// Waiting cannot deadlock. Once all work that has memory is itself waiting, the
// oldest goes on, whatever it needs. That is also how stored work opens which is
// larger than the budget: alone.
type Memory struct {
	limit int64
	cores int // or 0, if long work does not give way

	mu       sync.Mutex
	caches   []Cache
	reserved int64
	holders  map[*work]bool // of more than a trifle
	queue    []*claim       // by the age of their work
	begun    int
	long     int // pieces of work that give way
}

// claim is a wait for more memory.
type claim struct {
	work    *work
	granted chan struct{}
}

// NewMemory returns an account of that many bytes.
func NewMemory(limit int64) *Memory { return &Memory{limit: limit, holders: map[*work]bool{}} }

// Limit returns the budget in bytes.
func (m *Memory) Limit() int64 { return m.limit }

// Keep counts a cache. Caches shed in the order in which they were added.
func (m *Memory) Keep(c Cache) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.caches = append(m.caches, c)
}

// Used returns the bytes that are reserved or kept.
func (m *Memory) Used() int64 {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.reserved + m.kept()
}

// Waiting counts the pieces of work that wait for room.
func (m *Memory) Waiting() int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return len(m.queue)
}

// Admit returns a *TooLargeError if new work of that cost could never fit. It
// refuses nothing at the default budget or above, where the size limits decide.
func (m *Memory) Admit(bytes int64) error {
	if bytes > m.limit && m.limit < DefaultMemory {
		return &TooLargeError{Need: bytes, Budget: m.limit}
	}
	return nil
}

// Begin starts a piece of work. All that is reserved with the context returned is
// given back by end, at the latest.
func (m *Memory) Begin(ctx context.Context) (_ context.Context, end func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	w := m.newWork()
	return Paced(context.WithValue(ctx, workKey{}, w)), sync.OnceFunc(w.leave)
}

// BeginStream is Begin for work that may last for hours, and so keeps nothing until
// its end: AtEnd calls its function at once.
func (m *Memory) BeginStream(ctx context.Context) (_ context.Context, end func()) {
	ctx, end = m.Begin(ctx)
	during(ctx, func(w *work) { w.endless = true })
	return ctx, end
}

func (m *Memory) newWork() *work {
	m.begun++
	return &work{memory: m, number: m.begun, doers: 1}
}

// Reserve waits until that many more bytes may be allocated, or for ctx to end.
// It never refuses for size: see Admit.
func (m *Memory) Reserve(ctx context.Context, bytes int64) (release func(), err error) {
	return m.raise(ctx, func(w *work) (undo func()) {
		w.used += bytes
		return func() { w.used -= bytes }
	})
}

// Use is Reserve until the work of ctx ends.
func (m *Memory) Use(ctx context.Context, bytes int64) error {
	release, err := m.Reserve(ctx, bytes)
	if err == nil {
		AtEnd(ctx, release)
	}
	return err
}

// Expect is Reserve for work with several stages. It waits once for the most that
// they will need, and their own calls then draw on that.
func (m *Memory) Expect(ctx context.Context, bytes int64) (release func(), err error) {
	return m.raise(ctx, func(w *work) (undo func()) { return w.expected.add(w.used + w.scratch.peak() + bytes) })
}

// Scratch is Reserve for memory that is used for one thing at a time, such as a
// solver's. A piece of work needs only the largest that it has asked for.
func (m *Memory) Scratch(ctx context.Context, bytes int64) (release func(), err error) {
	return m.raise(ctx, func(w *work) (undo func()) { return w.scratch.add(bytes) })
}

// raise makes a change to what a piece of work wants, and waits until it has that.
func (m *Memory) raise(ctx context.Context, change func(*work) (undo func())) (release func(), err error) {
	m.mu.Lock()
	w, ok := workOf(ctx)
	if !ok || w.doers == 0 {
		// Nothing ties this to its caller's next reservation, so it must not keep that waiting.
		w = m.newWork()
		w.waits = 1
	}
	undo := change(w)
	c := &claim{work: w, granted: make(chan struct{})}
	if w.lacks() <= m.trifle() {
		m.grant(c)
	} else {
		w.waits++
		m.queue = append(m.queue, c)
		slices.SortStableFunc(m.queue, func(a, b *claim) int { return cmp.Compare(a.work.number, b.work.number) })
	}
	m.settle()
	m.mu.Unlock()

	release = sync.OnceFunc(func() {
		m.change(func() {
			if i := slices.Index(m.queue, c); i >= 0 {
				m.dequeue(i)
			}
			undo()
			m.hold(w, min(w.held, w.wants()))
		})
	})
	if !closed(c.granted) {
		select {
		case <-c.granted:
		case <-ctx.Done():
			release()
			return nil, ctx.Err()
		}
	}
	return release, nil
}

func closed(c chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}

// trifle is the most that is granted without waiting, so that a race on a small
// problem never queues behind large ones.
func (m *Memory) trifle() int64 { return m.limit / 64 }

func (m *Memory) change(fn func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	fn()
	m.settle()
}

func (m *Memory) hold(w *work, bytes int64) {
	if w.doers == 0 {
		bytes = 0
	}
	m.reserved += bytes - w.held
	w.held = bytes
	if bytes > m.trifle() {
		m.holders[w] = true
	} else {
		delete(m.holders, w)
	}
}

func (m *Memory) grant(c *claim) {
	m.hold(c.work, c.work.held+max(c.work.lacks(), 0))
	close(c.granted)
}

func (m *Memory) dequeue(i int) {
	m.queue[i].work.waits--
	m.queue = slices.Delete(m.queue, i, i+1)
}

// settle lets in those who can now go on, and trims the caches to what is left.
func (m *Memory) settle() {
	for len(m.queue) > 0 {
		c := m.queue[0]
		need, alone := c.work.lacks(), m.allWaiting()
		if !alone && m.reserved+need > m.limit {
			break // shedding could not make room
		}
		if !m.makeRoom(need) && !alone {
			break
		}
		m.dequeue(0)
		m.grant(c)
	}
	m.makeRoom(0)
}

func (m *Memory) allWaiting() bool {
	for w := range m.holders {
		if w.waits == 0 {
			return false
		}
	}
	return true
}

// makeRoom sheds until that many more bytes fit, and reports whether they do.
func (m *Memory) makeRoom(bytes int64) bool {
	for m.reserved+m.kept()+bytes > m.limit {
		if !slices.ContainsFunc(m.caches, Cache.Shed) {
			return false
		}
	}
	return true
}

func (m *Memory) kept() (bytes int64) {
	for _, c := range m.caches {
		bytes += int64(c.Bytes())
	}
	return bytes
}
