package handlers_test

import (
	"bytes"
	"fmt"
	"net/http"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"paretorace/engine"
	"paretorace/store"
	"paretorace/store/storetest"
)

func TestTimeline_Filters(t *testing.T) {
	m := newMeeting(t)
	m.Advance(48 * time.Hour)
	m.chair.API("PUT", "/committees/"+m.Committee+"/members/Member", `{"role": "chair"}`).Want(http.StatusOK)
	for i := range 100 {
		storetest.Must(m.AddComment(m.Chair, m.low, fmt.Sprintf("Remark %d.", i)))(t)
	}
	const promoted = "Chair</strong> changed the role of Member from member to chair"
	m.timeline("").Has("Remark 99.", "Remark 0.", "before=12").Lacks(promoted)
	m.timeline("before=12").Has(promoted, "created the committee").Lacks("Remark", "Older entries")
	m.timeline("topic=member").Has(promoted).Lacks("Remark")
	m.timeline("actor="+m.Member+"&subject="+m.top).Has("saved the candidate “Top”", "Only this candidate").Lacks("“Low”")
	m.timeline("until=2026-03-03").Has("saved the candidate “Top”").Lacks(promoted)
	m.timeline("until=2026-03-01").Has("Nothing matches")
	for _, bad := range []string{"until=March", "before=-1", "topic=gossip"} {
		m.timeline(bad).Want(http.StatusBadRequest)
	}
}

func TestStory_FollowsBranchesVersionsAndDays(t *testing.T) {
	m := newMeeting(t)
	m.Advance(24 * time.Hour)
	branch := m.chair.API("POST", "/races/"+m.race+"/branches", `{"name": "Second look", "leg": 2, "fraction": 0.5}`).ID()
	m.chair.API("POST", "/races/"+branch+"/moves", `{"moves": "fix Return; turn Yield; step 3"}`).Want(http.StatusOK)
	m.Advance(24 * time.Hour)
	// The new version lists its goals in another order, and adds one.
	p := storetest.ThreeFunds()
	p.Goals = []engine.Goal{p.Goals[2], p.Goals[1], {Name: "Carbon", Type: engine.AtMost, Flexible: true, Coefficients: []float64{20, 90, 50}}, p.Goals[0]}
	next := store.NewVersion{Content: storetest.Must(store.EncodeProblem(t.Context(), p))(t), Note: "Now with carbon.", Repair: "No correlation moved by more than 0.02."}
	next.Sources = []store.SourceFile{{Name: "prices.csv", Blob: store.NewBlob([]byte("abc"))}}
	next.Choices = []byte(`{"summary": "Monthly prices from 2016 to 2025.", "roles": ["market"]}`)
	storetest.Must(m.AddVersion(m.Member, m.problem, 1, next))(t)
	carried := m.chair.API("POST", "/races/"+branch+"/carry", "").ID()
	path := "/solutions/" + saveAfter(m.chair, carried, "relax Return; turn Return; drive", "Final")

	// The least variance has 91.10% in bonds, 1.25% in stocks and 7.66% in property.
	m.observer.Get(path+"/story").Want(http.StatusOK).Lacks("NaN").Has(
		"Member and Chair reached it in 3 races, between 2 Mar 2026 and 4 Mar 2026",
		"began at a trial point with Yield 2.9%, Return 3.3%", "ended with Yield 1.5%, Return 8.0%",
		"not a change from today",
		"Member started at the least Volatility", "only as far as the branch", "Chair held Return at", "carried the race to the new data",
		"Three funds, version 1", "Now with carbon.", "No correlation moved by more than 0.02.",
		"prices.csv", "ba7816bf8f01cfea", "Monthly prices from 2016 to 2025.", // the SHA-256 of "abc" is in FIPS 180
	)
	m.observer.Partial().Get(path+"/verification").Has("The record holds", "in 3 races").Lacks("<html")
}

func TestStory_SaysWhenTheRaceChangedALimit(t *testing.T) {
	m := newMeeting(t)
	m.top = saveAfter(m.member, m.race, "level Budget=1.2", "Geared")
	decision := m.open(`"method": "approval", "tie": "keep", "quorum": 1`)
	m.member.Post(decision+"/ballot", "stance", "vote", "approve", m.top, "reason", "Borrow.").Follow()
	m.seal(decision).Follow().Has("Breaks 1 limit")
	m.observer.Get(decision+"/minutes").Has("were changed on the way", "set the level of Budget to 1.2")
	m.observer.Get(decision+"/verification").Has("“Low” is efficient. ", "“Geared” is efficient under limits", "“Geared” breaks 1 limit")
}

func TestVerifyButton_ReportsAnAlteredRecord(t *testing.T) {
	m := newMeeting(t)
	var sound bytes.Buffer
	if err := m.Snapshot(&sound); err != nil {
		t.Fatal(err)
	}
	m.overwriteDatabase(bytes.ReplaceAll(sound.Bytes(), []byte(`"names":["Return"]`), []byte(`"names":["Ryturn"]`)))
	m.observer.Get("/solutions/"+m.top+"/verification").Want(http.StatusOK).Has("The check failed", "leg 3 of race").Lacks("record holds")
	m.observer.Get("/solutions/" + m.top + "/story").Want(http.StatusConflict).Has("disagrees with the committee")
	m.observer.API("GET", "/solutions/"+m.top+"/bundle", "").Want(http.StatusConflict)
	m.overwriteDatabase(sound.Bytes())
}

func TestFullDisk_LeavesTheRaceWhereItWas(t *testing.T) {
	m := newMeeting(t)
	twin := m.member.API("POST", "/problems/"+m.problem+"/races", `{}`).ID()
	saveAfter(m.member, twin, "step 5", "Low")
	saveAfter(m.member, twin, "turn Return; drive", "Top")
	race := "/races/" + m.race
	var before, after struct {
		Revision int
		Point    struct{ X []float64 }
	}
	m.member.API("GET", race, "").Decode(&before)
	logged := m.timeline("").Body

	m.FailWrites(true)
	m.member.API("POST", race+"/moves", `{"moves": "fix Return; turn Volatility; step 4"}`).Want(http.StatusInsufficientStorage).Has("could not save")
	m.member.API("POST", race+"/solutions", `{"name": "Lost"}`).Want(http.StatusInsufficientStorage)
	m.member.API("GET", race, "").Decode(&after)
	if after.Revision != before.Revision || !floats.EqualApprox(after.Point.X, before.Point.X, 1e-12) || m.timeline("").Body != logged {
		t.Errorf("failed writes changed the log, or the race from %v to %v", before, after)
	}
	m.FailWrites(false)

	goOn := func(race store.ID) []float64 {
		id := saveAfter(m.member, race, "turn Yield; step 6", "After")
		m.observer.Get("/solutions/" + id + "/verification").Has("The record holds")
		return storetest.Must(m.Solution(m.Member, id))(t).Point.X
	}
	if got, want := goOn(m.race), goOn(twin); !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("the race went on to %v, and its untroubled twin to %v", got, want)
	}
}
