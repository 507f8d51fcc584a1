// Package budget accounts for the server's long work and memory, so that no one
// person can use up either. It serves the program alone.
package budget

import (
	"context"
	"errors"
	"sync"

	"paretorace/store"
)

const (
	// SlotsPerUser lets a person compare candidates while their import runs.
	SlotsPerUser = 2
	// queuePerUser is how many more of their requests may wait.
	queuePerUser = 32
)

// ErrQueueFull refuses a user who already has the most work waiting.
var ErrQueueFull = errors.New("too much work is waiting")

// Slots bounds how many pieces of work run at once, for each user and in all.
type Slots struct {
	all   chan struct{}
	each  int // slots for one user
	mu    sync.Mutex
	users map[store.ID]*userSlots
}

type userSlots struct {
	taken   chan struct{}
	wanting int // running or waiting
}

// NewSlots returns total slots, of which one user may have each.
func NewSlots(each, total int) *Slots {
	return &Slots{all: make(chan struct{}, total), each: each, users: map[store.ID]*userSlots{}}
}

// NewWork returns the slots for long work on that many cores. One user can have
// less than half of them, so others always find one free.
func NewWork(cores int) *Slots { return NewSlots(SlotsPerUser, max(3*SlotsPerUser, cores)) }

// Acquire waits for a slot, or for ctx to end. One who has a slot must not ask
// for another, and their work is Long.
func (s *Slots) Acquire(ctx context.Context, user store.ID) (release func(), err error) {
	own, admitted := s.enter(user)
	if !admitted {
		return nil, ErrQueueFull
	}
	if err = Lock(ctx, own.taken); err == nil {
		if err = Lock(ctx, s.all); err == nil {
			done := Long(ctx)
			return sync.OnceFunc(func() { done(); <-s.all; <-own.taken; s.leave(user) }), nil
		}
		<-own.taken
	}
	s.leave(user)
	return nil, err
}

// Do runs work in a slot. One who has a slot must not ask for another.
func (s *Slots) Do(ctx context.Context, user store.ID, work func() error) error {
	release, err := s.Acquire(ctx, user)
	if err != nil {
		return err
	}
	defer release()
	return work()
}

// Lock takes a lock that is a channel, by sending on it, unless ctx ends first.
// Work that may have reserved memory must wait for a lock in this way: see Pause.
func Lock(ctx context.Context, lock chan<- struct{}) error {
	select {
	case lock <- struct{}{}:
		return nil
	default:
	}
	defer Pause(ctx)()
	select {
	case lock <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Running counts the slots that are taken.
func (s *Slots) Running() int { return len(s.all) }

// Wanted counts the pieces of work that are running or waiting.
func (s *Slots) Wanted() (n int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, own := range s.users {
		n += own.wanting
	}
	return n
}

func (s *Slots) enter(user store.ID) (*userSlots, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	own := s.users[user]
	if own == nil {
		own = &userSlots{taken: make(chan struct{}, s.each)}
		s.users[user] = own
	}
	if own.wanting == s.each+queuePerUser {
		return nil, false
	}
	own.wanting++
	return own, true
}

func (s *Slots) leave(user store.ID) {
	s.mu.Lock()
	defer s.mu.Unlock()
	own := s.users[user]
	own.wanting--
	if own.wanting == 0 {
		delete(s.users, user)
	}
}
