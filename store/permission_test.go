package store_test

import (
	"testing"

	"paretorace/store"
	"paretorace/store/storetest"
)

// A record in hand is no right to read on: its holder may have left the committee since.
func TestReadsOfARecordInHand_CheckPermissionThemselves(t *testing.T) {
	s := newSaga(t)
	race := storetest.Must(s.Race(s.Observer, s.branch))(t)
	version := storetest.Must(s.Version(s.Observer, race.Problem, race.Version))(t)
	sourced := store.NewVersion{
		Content: storetest.Must(store.EncodeProblem(t.Context(), storetest.ThreeFunds()))(t),
		Sources: []store.SourceFile{{Name: "prices.csv", Blob: store.NewBlob([]byte("1,2"))}},
	}
	imported := storetest.Must(s.CreateProblem(s.Chair, race.Committee, "Imported", sourced))(t)
	first := storetest.Must(s.Version(s.Observer, imported.ID, 1))(t)
	for name, read := range map[string]func(user store.ID) error{
		"VersionFile":    func(user store.ID) error { return errorOf(s.VersionFile(user, version)) },
		"OpenVersion":    func(user store.ID) error { return errorOf(s.OpenVersion(user, version)) },
		"VersionSize":    func(user store.ID) error { return errorOf(s.VersionSize(user, version)) },
		"SourceFile":     func(user store.ID) error { return errorOf(s.SourceFile(user, first, 0)) },
		"Leg":            func(user store.ID) error { return errorOf(s.Leg(user, race, 0)) },
		"LegsBefore":     func(user store.ID) error { return errorOf(s.LegsBefore(user, race, 9, 9)) },
		"Answered":       func(user store.ID) error { return errorOf(s.Answered(user, race, store.RaceRequest{Key: "k"})) },
		"SealCheckpoint": func(user store.ID) error { return errorOf(s.SealCheckpoint(user, s.decision)) },
	} {
		if err := read(s.Observer); err != nil {
			t.Errorf("%s by an observer: %v", name, err)
		}
		wantKind(t, name+" by an outsider", read(s.Outsider), store.ErrNotFound)
	}
}
