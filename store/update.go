package store

import (
	"cmp"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"time"

	bolt "go.etcd.io/bbolt"
)

// A shared commit is followed by a rest: from its start to the next, writePace for each of its
// writes, up to crowdPace. On a fast disk a crowd would otherwise spend its cores on many small commits.
const writePace, crowdPace = time.Millisecond, 10 * time.Millisecond

// writer queues writes. Those that arrive while one commit waits for the disk
// share the next, so a lone write waits for nobody and a crowd pays for one sync.
type writer struct {
	mu      sync.Mutex
	queue   []*call
	running bool
	closed  bool
	stats   WriteStats
	idle    sync.WaitGroup
}

type call struct {
	fn   func(*txn) error
	err  error
	done chan struct{}
}

// WriteStats counts what a Store has done since it was opened.
type WriteStats struct {
	Writes, Commits, FailedCommits int
	Failing                        bool // the latest commit failed
}

// WriteStats returns the counts so far.
func (s *Store) WriteStats() WriteStats {
	s.writer.mu.Lock()
	defer s.writer.mu.Unlock()
	return s.writer.stats
}

// update runs fn exactly once, on another goroutine, and returns when its
// writes are on disk. If fn fails, its writes are undone and no others. Every
// writer waits for fn, so it must not solve, hash a large file or call the Store.
func (s *Store) update(fn func(tx *txn) error) error {
	c := &call{fn: fn, done: make(chan struct{})}
	w := &s.writer
	w.mu.Lock()
	if w.closed {
		w.mu.Unlock()
		return fmt.Errorf("%w: it is closed", ErrWrite)
	}
	w.queue = append(w.queue, c)
	if !w.running {
		w.running = true
		w.idle.Go(s.commitQueue)
	}
	w.mu.Unlock()
	<-c.done
	return c.err
}

func (s *Store) commitQueue() {
	w := &s.writer
	for {
		w.mu.Lock()
		calls := w.queue
		w.queue, w.running = nil, len(calls) > 0
		w.mu.Unlock()
		if len(calls) == 0 {
			return
		}
		began := time.Now()
		s.commit(calls)
		if len(calls) > 1 {
			time.Sleep(min(time.Duration(len(calls))*writePace, crowdPace) - time.Since(began))
		}
	}
}

// errUnchanged spares the disk a commit in which every call was refused.
var errUnchanged = errors.New("nothing to commit")

func (s *Store) commit(calls []*call) {
	writes := 0
	err := s.db.Update(func(raw *bolt.Tx) (err error) {
		writes, err = s.runCalls(raw, calls)
		return err
	})
	failed := err != nil && !errors.Is(err, errUnchanged)
	s.writer.record(writes, failed)
	for _, c := range calls {
		// A refusal is replaced too: it may rest on a neighbour's lost write.
		if failed {
			c.err = fmt.Errorf("%w: %w", ErrWrite, err)
		}
		close(c.done)
	}
}

// runCalls runs each call in one transaction, and counts those that wrote.
func (s *Store) runCalls(raw *bolt.Tx, calls []*call) (writes int, err error) {
	change := sums{}
	for _, c := range calls {
		tx := &txn{raw: raw, memos: &s.memos, now: s.Now(), change: sums{}}
		c.err = c.run(tx)
		if c.err != nil {
			s.noteIfDamage(c.err)
			if err := tx.undo(); err != nil {
				return 0, err
			}
		} else if len(tx.journal) > 0 {
			writes++
			change.add(tx.change)
		}
	}
	if writes == 0 {
		return 0, errUnchanged
	}
	if s.options.BeforeCommit != nil {
		if err := s.options.BeforeCommit(); err != nil {
			return 0, err
		}
	}
	return writes, addToChecksums(raw, change)
}

// run keeps a bug in one call from ending the process, as it would on the
// writer's goroutine.
func (c *call) run(tx *txn) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = cmp.Or(damageBehind(cause), fmt.Errorf("panic in a write: %v\n%s", cause, debug.Stack()))
		}
	}()
	return c.fn(tx)
}

func (w *writer) record(writes int, failed bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if failed {
		w.stats.FailedCommits++
		w.stats.Failing = true
	} else if writes > 0 {
		w.stats.Failing = false
		w.stats.Commits++
		w.stats.Writes += writes
	}
}

// drain refuses new writes and waits for the queued ones.
func (w *writer) drain() {
	w.mu.Lock()
	w.closed = true
	w.mu.Unlock()
	w.idle.Wait()
}
