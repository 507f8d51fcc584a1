package live

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"paretorace/store"
)

// WatchesPerUser bounds the races that one person watches at once, counting each window.
const WatchesPerUser = 32

// ErrTooManyWatches refuses a watcher who is past WatchesPerUser.
var ErrTooManyWatches = errors.New("too many races are being watched")

// rooms knows who watches each race. A room holds only the newest frame, and a
// driver never waits for anything but its mutex.
type rooms struct {
	mu    sync.Mutex
	rooms map[store.ID]*room
	open  map[store.ID]int // watchers by user

	before sync.Map // by race, the last *Frame before a long move that is under way
}

type room struct {
	watchers []*Watcher
	news     News
}

// News is the latest in a race's room.
type News struct {
	Frame    *Frame
	Comings  int       // counts the watchers who have come or gone
	Progress *Progress // of a long move, while it is under way
}

// Watcher is one window on a race. It must be closed.
type Watcher struct {
	rooms *rooms
	race  store.ID
	who   store.Person
	tab   string        // of the browser, or empty
	wake  chan struct{} // holds at most one call
}

// Watch opens a window on a race that who may see. Its first news is the present frame.
// It is not woken for the frames that its own browser tab has asked for.
func (rs *Races) Watch(ctx context.Context, who store.Person, id store.ID, tab string) (*Watcher, error) {
	if _, err := rs.store.Race(who.ID, id); err != nil {
		return nil, err
	}
	w, err := rs.rooms.join(id, who, tab)
	if err != nil {
		return nil, err
	}
	if before := rs.meanwhile(who.ID, id); before != nil {
		rs.rooms.tell(id, func(news *News) { news.Frame = cmp.Or(news.Frame, before) })
		return w, nil
	}
	err = rs.with(ctx, who.ID, id, store.Observer, func(l *running) error {
		frame, err := rs.look(ctx, who.ID, l)
		if err == nil {
			rs.rooms.publish(id, frame)
		}
		return err
	})
	if err != nil {
		w.Close()
		return nil, err
	}
	return w, nil
}

// Woken receives when there is news. Calls that come meanwhile count as one.
func (w *Watcher) Woken() <-chan struct{} { return w.wake }

// News returns the latest.
func (w *Watcher) News() News {
	w.rooms.mu.Lock()
	defer w.rooms.mu.Unlock()
	return w.rooms.rooms[w.race].news
}

// Close leaves the room.
func (w *Watcher) Close() {
	rr := w.rooms
	rr.mu.Lock()
	defer rr.mu.Unlock()
	rr.open[w.who.ID]--
	if rr.open[w.who.ID] == 0 {
		delete(rr.open, w.who.ID)
	}
	room := rr.rooms[w.race]
	room.watchers = slices.DeleteFunc(room.watchers, func(other *Watcher) bool { return other == w })
	room.news.Comings++
	room.wake("")
	if len(room.watchers) == 0 {
		delete(rr.rooms, w.race)
	}
}

func (rr *rooms) join(race store.ID, who store.Person, tab string) (*Watcher, error) {
	rr.mu.Lock()
	defer rr.mu.Unlock()
	if rr.open[who.ID] == WatchesPerUser {
		return nil, ErrTooManyWatches
	}
	rr.open[who.ID]++
	if rr.rooms[race] == nil {
		rr.rooms[race] = &room{}
	}
	room, w := rr.rooms[race], &Watcher{rooms: rr, race: race, who: who, tab: tab, wake: make(chan struct{}, 1)}
	room.watchers = append(room.watchers, w)
	room.news.Comings++
	room.wake("")
	return w, nil
}

// wake calls all watchers but those in a tab, if one is named.
func (r *room) wake(except string) {
	for _, w := range r.watchers {
		if except != "" && w.tab == except {
			continue
		}
		select {
		case w.wake <- struct{}{}:
		default:
		}
	}
}

// tell changes the news of a race, if anyone watches it.
func (rr *rooms) tell(race store.ID, change func(*News)) {
	rr.mu.Lock()
	defer rr.mu.Unlock()
	room := rr.rooms[race]
	if room == nil {
		return
	}
	was := room.news
	change(&room.news)
	if now := room.news; now.Frame != was.Frame && was.Frame != nil && now.Frame.Race.Driver == was.Frame.Race.Driver {
		room.wake(now.Frame.Tab)
	} else if now != was {
		room.wake("")
	}
}

// publish is called with the race's lock held, so frames arrive in order.
func (rr *rooms) publish(race store.ID, frame *Frame) {
	rr.tell(race, func(news *News) { news.Frame = frame })
}

func (rr *rooms) report(race store.ID, progress *Progress) {
	rr.tell(race, func(news *News) { news.Progress = progress })
}

func (rr *rooms) watched(race store.ID) bool {
	rr.mu.Lock()
	defer rr.mu.Unlock()
	return rr.rooms[race] != nil
}

// Audience names the people who watch r, without its driver.
func (rs *Races) Audience(r store.Race) []string {
	rs.rooms.mu.Lock()
	defer rs.rooms.mu.Unlock()
	var names []string
	if room := rs.rooms.rooms[r.ID]; room != nil {
		for _, w := range room.watchers {
			if w.who.ID != r.Driver.ID {
				names = append(names, w.who.Name)
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Watchers counts the open windows on all races.
func (rs *Races) Watchers() (n int) {
	rs.rooms.mu.Lock()
	defer rs.rooms.mu.Unlock()
	for _, open := range rs.rooms.open {
		n += open
	}
	return n
}
