package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"runtime/metrics"
	"sync/atomic"
	"time"

	"paretorace/engine"
	"paretorace/engine/formats"
	"paretorace/engine/samples"
	"paretorace/handlers"
	"paretorace/store"
)

// house is a workbench with one committee, its people, and what they measure.
type house struct {
	dir, address, problem string
	store                 *store.Store
	workbench             *handlers.Server
	server                *http.Server
	people                []*person  // drivers first
	heavy                 *heavyUser // or nil

	steps, turns, panels histogram
	stepped, frames      atomic.Int64
}

// openHouse may return a house along with an error, to be closed.
func openHouse(dir string, o options) (*house, error) {
	p, err := readProblem(o.problem)
	if err != nil {
		return nil, err
	}
	h := &house{dir: dir, problem: p.Name}
	if h.store, err = store.Open(dir, store.Options{}); err != nil {
		return nil, err
	}
	h.workbench = handlers.New(h.store, handlers.Config{StepsFirst: true})
	h.server = &http.Server{Handler: h.workbench, ReadHeaderTimeout: time.Minute}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return h, err
	}
	h.address = listener.Addr().String()
	go func() { _ = h.server.Serve(listener) }() // it ends with close, and any other end fails the requests
	return h, h.seat(p, o)
}

func readProblem(name string) (*engine.Problem, error) {
	if name == "" {
		return samples.Endowment(), nil
	}
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return formats.Read(name, file)
}

// seat signs everyone in, starts a race for each driver, and shares the watchers among them.
func (h *house) seat(p *engine.Problem, o options) error {
	chair, err := h.store.CreateUser("Chair", false)
	if err != nil {
		return err
	}
	committee, err := h.store.CreateCommittee(chair.ID, "Full house")
	if err != nil {
		return err
	}
	content, err := store.EncodeProblem(context.Background(), p)
	if err != nil {
		return err
	}
	problem, err := h.store.CreateProblem(chair.ID, committee.ID, "Problem", store.NewVersion{Content: content})
	if err != nil {
		return err
	}
	for i := range o.drivers + o.watchers {
		user, err := h.store.CreateUser(fmt.Sprint("Person ", i+1), false)
		if err != nil {
			return err
		}
		secret, err := h.store.IssueCredential(user.ID, store.SignIn, "raceload")
		if err := errors.Join(err, h.store.SetMember(chair.ID, committee.ID, user.Name, store.Member)); err != nil {
			return err
		}
		next := &person{house: h, user: user.ID, secret: secret, driver: i < o.drivers, turn: i}
		h.people = append(h.people, next)
		if !next.driver {
			next.race = h.people[i%o.drivers].race
		}
		if err := next.arrive(problem.ID); err != nil {
			return err
		}
	}
	if o.heavy == "" {
		return nil
	}
	return h.seatHeavy(chair.ID, problem, p, o)
}

func (h *house) largest() (bytes int) {
	for _, p := range h.people {
		bytes = max(bytes, p.largest)
	}
	return bytes
}

// confirm stops the server, and checks that each race is stored as its driver last saw it.
func (h *house) confirm() (err error) {
	if err := h.close(); err != nil {
		return err
	}
	reopened, err := store.Open(h.dir, store.Options{})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, reopened.Close()) }()
	for _, p := range h.people {
		r, err := reopened.Race(p.user, p.race)
		if err != nil {
			return err
		}
		if p.driver && r.Revision != p.revision {
			return fmt.Errorf("%d moves of %s were answered, but %d are stored", p.revision, r.Name, r.Revision)
		}
	}
	return nil
}

// close may be called again.
func (h *house) close() error {
	if h.store == nil {
		return nil
	}
	for _, p := range h.people {
		p.line.close()
		p.stream.close()
	}
	if h.heavy != nil && h.heavy.file != nil {
		_ = h.heavy.file.Close() // it is about to be removed
	}
	h.workbench.Close()
	err := errors.Join(h.server.Shutdown(context.Background()), h.store.Close())
	h.store = nil
	return err
}

// reportSoak prints memory and step times for each interval. It reads what the last
// collection found alive, so it causes no pause itself.
func (h *house) reportSoak(ctx context.Context, interval time.Duration, out io.Writer) error {
	const megabyte = 1 << 20
	ticker, began := time.NewTicker(interval), time.Now()
	defer ticker.Stop()
	fmt.Fprintf(out, "\n%8s %14s %14s %11s %13s %16s\n", "after", "live heap, MB", "from OS, MB", "goroutines",
		"database, MB", "step at 99%, ms")
	var reported histogram
	read := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/released:bytes"}}
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-ticker.C:
		}
		file, err := os.Stat(filepath.Join(h.dir, store.FileName))
		if err != nil {
			return err
		}
		metrics.Read(read)
		fmt.Fprintf(out, "%8v %14.1f %14.1f %11d %13.1f %16.1f\n", time.Since(began).Round(time.Second),
			float64(read[0].Value.Uint64())/megabyte,
			float64(read[1].Value.Uint64()-read[2].Value.Uint64())/megabyte, runtime.NumGoroutine(), float64(file.Size())/megabyte,
			h.steps.since(&reported).quantile(0.99))
	}
}
