package budget

import (
	"context"
	"errors"
	"io"
	"sync"
	"time"
)

// Long work gives way to steps by resting, wherever it asks its context whether to go on.
//
// A lower priority would not do. It counts for nothing under a container's quota or a
// host's, and Go's collector makes every step wait for a thread that is not being run.
const (
	requestCost = 700 * time.Microsecond // of a core's time: a step's, with its share of watchers
	busiest     = 0.8                    // the share of the cores that requests and long work may fill
	leastShare  = 0.1                    // of a core, that a piece of long work gets whatever the crowd

	stint        = time.Millisecond      // the least work between two rests
	longestStint = 20 * time.Millisecond // a longer one was probably spent waiting
	crowdWindow  = 50 * time.Millisecond // over which requests are counted; work begins with one unrested
)

// pace is the rhythm of one piece of work.
type pace struct {
	mu      sync.Mutex
	reasons int // for which it counts as long
	hurried bool

	woke    time.Time // from its last rest
	counted time.Time // when the share was last worked out,
	begun   int       // and how much work had begun by then
	share   float64
	rested  time.Duration // in all
}

// GiveWay makes long work rest beside a crowd, on a machine with that many cores. Call it before any work begins.
func (m *Memory) GiveWay(cores int) { m.cores = cores }

// Long makes the work of ctx give way, until done is called.
func Long(ctx context.Context) (done func()) {
	w, ok := workOf(ctx)
	if !ok || w.memory.cores == 0 {
		return func() {}
	}
	change := func(by int) {
		w.pace.mu.Lock()
		defer w.pace.mu.Unlock()
		was := w.pace.reasons
		w.pace.reasons += by
		switch {
		case was == 0:
			now := time.Now()
			w.pace.woke, w.pace.counted, w.pace.share = now, now, 1
			w.pace.begun, _ = w.memory.crowd(1)
		case w.pace.reasons == 0:
			w.memory.crowd(-1)
		}
	}
	change(1)
	return sync.OnceFunc(func() { change(-1) })
}

// Hurry spares the work of ctx its rests, until done is called. It is for work that costs the steps
// more by lasting than by running.
func Hurry(ctx context.Context) (done func()) {
	w, ok := workOf(ctx)
	set := func(hurried bool) {
		if ok {
			w.pace.mu.Lock()
			defer w.pace.mu.Unlock()
			w.pace.hurried = hurried
		}
	}
	set(true)
	return func() { set(false) }
}

// crowd changes the count of long work. It returns how much work has ever begun, and that count.
func (m *Memory) crowd(by int) (begun, long int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.long += by
	return m.begun, m.long
}

// shareOf returns how much of a core each piece of long work may have, beside so many requests in that time.
func shareOf(cores, long, requests int, window time.Duration) float64 {
	if requests == 0 {
		return 1
	}
	spare := busiest*float64(cores) - float64(requests)*requestCost.Seconds()/window.Seconds()
	return min(max(spare/float64(long), leastShare), 1)
}

// owed returns the rest that the work has earned since its last.
func (w *work) owed(now time.Time) time.Duration {
	p := &w.pace
	p.mu.Lock()
	defer p.mu.Unlock()
	worked := now.Sub(p.woke)
	if p.reasons == 0 || p.hurried || worked < stint {
		return 0
	}
	if window := now.Sub(p.counted); window >= crowdWindow {
		begun, long := w.memory.crowd(0)
		p.share = shareOf(w.memory.cores, long, begun-p.begun, window)
		p.counted, p.begun = now, begun
	}
	rest := time.Duration(float64(min(worked, longestStint)) * (1/p.share - 1))
	p.woke = now.Add(rest)
	return rest
}

type paced struct {
	context.Context
	work *work
}

func (c paced) Err() error {
	now := time.Now()
	if rest := c.work.owed(now); rest > 0 && c.Context.Err() == nil {
		time.Sleep(rest)
		c.work.pace.wake(now)
	}
	err := c.Context.Err()
	if err != nil && errors.Is(context.Cause(c.Context), context.DeadlineExceeded) {
		return context.DeadlineExceeded
	}
	return err
}

// wake ends a rest, which a busy server's timer may have made longer.
func (p *pace) wake(began time.Time) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.woke = time.Now()
	p.rested += p.woke.Sub(began)
}

func (p *pace) restedSoFar() time.Duration {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.rested
}

// Paced returns ctx with an Err at which long work rests. Begin does this. It must be
// done again after a deadline or a cancellation has been added.
func Paced(ctx context.Context) context.Context {
	if w, ok := workOf(ctx); ok && w.memory.cores > 0 {
		return paced{ctx, w}
	}
	return ctx
}

// WithTimeout is context.WithTimeout and Paced, but rests do not count. So what has
// time enough on an idle server has it on a busy one.
func WithTimeout(ctx context.Context, allowed time.Duration) (context.Context, context.CancelFunc) {
	w, ok := workOf(ctx)
	if !ok || w.memory.cores == 0 {
		return context.WithTimeout(ctx, allowed)
	}
	ctx, cancel := context.WithCancelCause(ctx)
	var expire func(madeUp time.Duration) func()
	expire = func(madeUp time.Duration) func() {
		return func() {
			if rested := w.pace.restedSoFar(); rested > madeUp && ctx.Err() == nil {
				time.AfterFunc(rested-madeUp, expire(rested))
			} else {
				cancel(context.DeadlineExceeded)
			}
		}
	}
	timer := time.AfterFunc(allowed, expire(w.pace.restedSoFar()))
	return paced{ctx, w}, func() { timer.Stop(); cancel(nil) }
}

// File returns a file whose reader rests as the work of ctx does. It reads on after ctx
// has ended, since a parser would take that for a fault in the file.
func File(ctx context.Context, file io.ReaderAt, size int64) *io.SectionReader {
	return io.NewSectionReader(pacedFile{ctx, file}, 0, size)
}

type pacedFile struct {
	ctx  context.Context
	file io.ReaderAt
}

func (f pacedFile) ReadAt(p []byte, at int64) (n int, err error) {
	const piece = 256 << 10
	for len(p) > n && err == nil {
		_ = f.ctx.Err()
		var read int
		read, err = f.file.ReadAt(p[n:min(n+piece, len(p))], at+int64(n))
		n += read
	}
	return n, err
}

// Reader is File for a stream.
func Reader(ctx context.Context, r io.Reader) io.Reader { return pacedReader{ctx, r} }

type pacedReader struct {
	ctx context.Context
	r   io.Reader
}

func (r pacedReader) Read(p []byte) (int, error) {
	_ = r.ctx.Err()
	return r.r.Read(p)
}
