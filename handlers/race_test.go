package handlers_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"reflect"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"paretorace/engine"
	"paretorace/engine/samples"
	"paretorace/handlers/handlertest"
	"paretorace/handlers/internal/live"
	"paretorace/store"
	"paretorace/store/storetest"
)

// track is a workbench with one race on it, which Member drives.
type track struct {
	*handlertest.App
	storetest.Team
	t       testing.TB
	problem store.ID
	race    store.ID
	driver  *handlertest.Client
}

// raceState is the API's answer about a race.
type raceState struct {
	ID       string
	Version  int
	Revision int
	Origin   store.RaceOrigin
	Point    struct {
		Move           int
		Status, Reason string
		Risk           float64
		Goals          map[string]float64
		X              []float64
	}
}

func newTrack(t testing.TB, p *engine.Problem) *track {
	t.Helper()
	app := handlertest.New(t)
	k := &track{App: app, Team: app.Team(), t: t}
	k.problem, k.driver = app.AddProblem(k.Member, k.Committee, p).ID, app.As(k.Member)
	k.race = k.start()
	return k
}

func (k *track) start() store.ID {
	return k.driver.API("POST", "/problems/"+k.problem+"/races", `{}`).Want(http.StatusCreated).ID()
}

func (k *track) url(part string) string { return "/races/" + k.race + part }

func (k *track) send(moves string) *handlertest.Response {
	k.t.Helper()
	return k.driver.API("POST", k.url("/moves"), fmt.Sprintf(`{"moves": %q}`, moves))
}

func (k *track) drive(moves string) (state raceState) {
	k.t.Helper()
	k.send(moves).Want(http.StatusOK).Decode(&state)
	return state
}

func (k *track) stateOf(race store.ID) (state raceState) {
	k.t.Helper()
	k.driver.API("GET", "/races/"+race, "").Want(http.StatusOK).Decode(&state)
	return state
}

func (k *track) state() raceState { return k.stateOf(k.race) }

// summaries tells the race's legs, oldest first.
func (k *track) summaries() (told []string) {
	var answer struct{ Legs []struct{ Summary string } }
	k.driver.API("GET", k.url("/legs"), "").Want(http.StatusOK).Decode(&answer)
	for _, leg := range answer.Legs {
		told = append([]string{leg.Summary}, told...)
	}
	return told
}

func (k *track) wantAt(got raceState, want []float64) {
	k.t.Helper()
	if !floats.EqualApprox(got.Point.X, want, 1e-9) {
		k.t.Fatalf("the race is at %v, want %v", got.Point.X, want)
	}
}

// wantStill checks that the race is where it was, with no move counted.
func (k *track) wantStill(before raceState) {
	k.t.Helper()
	now := k.state()
	if k.wantAt(now, before.Point.X); now.Revision != before.Revision {
		k.t.Fatalf("the revision went from %d to %d", before.Revision, now.Revision)
	}
}

// unbroken returns where moves lead in the engine alone.
func unbroken(t testing.TB, p *engine.Problem, moves string) []float64 {
	t.Helper()
	m := storetest.Must(engine.Prepare(t.Context(), p))(t)
	r := storetest.Must(m.Start(t.Context(), engine.Guided))(t)
	for _, move := range storetest.Must(m.ParseMoves(moves))(t) {
		if err := r.Do(t.Context(), move, nil); err != nil {
			t.Fatal(err)
		}
	}
	return r.Point().X
}

func addRaceVersion(t testing.TB, app *handlertest.App, user, problem store.ID, p *engine.Problem) {
	t.Helper()
	latest := storetest.Must(app.Problem(user, problem))(t).Latest
	storetest.Must(app.AddVersion(user, problem, latest, store.NewVersion{Content: storetest.Must(store.EncodeProblem(t.Context(), p))(t)}))(t)
}

func TestRace_ResumesAsIfUnbroken(t *testing.T) {
	k := newTrack(t, samples.Endowment())
	parts := []string{"forward; step 4", "fix Volatility; turn Yield", "step 2; turn Carbon; step 3; undo; undo", "reverse; step 9", "undo", "level Bonds=40%; step 2"}
	for i, part := range parts {
		k.wantAt(k.drive(part), unbroken(t, samples.Endowment(), strings.Join(parts[:i+1], ";")))
		k.Restart()
	}
	if got := k.state().Point.Move; got != 14 {
		t.Errorf("the point follows %d moves, want 14", got)
	}
}

func TestRace_ARefusedListMovesNothing(t *testing.T) {
	k := newTrack(t, samples.Endowment())
	before := k.drive("step 5")
	k.send("turn Yield; step 5; level Growth assets=200%").Want(http.StatusUnprocessableEntity).Has("move 3", "Growth assets")
	k.send("step; turn Yeild").Want(http.StatusBadRequest).Has("Yeild")
	k.send(" ").Want(http.StatusBadRequest)
	k.send(strings.Repeat("fix Yield; relax Yield;", store.MaxLegsAtOnce)).Want(http.StatusBadRequest).Has("several parts")
	k.wantStill(before)
	k.wantAt(k.drive("step"), unbroken(t, samples.Endowment(), "step 6"))
}

func TestRace_AFailedWriteLeavesItWhereItWas(t *testing.T) {
	k := newTrack(t, samples.Endowment())
	before := k.drive("step 5")
	k.FailWrites(true)
	k.send("turn Yield; step 5").Want(http.StatusInsufficientStorage)
	k.driver.Partial().Post(k.url("/moves"), "move", "step").Want(http.StatusInsufficientStorage)
	k.driver.Post(k.url("/wheel"), "driver", "Chair").Want(http.StatusInsufficientStorage)
	k.FailWrites(false)
	k.wantStill(before)
	k.wantAt(k.drive("step"), unbroken(t, samples.Endowment(), "step 6"))
	if told := k.summaries(); len(told) != 1 {
		t.Errorf("the history is %q, want one leg", told)
	}
}

func TestRace_ARepeatedRequestMovesOnce(t *testing.T) {
	k := newTrack(t, samples.Endowment())
	k.driver.Header.Set("Idempotency-Key", "first")
	once := k.drive("step 3")
	k.Restart()
	k.drive("step 3")
	k.send("step 4").Want(http.StatusBadRequest).Has("Idempotency-Key")
	k.driver.Header.Del("Idempotency-Key")
	k.driver.API("POST", k.url("/moves"), `{"moves": "step", "revision": 0}`).Want(http.StatusConflict)
	k.wantStill(once)

	var tabs sync.WaitGroup
	var made atomic.Int32
	for range 8 {
		tab := k.As(k.Member).Partial()
		tabs.Go(func() {
			if tab.Post(k.url("/moves"), "move", "step", "revision", "1").Status == http.StatusOK {
				made.Add(1)
			}
		})
	}
	if tabs.Wait(); made.Load() != 1 {
		t.Errorf("%d tabs made the same step", made.Load())
	}
	k.wantAt(k.state(), unbroken(t, samples.Endowment(), "step 4"))
}

func TestRace_AnEndlessListStallsNobodyAndEndsWhenItsSenderLeaves(t *testing.T) {
	k := newTrack(t, samples.Endowment())
	other, before := k.start(), k.drive("brake; brake; brake; brake; step")
	endless := strings.Repeat("step 100000; reverse; step 100000; forward;", store.MaxLegsAtOnce/4)
	ctx, leave := context.WithCancel(t.Context())
	defer leave()
	request := storetest.Must(http.NewRequestWithContext(ctx, http.MethodPost, k.URL+"/api/v1"+k.url("/moves"), strings.NewReader(`{"moves": "`+endless+`"}`)))(t)
	request.Header.Set("Authorization", "Bearer "+k.driver.Token)
	ended := make(chan error, 1)
	go func() {
		answer, err := http.DefaultClient.Do(request)
		if err == nil {
			err = errors.Join(errors.New(answer.Status), answer.Body.Close())
		}
		ended <- err
	}()
	for !k.Server.RaceIsBusy(k.race) && len(ended) == 0 {
		runtime.Gosched()
	}
	k.driver.API("POST", "/races/"+other+"/moves", `{"moves": "step"}`).Want(http.StatusOK)
	k.As(k.Outsider).API("GET", k.url(""), "").Want(http.StatusNotFound)
	leave()
	if err := <-ended; !errors.Is(err, context.Canceled) {
		t.Fatalf("the list ended with %v before its sender left", err)
	}
	k.wantStill(before)
}

func TestRace_IdleOnesLeaveMemory(t *testing.T) {
	k := newTrack(t, samples.Endowment())
	before := k.drive("step 5")
	k.driver.API("GET", "/races/none", "").Want(http.StatusNotFound)
	_, one := k.Server.RunningRaces()
	k.start()
	if races, two := k.Server.RunningRaces(); races != 2 || two <= one || two >= 2*one {
		t.Errorf("%d races take %d bytes where one took %d; two should share their problem", races, two, one)
	}
	time.Sleep(live.DrivenTime)
	k.Server.CapRaces(one)
	k.start()
	k.Server.SweepRaces(9 * time.Minute)
	if races, _ := k.Server.RunningRaces(); races != 1 {
		t.Errorf("%d races are kept under a cap for one", races)
	}
	k.Server.SweepRaces(10 * time.Minute)
	if races, bytes := k.Server.RunningRaces(); races != 0 || bytes != 0 {
		t.Errorf("%d races and %d bytes outlast the idle time", races, bytes)
	}
	k.wantStill(before)
}

func TestRace_BranchesFromAnOpenLegWithoutDisturbingItsDriver(t *testing.T) {
	k := newTrack(t, samples.Endowment())
	before := k.drive("step 10")
	var branch raceState
	chair := k.As(k.Chair)
	chair.API("POST", k.url("/branches"), `{}`).Want(http.StatusCreated).Decode(&branch)
	k.wantAt(branch, before.Point.X)
	if want := (store.RaceOrigin{Kind: store.OriginBranch, Race: k.race, Fraction: 1}); branch.Origin != want {
		t.Errorf("the origin is %+v, want %+v", branch.Origin, want)
	}
	for _, body := range []string{`{"leg": 7}`, `{"leg": -1}`, `{"fraction": 1.5}`} {
		chair.API("POST", k.url("/branches"), body).Want(http.StatusBadRequest)
	}
	k.driver.Partial().Post(k.url("/moves"), "move", "step", "revision", fmt.Sprint(before.Revision)).Want(http.StatusOK)
	k.wantAt(k.state(), unbroken(t, samples.Endowment(), "step 11"))
	// Half of the leg that has grown since is no longer the point that was seen.
	chair.API("POST", k.url("/branches"), `{"leg": 1, "fraction": 0.5, "revision": 1}`).Want(http.StatusConflict)
	chair.API("POST", k.url("/branches"), `{"leg": 0, "fraction": 0.5, "revision": 1}`).Want(http.StatusCreated)
}

func TestRace_IsCarriedToTheNearestPointOfANewerVersion(t *testing.T) {
	k := newTrack(t, storetest.ThreeFunds())
	before := k.drive("step 20; turn Yield; step 10")
	k.driver.API("POST", k.url("/carry"), "").Want(http.StatusBadRequest).Has("latest version")

	// The same frontier under other names and in another order has the same point.
	next := storetest.ThreeFunds()
	next.Risk.Name, next.Goals[0], next.Goals[1] = "Swing", next.Goals[1], next.Goals[0]
	addRaceVersion(t, k.App, k.Member, k.problem, next)
	k.driver.Get(k.url("")).Has("Carry to version 2")
	var carried raceState
	k.As(k.Chair).API("POST", k.url("/carry"), "").Want(http.StatusCreated).Decode(&carried)
	if carried.Version != 2 || carried.Origin.Kind != store.OriginCarried || !floats.EqualApprox(carried.Point.X, before.Point.X, 1e-6) {
		t.Errorf("carried to %+v, want version 2 at %v", carried, before.Point.X)
	}
	if now := k.state(); now.Version != 1 || !reflect.DeepEqual(now.Point, before.Point) {
		t.Errorf("the old race changed to %+v", now)
	}
}

// BenchmarkResume loads a race that is not in memory, after few and after many moves.
func BenchmarkResume(b *testing.B) {
	k := newTrack(b, samples.Endowment())
	const ten = "turn Return; step 2; step; turn Yield; step 2; step; turn Carbon; step 2; turn Volatility; step;"
	short := k.race
	k.drive(ten)
	k.race = k.start()
	for range 10 {
		k.drive(strings.Repeat(ten, 100))
	}
	var spent [2]time.Duration
	for b.Loop() {
		for i, race := range []store.ID{short, k.race} {
			k.Server.SweepRaces(time.Hour)
			began := time.Now()
			k.driver.API("GET", "/races/"+race, "").Want(http.StatusOK)
			spent[i] += time.Since(began)
		}
	}
	b.ReportMetric(float64(spent[0].Microseconds())/float64(b.N), "µs-after-10")
	b.ReportMetric(float64(spent[1].Microseconds())/float64(b.N), "µs-after-10000")
	b.ReportMetric(float64(spent[1])/float64(spent[0]), "ratio")
}
