// Package storetest gives tests a real database with a committee in it. It
// serves the program's own tests alone.
package storetest

import (
	"errors"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"

	"paretorace/engine"
	"paretorace/store"
)

// DB is a store in a temporary folder, with a clock that moves only when told.
// It is closed and checked when the test ends.
type DB struct {
	*store.Store
	Dir string

	t        testing.TB
	elapsed  atomic.Int64
	full     atomic.Bool
	free     atomic.Int64
	tampered bool
}

// Open returns an empty database.
func Open(t testing.TB) *DB {
	t.Helper()
	db := &DB{Dir: t.TempDir(), t: t}
	db.SetFreeSpace(1 << 40)
	db.open()
	t.Cleanup(func() {
		if err := db.Close(); err != nil {
			t.Error(err)
		}
		if _, err := store.Check(filepath.Join(db.Dir, store.FileName)); err != nil && !db.tampered {
			t.Errorf("the test left the database unsound: %v", err)
		}
	})
	return db
}

func (db *DB) open() {
	db.t.Helper()
	start := time.Date(2026, time.March, 2, 9, 0, 0, 0, time.UTC)
	db.Store = Must(store.Open(db.Dir, store.Options{
		Now:       func() time.Time { return start.Add(time.Duration(db.elapsed.Load())) },
		FreeSpace: func(string) (int64, error) { return db.free.Load(), nil },
		BeforeCommit: func() error {
			if db.full.Load() {
				return errors.New("no space left on device")
			}
			return nil
		},
	}))(db.t)
}

// Reopen closes the database and opens it again.
func (db *DB) Reopen() {
	db.t.Helper()
	if err := db.Close(); err != nil {
		db.t.Fatal(err)
	}
	db.open()
}

// Tamper edits the file behind the store's back, and opens it again. The check at
// the end of the test is then waived.
func (db *DB) Tamper(edit func(*bolt.Tx) error) {
	db.t.Helper()
	db.tampered = true
	if err := db.Close(); err != nil {
		db.t.Fatal(err)
	}
	raw := Must(bolt.Open(filepath.Join(db.Dir, store.FileName), 0o600, nil))(db.t)
	if err := errors.Join(raw.Update(edit), raw.Close()); err != nil {
		db.t.Fatal(err)
	}
	db.open()
}

// Advance moves the clock on.
func (db *DB) Advance(d time.Duration) { db.elapsed.Add(int64(d)) }

// SetFreeSpace sets how many bytes every disk is said to have left.
func (db *DB) SetFreeSpace(bytes int64) { db.free.Store(bytes) }

// FailWrites makes every commit fail, as on a full disk, or work again.
func (db *DB) FailWrites(fail bool) { db.full.Store(fail) }

// Must ends the test on an error: p := Must(db.Problem(user, id))(t).
func Must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// Team is a committee with a person in each role, and two outside it.
type Team struct {
	Committee store.ID
	// Each is named as their field is. Admin administers the installation.
	Chair, Member, Observer, Outsider, Admin store.ID
}

// CommitteeName is the name of a Team's committee.
const CommitteeName = "Harbour Endowment"

// Team adds a committee and its people. A database can hold one.
func (db *DB) Team() Team {
	t := db.t
	t.Helper()
	add := func(name string) store.ID { return Must(db.CreateUser(name, name == "Admin"))(t).ID }
	team := Team{Chair: add("Chair"), Member: add("Member"), Observer: add("Observer"), Outsider: add("Outsider"), Admin: add("Admin")}
	team.Committee = Must(db.CreateCommittee(team.Chair, CommitteeName))(t).ID
	if err := errors.Join(
		db.SetMember(team.Chair, team.Committee, "Member", store.Member),
		db.SetMember(team.Chair, team.Committee, "Observer", store.Observer),
	); err != nil {
		t.Fatal(err)
	}
	return team
}

// AddProblem stores p in a committee, under its own name.
func (db *DB) AddProblem(user, committee store.ID, p *engine.Problem) store.Problem {
	db.t.Helper()
	content := Must(store.EncodeProblem(db.t.Context(), p))(db.t)
	return Must(db.CreateProblem(user, committee, p.Name, store.NewVersion{Content: content}))(db.t)
}

// ThreeFunds returns a small made-up problem whose objectives are Return, Yield
// and Volatility.
func ThreeFunds() *engine.Problem {
	return &engine.Problem{
		Name:      "Three funds",
		Variables: []engine.Variable{{Name: "Bonds", Max: 1}, {Name: "Stocks", Max: 1}, {Name: "Property", Max: 1}},
		Risk: &engine.Risk{
			Name: "Volatility", Volatility: true,
			Matrix: [][]float64{{0.0025}, {0.001, 0.04}, {0.0005, 0.012, 0.0225}},
		},
		Goals: []engine.Goal{
			{Name: "Return", Type: engine.AtLeast, Flexible: true, Unit: "%", Coefficients: []float64{0.03, 0.08, 0.055}},
			{Name: "Yield", Type: engine.AtLeast, Flexible: true, Unit: "%", Coefficients: []float64{0.028, 0.015, 0.045}},
			{Name: "Budget", Type: engine.Exactly, Level: new(1.0), Coefficients: []float64{1, 1, 1}},
		},
	}
}
