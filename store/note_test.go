package store_test

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"paretorace/engine"
	"paretorace/engine/formats"
	"paretorace/store"
	"paretorace/store/storetest"
)

const week = 7 * 24 * time.Hour

func (r *boardroom) models(ctx context.Context, v store.Version) (*engine.Model, error) {
	file := storetest.Must(r.VersionFile(r.Observer, v))(r.t)
	return engine.Prepare(ctx, storetest.Must(formats.ReadProblem(strings.NewReader(string(file))))(r.t))
}

// notes returns those of a decision, having checked that its bundle gives the same as its page.
func (r *boardroom) notes(id store.ID) []store.Note {
	r.t.Helper()
	shown := storetest.Must(r.DecisionNotes(r.t.Context(), r.Observer, id, r.models))(r.t)
	verified := storetest.Must(store.Verify(r.t.Context(), r.decisionBundle(id), store.VerifyOptions{}))(r.t)
	if !reflect.DeepEqual(shown, verified.Notes) {
		r.t.Errorf("the page has the notes %v, but the bundle %v", shown, verified.Notes)
	}
	return shown
}

// wantNotes checks the kinds of some notes, and that they hold some words.
func wantNotes(t *testing.T, notes []store.Note, kinds string, words ...string) {
	t.Helper()
	var got []string
	var text string
	for _, n := range notes {
		got, text = append(got, string(n.Kind)), text+n.Text+" "+n.Reason+"\n"
	}
	if !slices.Equal(got, strings.Fields(kinds)) {
		t.Errorf("the notes are %q, want %q:\n%s", got, kinds, text)
	}
	for _, w := range words {
		if !strings.Contains(text, w) {
			t.Errorf("the notes lack %q:\n%s", w, text)
		}
	}
}

// carry has all three voters approve of one option, and seals the decision.
func (r *boardroom) carry(id, option store.ID) store.ID {
	r.t.Helper()
	r.cast(id, approving(option), approving(option), approving(option))
	return r.finish(id, "").ID
}

func (r *boardroom) openWith(change func(*store.NewDecision)) store.ID {
	r.t.Helper()
	n := r.terms()
	change(&n)
	return r.open(n)
}

// revise saves the next version of the problem.
func (r *boardroom) revise(change func(*engine.Problem)) {
	r.t.Helper()
	p := storetest.ThreeFunds()
	change(p)
	latest := storetest.Must(r.Problem(r.Member, r.problem))(r.t).Latest
	storetest.Must(r.AddVersion(r.Member, r.problem, latest, store.NewVersion{Content: storetest.Must(store.EncodeProblem(r.t.Context(), p))(r.t)}))(r.t)
}

func (r *boardroom) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *boardroom) reset(user store.ID) {
	r.t.Helper()
	_, _, err := r.NewResetLink(r.Admin, user)
	r.must(err)
}

func capStocks(p *engine.Problem) { p.Variables[1].Max = 0.5 } // Bold has 60%

func casting(n *store.NewDecision) { n.Tie = store.TieCasting }

var abstaining, recusing = store.Ballot{Stance: store.Abstain}, store.Ballot{Stance: store.Recuse}

// noteCase conducts a decision, which should leave notes of some kinds with some words.
type noteCase struct {
	conduct func(*boardroom) store.ID
	kinds   string
	words   []string
}

func runNoteCases(t *testing.T, cases map[string]noteCase) {
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := newBoardroom(t)
			wantNotes(t, r.notes(c.conduct(r)), c.kinds, c.words...)
		})
	}
}

func TestNotes_ARegularDecisionHasNone(t *testing.T) {
	if s := newSaga(t); s.notes(s.decision.ID) != nil {
		t.Errorf("a hidden ranking among raced candidates of two versions has the notes %v", s.notes(s.decision.ID))
	}
	regular := map[string]func(*boardroom) store.ID{
		"by approval": func(r *boardroom) store.ID { return r.carry(r.open(r.terms()), r.a) },
		"an absentee who could change nothing": func(r *boardroom) store.ID {
			id := r.open(r.terms())
			r.cast(id, approving(r.a), approving(r.a))
			return r.finish(id, "").ID
		},
		"an absentee who had a week": func(r *boardroom) store.ID {
			id := r.open(r.terms())
			r.cast(id, approving(r.a), approving(r.b))
			r.Advance(week)
			return r.finish(id, "").ID
		},
		"a recusal, a changed ballot and a casting vote": func(r *boardroom) store.ID {
			id := r.openWith(casting)
			r.cast(id, approving(r.b), approving(r.b), approving(r.a))
			r.cast(id, approving(r.a), approving(r.b), recusing)
			return r.finish(id, r.a).ID
		},
		"a loser that breaks a limit": func(r *boardroom) store.ID {
			r.revise(capStocks)
			return r.carry(r.openWith(func(n *store.NewDecision) { n.Version = 2 }), r.a)
		},
		"a change of mind that says so": func(r *boardroom) store.ID {
			first := r.carry(r.open(r.terms()), r.a)
			return r.carry(r.openWith(func(n *store.NewDecision) { n.Supersedes = first }), r.b)
		},
		"a leaver, a joiner, a new name and an old reset": func(r *boardroom) store.ID {
			r.seat("Outsider", store.Member)
			r.reset(r.Member)
			storetest.Must(r.SetDisabled(r.Admin, r.Outsider, true))(r.t)
			r.Advance(5 * week)
			id := r.open(r.terms())
			r.seat("Admin", store.Member)
			storetest.Must(r.RenameUser(r.third, "Third Person"))(r.t)
			return r.carry(id, r.a)
		},
		"whatever follows the seal": func(r *boardroom) store.ID {
			id := r.carry(r.open(r.terms()), r.b)
			r.revise(capStocks)
			r.reset(r.Member)
			r.seat("Third", store.Observer)
			return id
		},
	}
	cases := map[string]noteCase{}
	for name, conduct := range regular {
		cases[name] = noteCase{conduct: conduct}
	}
	runNoteCases(t, cases)
}

func TestNotes_OnWhatWasDecided(t *testing.T) {
	onVersion2 := func(n *store.NewDecision) { n.Version = 2 }
	runNoteCases(t, map[string]noteCase{
		"the adopted option breaks a limit": {func(r *boardroom) store.ID {
			r.revise(capStocks)
			return r.carry(r.openWith(onVersion2), r.b)
		}, "limits", []string{"“Bold”, breaks 1 limit of version 2", "Stocks ≤ 50% (it has 60%)"}},
		"it owns an asset that has gone": {func(r *boardroom) store.ID {
			r.revise(func(p *engine.Problem) { p.Variables[2].Name = "Timber" })
			return r.carry(r.openWith(onVersion2), r.b)
		}, "limits", []string{"no Property", "Budget = 1 (it has 0.8)"}},
		"what is kept breaks a limit": {func(r *boardroom) store.ID {
			r.revise(func(p *engine.Problem) { capStocks(p); p.Current = []float64{0.49999, 0.50001, 0} })
			return r.carry(r.openWith(onVersion2), store.KeepID)
		}, "limits", []string{"kept breaks 1 limit", "50.001%"}},
		"the vote is on a version without the limit": {func(r *boardroom) store.ID {
			r.revise(capStocks)
			return r.carry(r.open(r.terms()), r.b)
		}, "old-version", []string{"on version 1", "Member had saved a newer one"}},
		"the limit comes during the vote": {func(r *boardroom) store.ID {
			id := r.open(r.terms())
			r.revise(capStocks)
			return r.carry(id, r.b)
		}, "old-version", []string{"before the seal"}},
		"the loser is put again to one voter": {func(r *boardroom) store.ID {
			first := r.carry(r.open(r.terms()), r.a)
			id := r.openWith(func(n *store.NewDecision) { n.Voters, n.Supersedes = []store.ID{r.Chair}, first })
			r.cast(id, approving(r.b))
			return r.finish(id, "").ID
		}, "left-out revote", []string{"only 1 of the 3 members", "leaving out Member and Third", "“Bold” had already lost", "other voters"}},
		"it is put again to a packed committee": {func(r *boardroom) store.ID {
			first := r.carry(r.open(r.terms()), r.a)
			r.seat("Outsider", store.Member)
			return r.carry(r.openWith(func(n *store.NewDecision) { n.Supersedes = first }), r.b)
		}, "revote", []string{"other voters"}},
		"it is put again as if for the first time": {func(r *boardroom) store.ID {
			r.carry(r.open(r.terms()), r.a)
			return r.carry(r.open(r.terms()), r.b)
		}, "revote", []string{"does not say that it supersedes"}},
		"a vote that goes badly is abandoned": {func(r *boardroom) store.ID {
			r.cast(r.open(r.terms()), approving(r.b), approving(r.a), approving(r.a))
			return r.carry(r.open(r.terms()), r.b)
		}, "revote", []string{"was left unsealed"}},
		"the chair closes while ahead": {func(r *boardroom) store.ID {
			id := r.open(r.terms())
			r.cast(id, approving(r.b), abstaining)
			return r.finish(id, "").ID
		}, "closed-early", []string{"before Third had answered"}},
		"the same in a ranking": {func(r *boardroom) store.ID {
			id := r.openWith(func(n *store.NewDecision) { n.Method = store.Ranking })
			r.cast(id, store.Ballot{Stance: store.Vote, Ranking: [][]store.ID{{r.b}}, Reason: "Mine."}, abstaining)
			return r.finish(id, "").ID
		}, "closed-early", nil},
		"a quorum of one": {func(r *boardroom) store.ID {
			id := r.openWith(func(n *store.NewDecision) { n.Quorum = 1 })
			r.cast(id, approving(r.b))
			r.Advance(week)
			return r.finish(id, "").ID
		}, "minority", []string{"Only 1 of 3 voters"}},
		"the clock is put back": {func(r *boardroom) store.ID {
			id := r.open(r.terms())
			r.Advance(-time.Hour)
			return r.carry(id, r.a)
		}, "clock", nil},
	})
}

func TestNotes_OnWhoDecided(t *testing.T) {
	// without has Chair and Member decide, after something has befallen Third.
	without := func(befall func(*boardroom)) func(*boardroom) store.ID {
		return func(r *boardroom) store.ID {
			id := r.open(r.terms())
			befall(r)
			r.cast(id, approving(r.a), approving(r.a))
			return r.finish(id, "").ID
		}
	}
	demote := func(r *boardroom) { r.seat("Third", store.Observer) }
	disable := func(r *boardroom) { storetest.Must(r.SetDisabled(r.Admin, r.third, true))(r.t) }
	remove := func(r *boardroom) { r.must(r.RemoveMember(r.Chair, r.Committee, "Third")) }
	before := func(befall func(*boardroom)) func(*boardroom) store.ID {
		return func(r *boardroom) store.ID {
			befall(r)
			return without(func(*boardroom) {})(r)
		}
	}
	runNoteCases(t, map[string]noteCase{
		"removed":  {without(remove), "voter-removed", []string{"Chair removed Third", "had not answered"}},
		"demoted":  {without(demote), "voter-removed", []string{"Chair made Third an observer"}},
		"disabled": {without(disable), "voter-removed", []string{"Admin disabled the account of Third"}},
		"erased": {without(func(r *boardroom) {
			disable(r)
			storetest.Must(r.EraseAccount(r.Admin, r.third))(r.t)
		}), "voter-removed", []string{"Third"}},
		"removed after answering": {without(func(r *boardroom) {
			storetest.Must(r.CastBallot(r.third, storetest.Must(r.Decisions(r.third, r.Committee))(r.t)[0].ID, abstaining))(r.t)
			remove(r)
		}), "voter-removed", []string{"could no longer be changed"}},
		"demoted just before":  {before(demote), "removed-before", []string{"less than a week before", "Third therefore had no vote"}},
		"disabled just before": {before(disable), "removed-before", nil},
		"reset during the vote, and voting": {func(r *boardroom) store.ID {
			id := r.open(r.terms())
			r.reset(r.third)
			return r.carry(id, r.a)
		}, "password-reset", []string{"Admin made a link to reset the password of Third", "then cast a ballot"}},
		"reset during the vote, and silent": {without(func(r *boardroom) { r.reset(r.third) }), "password-reset", []string{"shut them out"}},
		"the chair is reset beforehand, from the command line": {func(r *boardroom) store.ID {
			storetest.Must(r.Recover("Chair", false))(r.t)
			r.Advance(2 * week)
			return r.carry(r.open(r.terms()), r.a)
		}, "password-reset", []string{"command line", "opened the vote, cast a ballot, closed the vote and sealed"}},
		"reset while out of the committee": {func(r *boardroom) store.ID {
			remove(r)
			r.reset(r.third)
			r.seat("Third", store.Member)
			return r.carry(r.open(r.terms()), r.a)
		}, "password-reset", []string{"Admin made a link"}},
		"a casting vote from outside the vote": {func(r *boardroom) store.ID {
			id := r.openWith(func(n *store.NewDecision) { n.Tie, n.Voters = store.TieCasting, []store.ID{r.Member, r.third} })
			storetest.Must(r.CastBallot(r.Member, id, approving(r.a)))(r.t)
			storetest.Must(r.CastBallot(r.third, id, approving(r.b)))(r.t)
			return r.finish(id, r.b).ID
		}, "left-out casting-vote", []string{"Chair, who was not a voter"}},
		"a casting vote after a recusal": {func(r *boardroom) store.ID {
			id := r.openWith(casting)
			r.cast(id, abstaining)
			r.cast(id, recusing, approving(r.a), approving(r.b))
			r.cast(id, abstaining)
			return r.finish(id, r.b).ID
		}, "recusal-withdrawn casting-vote", []string{"Chair, who had recused themselves and then withdrawn"}},
		"a casting vote by proxy": {func(r *boardroom) store.ID {
			id := r.openWith(casting)
			r.cast(id, recusing, approving(r.a), approving(r.b))
			storetest.Must(r.CloseVote(r.Chair, id))(r.t)
			r.seat("Third", store.Chair)
			return storetest.Must(r.SealDecision(r.third, id, outcome(r.b)))(r.t).ID
		}, "casting-vote", []string{"Third, who became a chair only after"}},
	})
}

func warnings(t *testing.T, err error) []store.Note {
	t.Helper()
	warning, ok := errors.AsType[*store.Irregular](err)
	if !ok || !errors.Is(err, store.ErrInvalid) {
		t.Fatalf("got %v, want a warning", err)
	}
	return warning.Notes
}

func TestMotive_AWarningDoesNothingAndAReasonIsNoted(t *testing.T) {
	r := newBoardroom(t)
	ask := store.Motive{Ask: true, Why: " "}
	n := r.terms()
	n.Voters = []store.ID{r.Chair, r.Member}
	size := func() int64 { return storetest.Must(r.Checkpoint(r.Chair, r.Committee))(t).Size }
	was := size()
	wantNotes(t, warnings(t, errorOf(r.OpenDecision(r.Chair, r.Committee, n, ask))), "left-out")
	wantNotes(t, warnings(t, errorOf(r.SetDisabled(r.Admin, r.Member, true, ask))), "voter-removed")
	_, _, err := r.NewResetLink(r.Admin, r.Member, ask)
	wantNotes(t, warnings(t, err), "password-reset")
	if size() != was {
		t.Error("a warning changed the log")
	}
	id := storetest.Must(r.OpenDecision(r.Chair, r.Committee, n, store.Motive{Ask: true, Why: "Third is at sea."}))(t).ID
	wantNotes(t, warnings(t, r.RemoveMember(r.Chair, r.Committee, "Member", ask)), "voter-removed")
	r.must(r.SetMember(r.Chair, r.Committee, "Third", store.Observer, ask)) // no voter, so nothing to ask
	storetest.Must(r.CastBallot(r.Member, id, recusing, ask))(t)
	wantNotes(t, warnings(t, errorOf(r.CastBallot(r.Member, id, abstaining, ask))), "recusal-withdrawn")
	wantNotes(t, r.notes(id), "left-out", "Third is at sea.")
}

// Whether the absentee could still change the result depends on the ballots, so
// a chair who is only warned when that is so would learn something of them.
func TestMotive_AWarningTellsNothingOfHiddenBallots(t *testing.T) {
	var told [][]string
	for _, second := range []func(*boardroom) store.Ballot{
		func(r *boardroom) store.Ballot { return approving(r.a) },
		func(r *boardroom) store.Ballot { return approving(r.b) },
		func(*boardroom) store.Ballot { return abstaining },
	} {
		r := newBoardroom(t)
		id := r.openWith(func(n *store.NewDecision) { n.Hidden = true })
		r.cast(id, approving(r.a), recusing)
		r.cast(id, approving(r.a), second(r))
		var texts []string
		for _, n := range append(r.notes(id), warnings(t, errorOf(r.CloseVote(r.Chair, id, store.Motive{Ask: true})))...) {
			texts = append(texts, n.Text)
		}
		summary := storetest.Must(store.Verify(t.Context(), r.decisionBundle(id), store.VerifyOptions{}))(t).Summary
		told = append(told, append(texts, summary.Decided, summary.Votes))
	}
	if len(told[0]) != 4 || !slices.Equal(told[0], told[1]) || !slices.Equal(told[0], told[2]) {
		t.Errorf("the chair is told %q", told)
	}
}
