package handlers_test

import (
	"bytes"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"
	"gonum.org/v1/gonum/floats"

	"paretorace/engine"
	"paretorace/engine/analysis"
	"paretorace/store"
	"paretorace/store/storetest"
)

const (
	byApproval = `"method": "approval", "tie": "keep"`
	warned     = "may be noted as irregular"
)

// approve has the chair and the member vote for one option.
func (m *meeting) approve(decision string, option store.ID) {
	for _, voter := range []store.ID{m.Chair, m.Member} {
		m.As(voter).Post(decision+"/ballot", "stance", "vote", "approve", option, "reason", "It suits us.", "why", "").Location()
	}
}

// wantNoted checks that a sealed decision's page, minutes, pack and check all say something.
func (m *meeting) wantNoted(decision string, words ...string) {
	m.t.Helper()
	for _, page := range []string{"", "/minutes", "/pack", "/verification"} {
		m.observer.Get(decision + page).Want(http.StatusOK).Has("irregular").Has(words...)
	}
}

func TestDecisionPages_ARegularDecisionIsNeverWarnedOfOrNoted(t *testing.T) {
	m := newMeeting(t)
	for method, ballot := range map[string][]string{"approval": {"approve", m.top}, "ranking": {"rank-" + m.top, "1"}} {
		decision := m.chair.Post("/committees/"+m.Committee+"/decisions", "title", "Policy", "candidates", m.low, "candidates", m.top,
			"voters", m.Chair, "voters", m.Member, "quorum", "2", "method", method, "tie", "keep", "hidden", "on", "why", "").Location()
		for _, voter := range []store.ID{m.Chair, m.Member} {
			m.As(voter).Post(decision+"/ballot", append(ballot, "stance", "vote", "reason", "Growth.", "why", "")...).Location()
		}
		m.chair.Post(decision + "/close?why=").Location()
		m.chair.Post(decision+"/seal", "reasons", "So voted.", "review", "2027-03-01", "why", "").Follow().Lacks("irregular")
		m.observer.Get(decision + "/minutes").Has("Irregularities</dt><dd>None.").Lacks(`id="notes"`)
		m.observer.API("GET", decision+"/verification", "").Has(`"irregular":[]`)
	}
}

func TestDecisionPages_WarnAndAskWhyBeforeAnIrregularAct(t *testing.T) {
	m := newMeeting(t)
	third := storetest.Must(m.CreateUser("Third", false))(t).ID
	members := "/committees/" + m.Committee + "/members"
	for _, name := range []string{"Third", "Outsider", "Admin"} {
		m.chair.Post(members, "name", name, "role", "member", "why", "").Location()
	}
	p := storetest.ThreeFunds()
	p.Variables[1].Max = 0.7
	storetest.Must(m.AddVersion(m.Member, m.problem, 1, store.NewVersion{Content: storetest.Must(store.EncodeProblem(t.Context(), p))(t)}))(t)
	// twice sends a form without a reason, and then with one.
	twice := func(path, warning, why string, pairs ...string) string {
		t.Helper()
		logged := m.timeline("").Body
		m.chair.Post(path, append(pairs, "why", " ")...).Want(http.StatusUnprocessableEntity).Has(warned, warning, "Why are you doing this?")
		if m.timeline("").Body != logged {
			t.Errorf("%s did something, although it only warned", path)
		}
		return m.chair.Post(path, append(pairs, "why", why)...).Location()
	}
	decision := twice("/committees/"+m.Committee+"/decisions", "leaving out Admin", "Admin is <i>abroad</i>.",
		"title", "Policy", "candidates", m.low, "candidates", m.top, "version", "2", "quorum", "2", "method", "approval", "tie", "keep",
		"voters", m.Chair, "voters", m.Member, "voters", third, "voters", m.Outsider)
	twice(members, "Chair made Third an observer", "Third has resigned.", "name", "Third", "role", "observer")
	m.chair.Post(decision+"/ballot", "stance", "recuse", "why", "").Location()
	twice(decision+"/ballot", "withdrew the recusal", "I have sold my shares.", "stance", "abstain")
	m.member.Post(decision+"/ballot", "stance", "vote", "approve", m.top, "reason", "Growth.").Location()
	twice(decision+"/close", "before Outsider had answered", "The market will not wait.")
	twice(decision+"/seal", "Stocks ≤ 70% (it has 100%)", "The cap is under review.", "reasons", "So voted.", "review", "2027-03-01")

	m.wantNoted(decision, "Admin is <i>abroad</i>.", "Third has resigned.", "I have sold my shares.", "The market will not wait.",
		"Only 2 of 4 voters", "“Top”, breaks 1 limit of version 2", "The cap is under review.")
	minutes := m.observer.Get(decision + "/minutes").Has("The outcome breaks:")
	if strings.Contains(minutes.Body, "<i>") {
		t.Error("a reason became markup")
	}
	m.timeline("").Has("Third has resigned.")
}

func TestDecisionAPI_NeverStopsToAskAndLeavesItsNote(t *testing.T) {
	m := newMeeting(t)
	decision := m.open(byApproval + `, "quorum": 1`)
	m.chair.API("PUT", decision+"/ballot", `{"stance": "vote", "approve": ["`+m.top+`"], "reason": "Mine."}`).Want(http.StatusOK)
	m.chair.API("DELETE", "/committees/"+m.Committee+"/members/Member?why=Gone+quiet.", "").Want(http.StatusNoContent)
	m.chair.API("POST", decision+"/close", "").Want(http.StatusOK)
	m.chair.API("POST", decision+"/seal", `{"reasons": "So voted.", "review": "2027-03-01"}`).Want(http.StatusOK)
	var found struct {
		Verified  bool
		Irregular []store.Note
		Notes     []string
	}
	m.observer.API("GET", decision+"/verification", "").Decode(&found)
	if n := found.Irregular; !found.Verified || len(n) != 2 || n[0].Kind != store.NoteVoterRemoved || n[0].Reason != "Gone quiet." ||
		n[1].Kind != store.NoteMinority || !slices.Contains(found.Notes, n[0].Text) {
		t.Errorf("the check found %+v", found)
	}
}

func TestAdmin_IsAskedWhyAndToldNothingOfAVote(t *testing.T) {
	m := newMeeting(t)
	admin, account := m.As(m.Admin), "/admin/users/"+m.Member
	before := admin.Post(account+"/reset?why=").Want(http.StatusUnprocessableEntity).Has(warned, "could have acted").Body
	decision := m.open(byApproval)
	if admin.Post(account+"/reset?why=").Body != before {
		t.Error("the warning tells an administrator that a vote is open")
	}
	admin.Post(account+"/reset", "why", "They rang me.").Has("Send this link to Member")
	m.approve(decision, m.top)
	m.seal(decision).Follow()
	m.wantNoted(decision, "Admin made a link to reset the password of Member", "They rang me.")

	admin.Post(account + "/erase").Want(http.StatusBadRequest).Has("Disable the account")
	admin.Post(account + "/disable?why=").Want(http.StatusUnprocessableEntity).Has("took their vote away")
	admin.Post(account+"/disable", "why", "Retired.").Follow().Has("keep the name as it was")
	admin.Post(account + "/erase?why=").Follow().Has("no longer has an account").Lacks(account)
	m.timeline("").Has("erased the account of Member, whose name stays on this record")
	m.observer.Get(decision + "/minutes").Has("<dt>Member</dt>")
}

func TestAccount_ChangesItsName(t *testing.T) {
	m := newMeeting(t)
	m.member.Post("/account/name", "name", "Ch\u0430ir").Want(http.StatusUnprocessableEntity).Has("looks too much like", "Ch\u0430ir")
	m.member.Post("/account/name", "name", "New Name").Follow().Has("You now sign in as New Name", "keeps your name as it was")
	m.timeline("").Has("Member</strong> changed their name from Member to New Name", "Member</strong> saved the candidate")
	m.observer.Get("/solutions/" + saveAfter(m.member, m.race, "turn Yield; step 3", "Later") + "/verification").Has("The record holds")
}

func TestPages_TellApartNamesThatLookAlike(t *testing.T) {
	const double = "M\u0435mber"
	m := newMeeting(t)
	m.Stop()
	m.Tamper(func(tx *bolt.Tx) error { // as the first release allowed
		users := tx.Bucket([]byte("users"))
		record := bytes.Replace(users.Get([]byte(m.Outsider)), []byte("Outsider"), []byte(double), 1)
		if err := tx.Bucket([]byte("userNames")).Put([]byte(store.FoldName(double)), []byte(m.Outsider)); err != nil {
			return err
		}
		return users.Put([]byte(m.Outsider), record)
	})
	m.Restart()
	members := "/committees/" + m.Committee + "/members"
	m.chair.Post(members, "name", double, "role", "member").Location()
	first, second := store.Person{ID: m.Member, Name: "Member"}.Tagged(), store.Person{ID: m.Outsider, Name: double}.Tagged()
	decision := m.open(byApproval)
	m.chair.Get(members).Has(first, second, `name="name" value="`+double+`"`, ">Members<")
	m.timeline("").Has("added "+second+" as a member", first+"</strong> saved the candidate")
	m.observer.Get(decision).Has("look the same: "+first+" and "+second, "<span>"+second+"</span>").Lacks(") (account")
	m.observer.Get("/solutions/" + m.top).Has(first)
	m.observer.Get("/races/" + m.race).Has(first)
	m.As(m.Admin).Get("/admin").Has(first, second)
}

func TestDecision_KeepsEachCandidatesLetterAndTheFiguresOfItsDay(t *testing.T) {
	m := newMeeting(t)
	plan := func(target float64) {
		settings := analysis.Settings{Plan: &engine.Plan{Target: &target}}
		storetest.Must(m.SetFundSettings(m.Member, m.problem, store.AnyRevision, settings))(t)
	}
	plan(0.0431)
	body := `{"title": "Policy", "candidates": ["` + m.top + `"], ` + byApproval + `}`
	decision := "/decisions/" + m.chair.API("POST", "/committees/"+m.Committee+"/decisions", body).ID()
	plan(0.0567)
	const second = `cand-1">B</span>` // it is the first on the ballot, but was saved second
	m.member.Get(decision).Has(second+"<span>Top</span>", "4.31%").Lacks(`cand-0">`, "5.67%")
	m.approve(decision, m.top)
	m.seal(decision).Follow().Has(second)
	m.observer.Get(decision+"/minutes").Lacks(`cand-0">`, "5.67%").Has(second, "The target is 4.31% a year",
		`Bonds</th><td class="num">50.00%</td><td class="num"><strong>0.00%</strong></td><td class="num">−50.00`)

	file := []byte(m.observer.API("GET", decision+"/bundle", "").Body)
	slate := storetest.Must(store.Verify(t.Context(), file, store.VerifyOptions{}))(t).Slate
	if top := slate.Options[0]; *slate.Fund.Plan.Target != 0.0431 || !top.Adopted || len(slate.Options) != 2 {
		t.Errorf("the bundle has the plan %+v and the options %+v", slate.Fund.Plan, slate.Options)
	}
}

func TestCommitteePage_SaysWhatThePolicyIsAndWhatWaits(t *testing.T) {
	m := newMeeting(t)
	first := "/committees/" + m.Committee
	decision := m.open(byApproval)
	m.member.Get(first).Has("Waiting for you", "Your vote is needed", "No portfolio has been adopted yet")
	m.observer.Get(first).Has("Nothing is waiting for you", "0 of 2 voters answered")
	m.member.Post(decision + "/current").Want(http.StatusConflict).Has("did not adopt")
	m.approve(decision, m.top)
	const offer = "Make it the current portfolio"
	m.seal(decision).Follow().Has(offer)
	m.member.Get(first).Has("The policy now", ">Top</a>", "Review by 1 Mar 2027", "Nothing is waiting for you", offer)
	m.observer.Get(first).Lacks(offer)

	m.member.Post(decision + "/current").Follow().Has("The current portfolio is now “Top”")
	var saved struct{ Current []float64 }
	m.observer.API("GET", "/problems/"+m.problem+"/versions/2/file", "").Decode(&saved)
	if !floats.EqualApprox(saved.Current, []float64{0, 1, 0}, 1e-9) {
		t.Errorf("version 2 holds %v, want all stocks", saved.Current)
	}
	m.member.API("POST", decision+"/current", "").Want(http.StatusConflict).Has("already")
	m.member.Get(decision).Lacks(offer, "irregular")

	// A vote that changes nothing leaves the policy as it is.
	keep := m.open(byApproval + `, "version": 2`)
	m.approve(keep, store.KeepID)
	m.seal(keep).Follow()
	m.Advance(365 * 24 * time.Hour)
	m.As(m.Chair).Get(first).Has(">Top</a>", "Review due since 1 Mar 2027", "Review is due").Lacks(offer)
}
