package store_test

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"testing"

	"paretorace/engine"
	"paretorace/store"
	"paretorace/store/storetest"
)

// shelf is a committee with a problem to save solutions on.
type shelf struct {
	*storetest.DB
	team    storetest.Team
	problem store.ID
	t       testing.TB
}

func newShelf(t testing.TB) *shelf {
	db := storetest.Open(t)
	team := db.Team()
	return &shelf{db, team, db.AddProblem(team.Member, team.Committee, storetest.ThreeFunds()).ID, t}
}

// allBonds is the first of the three funds alone.
func allBonds(name string) store.NewSolution {
	return store.NewSolution{Name: name, Point: engine.Point{Risk: 0.00125, Goals: []float64{0.03, 0.028, 1}, X: []float64{1, 0, 0}}}
}

func (s *shelf) enter(user store.ID, name string) store.Solution {
	s.t.Helper()
	return storetest.Must(s.EnterSolution(user, s.problem, 1, allBonds(name)))(s.t)
}

func (s *shelf) wantListed(filter store.SolutionFilter, want ...string) {
	s.t.Helper()
	var got []string
	for _, sol := range storetest.Must(s.Solutions(s.team.Observer, s.team.Committee, filter))(s.t) {
		got = append(got, sol.Name)
	}
	if !slices.Equal(got, want) {
		s.t.Errorf("%+v lists %q, want %q", filter, got, want)
	}
}

func TestSolution_IsLoggedByTheHashOfARecordThatNeverChanges(t *testing.T) {
	s := newShelf(t)
	next := allBonds("  All   bonds ")
	next.Reason, next.Point.X = "Safe.\r\nDull.", []float64{1 - 1.0/(1<<52), 1.0 / (1 << 52), 0}
	sol := storetest.Must(s.EnterSolution(s.team.Member, s.problem, 1, next))(t)
	storetest.Must(s.ShortlistSolution(s.team.Chair, sol.ID, true))(t)
	storetest.Must(s.ShortlistSolution(s.team.Chair, sol.ID, true))(t) // no change, so no entry
	storetest.Must(s.AddComment(s.team.Chair, sol.ID, "Too dull."))(t)
	storetest.Must(s.ShortlistSolution(s.team.Member, sol.ID, false))(t)
	storetest.Must(s.ArchiveSolution(s.team.Member, sol.ID, true))(t)
	storetest.Must(s.ArchiveSolution(s.team.Chair, sol.ID, false))(t)
	s.Reopen()

	record := fmt.Sprintf(`{"id":%q,"committee":%q,"problem":%q,"version":1,"versionHash":%q,"leg":0,"name":"All bonds","reason":"Safe.\nDull.",`+
		`"author":{"id":%q,"name":"Member"},"created":"2026-03-02T09:00:00Z",`+
		`"point":{"risk":0.00125,"goals":[0.03,0.028,1],"x":[0.9999999999999998,2.220446049250313e-16,0]}}`,
		sol.ID, s.team.Committee, s.problem, storetest.Must(s.Version(s.team.Member, s.problem, 1))(t).Hash, s.team.Member)
	if got := storetest.Must(json.Marshal(storetest.Must(s.Solution(s.team.Observer, sol.ID))(t).SolutionRecord))(t); string(got) != record {
		t.Errorf("the record is\n%s, want\n%s", got, record)
	}
	entries := storetest.Must(s.Log(s.team.Observer, s.team.Committee, store.LogFilter{Subject: sol.ID}))(t)
	var story []string
	for _, e := range slices.Backward(entries) {
		story = append(story, e.Actor.Name+" "+e.Kind)
	}
	if want := []string{
		"Member solution.saved", "Chair solution.shortlisted", "Chair comment.added",
		"Member solution.unlisted", "Member solution.archived", "Chair solution.restored",
	}; !slices.Equal(story, want) {
		t.Fatalf("the log tells %q, want %q", story, want)
	}
	sum, first := sha256.Sum256([]byte(record)), entries[len(entries)-1]
	if want := `{"hash":"` + hex.EncodeToString(sum[:]) + `"}`; string(first.Data) != want || first.Index != sol.LogIndex {
		t.Errorf("entry %d holds %s, want entry %d to hold %s", first.Index, first.Data, sol.LogIndex, want)
	}
}

func TestSolutions_Filters(t *testing.T) {
	s := newShelf(t)
	income, growth, old := s.enter(s.team.Member, "Income"), s.enter(s.team.Chair, "Growth"), s.enter(s.team.Member, "Old income")
	content := storetest.Must(store.EncodeProblem(t.Context(), storetest.ThreeFunds()))(t)
	storetest.Must(s.AddVersion(s.team.Member, s.problem, 1, store.NewVersion{Content: content}))(t)
	storetest.Must(s.EnterSolution(s.team.Member, s.problem, 2, allBonds("Newer")))(t)
	other := s.AddProblem(s.team.Member, s.team.Committee, storetest.ThreeFunds())
	storetest.Must(s.EnterSolution(s.team.Member, other.ID, 1, allBonds("Apart")))(t)
	storetest.Must(s.ShortlistSolution(s.team.Member, income.ID, true))(t)
	storetest.Must(s.ShortlistSolution(s.team.Member, old.ID, true))(t)
	storetest.Must(s.ArchiveSolution(s.team.Member, old.ID, true))(t)

	s.wantListed(store.SolutionFilter{}, "Apart", "Newer", "Growth", "Income")
	s.wantListed(store.SolutionFilter{Problem: s.problem, Limit: 2}, "Newer", "Growth")
	s.wantListed(store.SolutionFilter{Problem: s.problem, Before: growth.ID}, "Income")
	s.wantListed(store.SolutionFilter{Problem: s.problem, Version: 1}, "Growth", "Income")
	s.wantListed(store.SolutionFilter{Problem: s.problem, Shortlisted: true}, "Income")
	s.wantListed(store.SolutionFilter{Problem: s.problem, Archived: true}, "Old income")
	s.wantListed(store.SolutionFilter{Search: " INCO"}, "Income")
	s.wantListed(store.SolutionFilter{Search: "chair"}, "Growth")

	own := storetest.Must(s.CreateCommittee(s.team.Outsider, "Elsewhere"))(t)
	if got := storetest.Must(s.Solutions(s.team.Outsider, own.ID, store.SolutionFilter{Problem: s.problem}))(t); len(got) > 0 {
		t.Errorf("another committee's filter finds %v", got)
	}
}

func TestSolution_Refusals(t *testing.T) {
	s := newShelf(t)
	chairs, archived := s.enter(s.team.Chair, "The chair's"), s.enter(s.team.Member, "Archived")
	storetest.Must(s.ArchiveSolution(s.team.Member, archived.ID, true))(t)
	want := func(what string, kind error) func(any, error) {
		return func(_ any, err error) {
			t.Helper()
			if !errors.Is(err, kind) {
				t.Errorf("%s: %v, want %v", what, err, kind)
			}
		}
	}
	want("an observer enters", store.ErrForbidden)(s.EnterSolution(s.team.Observer, s.problem, 1, allBonds("A")))
	want("no such version", store.ErrNotFound)(s.EnterSolution(s.team.Member, s.problem, 2, allBonds("A")))
	want("no name", store.ErrInvalid)(s.EnterSolution(s.team.Member, s.problem, 1, allBonds(" ")))
	want("an administrator reads", store.ErrNotFound)(s.Solution(s.team.Admin, chairs.ID))
	want("a colleague archives", store.ErrForbidden)(s.ArchiveSolution(s.team.Member, chairs.ID, true))
	want("an empty comment", store.ErrInvalid)(s.AddComment(s.team.Member, chairs.ID, "\n"))
	want("shortlisting the archived", store.ErrInvalid)(s.ShortlistSolution(s.team.Member, archived.ID, true))
	for range store.MaxShortlist {
		storetest.Must(s.ShortlistSolution(s.team.Member, s.enter(s.team.Member, "One of many").ID, true))(t)
	}
	want("a full shortlist", store.ErrInvalid)(s.ShortlistSolution(s.team.Member, chairs.ID, true))
}
