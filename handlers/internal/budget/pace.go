package budget

import (
	"context"
	"io"
	"runtime/metrics"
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

	woke    time.Time // from its last rest
	counted time.Time // when the share was last worked out,
	begun   int       // and how much work had begun by then
	share   float64
}

// GiveWay makes long work leave that many cores to the short. Call it before any work begins.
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

// collectionsAreSlow reports whether the heap has so many pointers, as while the cells of a very large table
// are read, that each collection takes longer than a step may. Resting would then only make that last.
func collectionsAreSlow() bool {
	const many = 96 << 20
	scanned := []metrics.Sample{{Name: "/gc/scan/heap:bytes"}}
	metrics.Read(scanned)
	return scanned[0].Value.Uint64() > many
}

// owed returns the rest that the work has earned since its last.
func (w *work) owed(now time.Time) time.Duration {
	p := &w.pace
	p.mu.Lock()
	defer p.mu.Unlock()
	worked := now.Sub(p.woke)
	if p.reasons == 0 || worked < stint {
		return 0
	}
	if window := now.Sub(p.counted); window >= crowdWindow {
		begun, long := w.memory.crowd(0)
		if p.share = shareOf(w.memory.cores, long, begun-p.begun, window); p.share < 1 && collectionsAreSlow() {
			p.share = 1
		}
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
	if rest := c.work.owed(time.Now()); rest > 0 && c.Context.Err() == nil {
		time.Sleep(rest)
		c.work.pace.mu.Lock()
		c.work.pace.woke = time.Now() // a busy server's timers are late
		c.work.pace.mu.Unlock()
	}
	return c.Context.Err()
}

// Paced returns ctx with an Err at which long work rests. Begin does this. It must be
// done again after a deadline or a cancellation has been added.
func Paced(ctx context.Context) context.Context {
	if w, ok := workOf(ctx); ok && w.memory.cores > 0 {
		return paced{ctx, w}
	}
	return ctx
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
