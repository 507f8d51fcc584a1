package store_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"

	"paretorace/engine"
	"paretorace/store"
	"paretorace/store/storetest"
)

// saga is a boardroom after three days' work: a race, a branch of it that gave
// the candidate branched, that carried to a second version to give carried, and
// a sealed decision by hidden ranking that adopted branched.
type saga struct {
	*boardroom
	branch            store.ID // the race
	branched, carried store.ID
	decision          store.Decision
}

// driven is a race in the engine and in the store.
type driven struct {
	r      *boardroom
	m      *engine.Model
	race   *engine.Race
	stored store.Race
}

func (r *boardroom) begin(user store.ID, m *engine.Model, version int, race *engine.Race, origin store.RaceOrigin) *driven {
	d := &driven{r: r, m: m, race: race}
	next := store.NewRace{Problem: r.problem, Version: version, Origin: origin, Legs: d.legs()}
	d.stored = storetest.Must(r.CreateRace(user, next))(r.t)
	return d
}

func (d *driven) past(number int) (engine.Leg, error) {
	leg, err := d.r.Leg(d.r.Observer, d.stored, number)
	return leg.Leg, err
}

func (d *driven) legs() (legs store.Legs) {
	if err := legs.Add(d.m, append(d.race.TakeSealed(d.past), d.race.Leg())...); err != nil {
		d.r.t.Fatal(err)
	}
	return legs
}

func (d *driven) drive(moves string) *driven {
	t := d.r.t
	for _, move := range storetest.Must(d.m.ParseMoves(moves))(t) {
		if err := d.race.Do(t.Context(), move, nil); err != nil {
			t.Fatal(err)
		}
	}
	d.stored = storetest.Must(d.r.MoveRace(d.stored.Driver.ID, store.RaceMove{Race: d.stored.ID, Revision: d.stored.Revision, Legs: d.legs()}))(t)
	return d
}

func (d *driven) save(name string) store.Solution {
	d.race.Seal()
	seal := store.RaceSeal{Race: d.stored.ID, Revision: d.stored.Revision, Legs: d.legs()}
	return storetest.Must(d.r.SaveSolution(d.stored.Driver.ID, seal, store.NewSolution{Name: name, Point: d.race.Point()}))(d.r.t)
}

func newSaga(t *testing.T) *saga {
	t.Helper()
	r := newBoardroom(t)
	s, ctx := &saga{boardroom: r}, t.Context()
	trunk := r.begin(r.Member, r.model, 1, storetest.Must(r.model.Start(ctx, engine.Guided))(t), store.RaceOrigin{Kind: store.OriginStart})
	trunk.drive("step 10; turn Yield; step 20; turn Return; step 2")

	r.Advance(24 * time.Hour)
	fork := storetest.Must(r.model.Branch(ctx, storetest.Must(trunk.past(1))(t), 0.5))(t)
	branch := r.begin(r.Chair, r.model, 1, fork, store.RaceOrigin{Kind: store.OriginBranch, Race: trunk.stored.ID, Leg: 1, Fraction: 0.5})
	saved := branch.drive("fix Yield; turn Return; step 8").save("Branched")
	s.branch, s.branched = branch.stored.ID, saved.ID

	r.Advance(24 * time.Hour)
	p := storetest.ThreeFunds()
	p.Goals[0].Coefficients[1] = 0.07
	storetest.Must(r.AddVersion(r.Member, r.problem, 1, store.NewVersion{Content: storetest.Must(store.EncodeProblem(t.Context(), p))(t)}))(t)
	newer := storetest.Must(engine.Prepare(ctx, p))(t)
	near := storetest.Must(newer.StartNear(ctx, engine.Guided, map[string]float64{
		"Return": saved.Point.Goals[0], "Yield": saved.Point.Goals[1], "Volatility": saved.Point.Risk,
	}))(t)
	origin := store.RaceOrigin{Kind: store.OriginCarried, Race: s.branch, Leg: saved.Leg}
	s.carried = r.begin(r.Member, newer, 2, near, origin).drive("turn Volatility; step 5").save("Carried").ID

	id := r.open(store.NewDecision{
		Title: "Policy", Candidates: []store.ID{r.a, s.branched, s.carried}, Method: store.Ranking, Tie: store.TieKeep, Hidden: true,
	})
	preferring := func(first, second store.ID) store.Ballot {
		return store.Ballot{Stance: store.Vote, Ranking: [][]store.ID{{first}, {second}}, Reason: "Income <first> & “steady”."}
	}
	r.cast(id, preferring(r.a, s.carried))
	storetest.Must(r.AddComment(r.Member, s.carried, "Made during the vote."))(t)
	r.cast(id, preferring(s.branched, r.a), preferring(s.branched, s.carried), preferring(s.carried, s.branched))
	r.finish(id, "")
	s.decision = storetest.Must(r.AddAddendum(r.Member, id, "The trades are done."))(t)
	return s
}

func (s *saga) solutionBundle(id store.ID) []byte {
	s.t.Helper()
	return storetest.Must(storetest.Must(s.SolutionBundle(s.t.Context(), s.Observer, id))(s.t).Encode())(s.t)
}

// minutes returns what an auditor takes from the minutes.
func (s *saga) minutes() store.VerifyOptions {
	pin := storetest.Must(s.SealCheckpoint(s.Observer, s.decision))(s.t).Pin()
	return store.VerifyOptions{Fingerprint: store.Fingerprint(s.PublicKey()), Pins: []store.Pin{pin}}
}

func TestVerify_ConfirmsATrueRecord(t *testing.T) {
	s := newSaga(t)
	for _, c := range []struct {
		file []byte
		want []string
	}{
		{s.solutionBundle(s.carried), []string{"“Carried” is efficient", "in 3 races", "Version 1 of", "Version 2 of", "has only grown"}},
		{s.solutionBundle(s.a), []string{"“Cautious” was entered by hand"}},
		{s.decisionBundle(s.decision.ID), []string{"“Branched” is efficient", "3 votes by ranking", "the committee adopted “Branched”"}},
	} {
		// Another tool may have respelled the JSON.
		var tree any
		if err := json.Unmarshal(c.file, &tree); err != nil {
			t.Fatal(err)
		}
		for _, file := range [][]byte{c.file, append([]byte("\ufeff"), storetest.Must(json.Marshal(tree))(t)...)} {
			got := strings.Join(storetest.Must(store.Verify(t.Context(), file, s.minutes()))(t).Confirmed, "\n")
			for _, words := range c.want {
				if !strings.Contains(got, words) {
					t.Errorf("the report lacks %q:\n%s", words, got)
				}
			}
		}
	}
}

// mutants yields copies of a JSON value that each differ from it in one way.
func mutants(value any, path string, yield func(path string, mutant any)) {
	yield(path+" nulled", nil)
	switch v := value.(type) {
	case bool:
		yield(path, !v)
	case float64:
		yield(path+" raised", v+1)
		yield(path+" nudged", math.Nextafter(v, math.Inf(1)))
	case string:
		yield(path+" lengthened", v+" ")
		// Base64 has spare bits just before its padding.
		for _, at := range []int{0, len(v) / 2, len(v) - 3, len(v) - 2, len(v) - 1} {
			changed := []byte(v)
			changed[max(at, 0)] ^= 1
			yield(fmt.Sprint(path, " at ", at), string(changed))
		}
		if upper := strings.ToUpper(v); upper != v {
			yield(path+" in capitals", upper)
		}
	case []any:
		yield(path+" added to", append(slices.Clone(v), 0.0))
		for i := range v {
			at := fmt.Sprint(path, "/", i)
			yield(at+" dropped", slices.Delete(slices.Clone(v), i, i+1))
			yield(at+" repeated", slices.Insert(slices.Clone(v), i, v[i]))
			if i > 0 && fmt.Sprint(v[i]) != fmt.Sprint(v[i-1]) {
				yield(at+" swapped", slices.Concat(v[:i-1], []any{v[i], v[i-1]}, v[i+1:]))
			}
			mutants(v[i], at, func(path string, m any) { yield(path, slices.Concat(v[:i], []any{m}, v[i+1:])) })
		}
	case map[string]any:
		with := func(drop, name string, m any) map[string]any {
			changed := maps.Clone(v)
			changed[name] = m
			delete(changed, drop)
			return changed
		}
		yield(path+" added to", with("", store.Hash([]byte("extra")), "extra"))
		for name, field := range v {
			yield(path+"/"+name+" dropped", with(name, name, nil))
			yield(path+"/"+name+" renamed", with(name, strings.ToUpper(name), field))
			mutants(field, path+"/"+name, func(path string, m any) { yield(path, with("", name, m)) })
		}
	}
}

func TestVerify_FailsAfterAnyChange(t *testing.T) {
	s := newSaga(t)
	files := [][]byte{s.solutionBundle(s.a)}
	if !testing.Short() {
		files = append(files, s.decisionBundle(s.decision.ID))
	}
	for _, file := range files {
		var tree any
		if err := json.Unmarshal(file, &tree); err != nil {
			t.Fatal(err)
		}
		tried := 0
		mutants(tree, "", func(path string, mutant any) {
			tried++
			_, err := store.Verify(t.Context(), storetest.Must(json.Marshal(mutant))(t), store.VerifyOptions{})
			if err == nil || mutant != nil && errors.Is(err, store.ErrNotBundle) || strings.Contains(err.Error(), "could not be replayed") {
				t.Errorf("%s: got %v, want a failed verification", path, err)
			}
		})
		t.Logf("%d changes to a bundle of %d bytes", tried, len(file))
	}
}

func TestVerify_RefusesWhatIsNoBundle(t *testing.T) {
	s := newSaga(t)
	file := string(s.solutionBundle(s.a))
	for text, words := range map[string]string{
		"":                          "empty or cut short",
		file[:len(file)/2]:          "empty or cut short",
		file + "{}":                 "goes on after",
		`{"format": 1,` + file[1:]:  "given twice",
		"PK\x03\x04":                "invalid character",
		`{"format": 1e999}`:         "near byte",
		`{"format": 1}`:             "no checkpoint",
		"[]":                        "no checkpoint",
		strings.Repeat("[", 100000): "more values or levels",
	} {
		_, err := store.Verify(t.Context(), []byte(text), store.VerifyOptions{})
		wantKind(t, words, err, store.ErrNotBundle)
		wantWords(t, words, err, words)
	}
}

func TestBundle_HoldsNothingFromAnotherCommittee(t *testing.T) {
	s := newSaga(t)
	other := storetest.Must(s.CreateCommittee(s.Outsider, "Rival Fund"))(t)
	p := storetest.ThreeFunds()
	p.Name = "Rival problem"
	problem := s.AddProblem(s.Outsider, other.ID, p)
	open := s.open(s.terms())
	s.AddProblem(s.Outsider, other.ID, storetest.ThreeFunds()) // the same bytes as ours
	for _, file := range [][]byte{s.solutionBundle(s.carried), s.decisionBundle(s.decision.ID), s.decisionBundle(open)} {
		for _, secret := range []string{"Rival", "Outsider", other.ID, problem.ID, s.Outsider, "PRIVATE"} {
			if bytes.Contains(file, []byte(secret)) {
				t.Errorf("a bundle holds %q", secret)
			}
		}
	}
}

func TestVerify_ShowsARollbackAndARewrite(t *testing.T) {
	s := newSaga(t)
	restored := copyOf(t, backUp(t, s.DB))
	id := s.open(s.terms())
	s.cast(id, approving(s.a), approving(s.a))
	s.decision = s.finish(id, "")
	minutes := s.minutes()
	verify := func() error {
		b := storetest.Must(restored.SolutionBundle(t.Context(), s.Chair, s.a))(t)
		return errorOf(store.Verify(t.Context(), storetest.Must(b.Encode())(t), minutes))
	}
	wantWords(t, "an old backup", verify(), "rolled back")

	again := storetest.Must(restored.OpenDecision(s.Chair, s.Committee, s.terms()))(t).ID
	storetest.Must(restored.CastBallot(s.Chair, again, approving(s.b)))(t)
	storetest.Must(restored.CastBallot(s.Member, again, approving(s.b)))(t)
	storetest.Must(restored.CloseVote(s.Chair, again))(t)
	storetest.Must(restored.SealDecision(s.Chair, again, store.Outcome{Reasons: "Anew.", Review: "2999-01-01"}))(t)
	wantWords(t, "the vote held again", verify(), "rewritten")
}

// copyOf restores a backup and opens it.
func copyOf(t *testing.T, backup string) *store.Store {
	t.Helper()
	dir := t.TempDir()
	if err := os.Rename(backup, filepath.Join(dir, store.FileName)); err != nil {
		t.Fatal(err)
	}
	s := storetest.Must(store.Open(dir, store.Options{}))(t)
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func TestTamperedDatabase_FailsItsCheckAndMakesNoTrueBundle(t *testing.T) {
	s := newSaga(t)
	for _, c := range []struct{ bucket, old, new string }{
		{"decisions", `"adopted":"` + s.branched, `"adopted":"` + s.carried},
		{"decisions", `"quorum":2`, `"quorum":1`},
		{"decisions", "The trades are done.", "The trades are void."},
		{"legs", `"name":"Chair"`, `"name":"Third"`},
		{"solutions", `"logIndex":`, `"logIndex":1`},
		{"blobs", `"name":"Branched"`, `"name":"Brunched"`},
		{"blobs", "0.028", "0.029"},
		{"log", "Made during the vote.", "Made before the vote."},
	} {
		path := backUp(t, s.DB)
		editBolt(t, path, func(tx *bolt.Tx) (err error) {
			b, edits := tx.Bucket([]byte(c.bucket)), map[string][]byte{}
			err = b.ForEach(func(k, v []byte) error {
				edits[string(k)] = bytes.ReplaceAll(v, []byte(c.old), []byte(c.new))
				return nil
			})
			for k, v := range edits {
				err = errors.Join(err, b.Put([]byte(k), v))
			}
			return err
		})
		// Checksums alone will not do: whoever edits the file can mend them.
		if err := checkOnly(path); !errors.Is(err, store.ErrAltered) && !strings.Contains(fmt.Sprint(err), "match its hash") && !strings.Contains(fmt.Sprint(err), "matches its hash") {
			t.Errorf("%s in %s: Check gave %v", c.new, c.bucket, err)
		}
		tampered := copyOf(t, path)
		if c.bucket == "decisions" {
			wantKind(t, "minutes with "+c.new, errorOf(tampered.SealCheckpoint(s.Observer, s.decision)), store.ErrAltered)
		}
		b, err := tampered.DecisionBundle(t.Context(), s.Chair, s.decision.ID)
		if err == nil {
			_, err = store.Verify(t.Context(), storetest.Must(b.Encode())(t), store.VerifyOptions{})
		}
		if err == nil {
			t.Errorf("%s in %s: the bundle verifies", c.new, c.bucket)
		}
	}
}
