package handlers_test

import (
	"fmt"
	"html"
	"math"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"paretorace/engine"
	"paretorace/handlers/handlertest"
	"paretorace/store"
	"paretorace/store/storetest"
)

// fourFunds has uncorrelated assets, so that its figures can be worked out on paper:
//
//	           Bonds Stocks Property Gold  Return Yield Variance
//	current      50%    30%      20%         4.9%  2.6%   0.007
//	sixtyForty   60%    40%                  5.0%  2.2%   0.01
//	golden       30%    30%           40%    3.7%  1.2%   0.0189   worse than current in all
//	bold         20%    80%                  7.0%  1.4%   0.026    breaks both limits
//	atTheCap     40%    60%                  6.0%  1.8%   0.016
func fourFunds() *engine.Problem {
	return &engine.Problem{
		Name:      "Four funds",
		Variables: []engine.Variable{{Name: "Bonds", Max: 1}, {Name: "Stocks", Max: 0.6}, {Name: "Property", Max: 1}, {Name: "Gold", Max: 1}},
		Current:   []float64{0.5, 0.3, 0.2, 0},
		Risk:      &engine.Risk{Name: "Volatility", Volatility: true, Matrix: [][]float64{{0.01}, {0, 0.04}, {0, 0, 0.0225}, {0, 0, 0, 0.09}}},
		Goals: []engine.Goal{
			{Name: "Return", Type: engine.AtLeast, Flexible: true, Unit: "%", Coefficients: []float64{0.03, 0.08, 0.05, 0.01}},
			{Name: "Yield", Type: engine.AtLeast, Flexible: true, Unit: "%", Coefficients: []float64{0.03, 0.01, 0.04, 0}},
			{Name: "Budget", Type: engine.Exactly, Level: new(1.0), Unit: "%", Coefficients: []float64{1, 1, 1, 1}},
			{Name: "Growth", Type: engine.AtMost, Level: new(0.7), Unit: "%", Coefficients: []float64{0, 1, 1, 0}},
		},
	}
}

const (
	sixtyForty = `{"Bonds": 0.6, "Stocks": 0.4}`
	golden     = `{"Bonds": 0.3, "Stocks": 0.3, "Gold": 0.4}`
	bold       = `{"Bonds": 0.2, "Stocks": 0.8}`
	atTheCap   = `{"Bonds": 0.4, "Stocks": 0.6}`
)

// desk is a member at work on one problem.
type desk struct {
	*handlertest.Client
	app     *handlertest.App
	team    storetest.Team
	problem store.ID
	path    string // of the problem
	t       testing.TB
}

func newDesk(t testing.TB, p *engine.Problem) *desk {
	t.Helper()
	app := handlertest.New(t)
	team := app.Team()
	problem := app.AddProblem(team.Member, team.Committee, p).ID
	return &desk{Client: app.As(team.Member), app: app, team: team, problem: problem, path: "/problems/" + problem, t: t}
}

func (d *desk) enter(name, holdings string) store.ID {
	d.t.Helper()
	return d.API("POST", d.path+"/solutions", fmt.Sprintf(`{"name": %q, "holdings": %s}`, name, holdings)).Want(http.StatusCreated).ID()
}

func (d *desk) race(moves string) store.ID {
	d.t.Helper()
	race := d.API("POST", d.path+"/races", `{"name": "A race"}`).ID()
	if moves != "" {
		d.API("POST", "/races/"+race+"/moves", fmt.Sprintf(`{"moves": %q}`, moves)).Want(http.StatusOK)
	}
	return race
}

func (d *desk) save(race store.ID, name string) store.ID {
	d.t.Helper()
	return d.API("POST", "/races/"+race+"/solutions", fmt.Sprintf(`{"name": %q}`, name)).Want(http.StatusCreated).ID()
}

func (d *desk) addVersion(base int, p *engine.Problem) {
	d.t.Helper()
	storetest.Must(d.app.AddVersion(d.team.Member, d.problem, base, store.NewVersion{Content: storetest.Must(store.EncodeProblem(d.t.Context(), p))(d.t)}))(d.t)
}

type deskPoint struct {
	Risk  float64
	Goals map[string]float64
	X     []float64
}

// point returns that of a race or a solution.
func (d *desk) point(path string) deskPoint {
	d.t.Helper()
	var body struct{ Point deskPoint }
	d.API("GET", path, "").Want(http.StatusOK).Decode(&body)
	return body.Point
}

var markupTag = regexp.MustCompile(`<[^>]*>`)

// asRead replaces a page by its words, so that a check can span a table's row.
func asRead(r *handlertest.Response) *handlertest.Response {
	words := *r.Want(http.StatusOK)
	words.Body = strings.Join(strings.Fields(html.UnescapeString(markupTag.ReplaceAllString(r.Body, " "))), " ")
	return &words
}

func TestSaveSolution_KeepsThePointAsShownThroughLaterMovesAndARestart(t *testing.T) {
	d := newDesk(t, fourFunds())
	race := d.race("")
	safest := d.save(race, "Safest")
	d.API("POST", "/races/"+race+"/moves", `{"moves": "step 7; turn Yield; step 3"}`).Want(http.StatusOK)
	shown := d.point("/races/" + race)
	later := d.save(race, "Later")
	d.API("POST", "/races/"+race+"/moves", `{"moves": "undo; undo; step 2"}`).Want(http.StatusOK)
	d.app.Restart()

	// Uncorrelated assets have the least risk when held in inverse proportion to their variances.
	want := []float64{36.0 / 65, 9.0 / 65, 16.0 / 65, 4.0 / 65}
	if got := d.point("/solutions/" + safest); !floats.EqualApprox(got.X, want, 1e-9) || math.Abs(got.Risk-0.18/65) > 1e-12 {
		t.Errorf("the start was saved as %v, want x = %v and risk %v", got, want, 0.18/65)
	}
	if got := d.point("/solutions/" + later); fmt.Sprint(got) != fmt.Sprint(shown) {
		t.Errorf("saved %v, but the race showed %v", got, shown)
	}
	sol := storetest.Must(d.app.Solution(d.team.Observer, later))(t)
	leg := storetest.Must(d.app.Leg(d.team.Observer, storetest.Must(d.app.Race(d.team.Observer, race))(t), sol.Leg))(t)
	if !leg.Sealed || leg.To.Point.Risk != shown.Risk {
		t.Errorf("the solution cites leg %d, sealed %v, which ends at risk %v; want a sealed one at %v", sol.Leg, leg.Sealed, leg.To.Point.Risk, shown.Risk)
	}
	// 55.38 + 13.85 + 24.62 + 6.15; each share of the least risk equals the weight.
	asRead(d.Get("/solutions/"+safest)).Has("Efficient", "Bonds 55.4% 55%", "Property 24.6% 25%", "Total 100.0% 100%", "Volatility 7.4% better than today’s 8.4%")
}

func TestSaveCandidate_ARefusalKeepsTheTypingAndSavesNothing(t *testing.T) {
	d := newDesk(t, fourFunds())
	race := d.race("step 2")
	path := "/races/" + race + "/solutions"
	before := storetest.Must(d.app.Checkpoint(d.team.Member, d.team.Committee))(t).Size

	d.Post(path, "name", "  ", "reason", "My careful words").Want(422).Has("Enter a name.", "My careful words")
	d.Post(path, "name", "Too late", "reason", "My careful words", "revision", "0").Want(422).Has("Too late", "My careful words")
	d.app.FailWrites(true)
	d.Post(path, "name", "Disk full", "reason", "My careful words").Want(422).Has("could not save", "My careful words")
	d.app.FailWrites(false)
	if after := storetest.Must(d.app.Checkpoint(d.team.Member, d.team.Committee))(t).Size; after != before {
		t.Errorf("refused saves added %d entries to the log", after-before)
	}

	if got := d.Post(path, "name", "Kept", "revision", "1").Location(); got != "/races/"+race {
		t.Errorf("a save leads to %s, want the race", got)
	}
	d.Get(d.path+"/candidates").Has("Kept").Lacks("Too late", "Disk full")
}

func TestCandidatePage_MarksBreachesAndDominance(t *testing.T) {
	d := newDesk(t, fourFunds())
	asRead(d.Get("/solutions/"+d.enter("Bold", bold))).Has(
		"Breaks 2 limits", "Stocks ≤ 60%, but it has 80%", "Growth ≤ 70%, but it has 80%", "Return 7.0% better than today’s 4.9%", "breaks the policy")
	asRead(d.Get("/solutions/" + d.enter("A hair over", `{"Bonds": 0.39999, "Stocks": 0.60001}`))).Has("Stocks ≤ 60%, but it has 60.001%")
	asRead(d.Get("/solutions/"+d.enter("Golden", golden))).Has("Can be beaten", "Another portfolio beats this one").Lacks("Breaks")
	asRead(d.Get(d.path+"/current")).Has("Current portfolio", "Return 4.9%", "Yield 2.6%", "Volatility 8.4%").Lacks("Add comment")
	asRead(d.Get(d.path+"/candidates")).Has("Golden Can be beaten", "Bold Breaks 2 limits", "3.7% 1.2% 13.7%", "4.9% 2.6% 8.4%")
}

func TestImprove_SavesTheVeryPortfolioThatWasOffered(t *testing.T) {
	d := newDesk(t, fourFunds())
	for name, holdings := range map[string]string{"Golden": golden, "Bold": bold} {
		id := d.enter(name, holdings)
		var offer struct {
			Candidates []struct{ Point, Nearest deskPoint }
		}
		d.API("GET", d.path+"/comparison?c="+id, "").Decode(&offer)
		better := d.API("POST", d.path+"/solutions/improve", `{"from": "`+id+`"}`).Want(http.StatusCreated).Has(`"dominated":false`, `"breaches":0`).ID()
		got, was := d.point("/solutions/"+better), offer.Candidates[0].Point
		if !floats.EqualApprox(got.X, offer.Candidates[0].Nearest.X, 1e-8) {
			t.Errorf("%s: saved %v, but offered %v", name, got.X, offer.Candidates[0].Nearest.X)
		}
		if got.X[1] > 0.6+1e-9 || got.X[1]+got.X[2] > 0.7+1e-9 || math.Abs(floats.Sum(got.X)-1) > 1e-9 {
			t.Errorf("%s: %v breaks a limit", name, got.X)
		}
		if name == "Golden" && !(got.Risk < was.Risk && got.Goals["Return"] > 0.037 && got.Goals["Yield"] > 0.012) {
			t.Errorf("%v does not beat %v", got, was)
		}
		d.API("POST", d.path+"/solutions/improve", `{"from": "`+better+`"}`).Want(422).Has("No portfolio was found that beats")
	}
}

func TestRaceFromCandidates_BranchesAndGoesBetween(t *testing.T) {
	d := newDesk(t, fourFunds())
	race := d.race("step 2")
	low := d.save(race, "Low")
	d.API("POST", "/races/"+race+"/moves", `{"moves": "aim Return=5.5%"}`).Want(http.StatusOK)
	high := d.save(race, "High")
	wantAt := func(race, solution string) {
		t.Helper()
		if got, want := d.point(race).X, d.point("/solutions/"+solution).X; !floats.EqualApprox(got, want, 1e-7) {
			t.Errorf("the race is at %v, want %v", got, want)
		}
	}
	wantAt(d.app.As(d.team.Chair).Post(d.path+"/candidates/race", "from", low).Location(), low)

	for moves, end := range map[string]store.ID{"drive": high, "reverse; drive": low} {
		between := d.Post(d.path+"/candidates/race", "from", low, "to", high).Location()
		if r := d.point(between).Goals["Return"]; r <= d.point("/solutions/" + low).Goals["Return"] || r >= d.point("/solutions/" + high).Goals["Return"] {
			t.Errorf("the race starts at a return of %v, which is not between its candidates", r)
		}
		d.API("POST", between+"/moves", `{"moves": "`+moves+`"}`).Want(http.StatusOK).Has("Between Low and High")
		wantAt(between, end)
	}
	d.Post(d.path+"/candidates/race", "from", low, "to", low).Want(400).Has("two different candidates")
}

func TestCandidates_CommentShortlistArchive(t *testing.T) {
	d := newDesk(t, fourFunds())
	id := d.enter("<b>Mix</b>", sixtyForty)
	path := "/solutions/" + id
	page := d.Post(path+"/comments", "comment", "<i>Too</i> little income").Follow().Has("<i>Too</i> little income", "<b>Mix</b>")
	if strings.Contains(page.Body, "<i>") || strings.Contains(page.Body, "<b>") {
		t.Error("a person's text became markup")
	}
	long := strings.Repeat("é", store.MaxTextLength+1)
	d.Post(path+"/comments", "comment", long).Want(422).Has("Shorten it to 4000", long)

	d.Post(path+"/shortlist", "on", "yes", "back", "list").Follow().Has("is on the shortlist", "Take off shortlist", "1 comment")
	d.API("GET", d.path+"/solutions?shortlisted=true", "").Has(id)
	d.Post(path+"/archive", "on", "yes").Follow().Has("Archived", "Restore")
	d.Get(d.path + "/candidates").Lacks(id)
	d.Get(d.path + "/candidates?archived=true").Has(id)
	d.app.As(d.team.Observer).Get(path).Has("little income").Lacks("Add comment", "Restore", "Race from here")
	d.API("PATCH", path, `{"archived": false, "shortlisted": true}`).Want(400)
	d.API("PATCH", path, `{"archived": false}`).Want(200).Has(`"archived":false`, `"shortlisted":false`)
}

func TestCandidateList_PagesAndSearchesWithoutLosingTicks(t *testing.T) {
	d := newDesk(t, fourFunds())
	var ids []store.ID
	for i := range 53 {
		ids = append(ids, d.enter(fmt.Sprintf("Mix %02d", i), sixtyForty))
	}
	d.Get("/committees/"+d.team.Committee+"/candidates").Has("Mix 52", "Mix 03", `name="before" value="`+ids[3]).Lacks("Mix 02")
	d.Get(d.path+"/candidates?before="+ids[3]+"&c="+ids[52]).Has("Mix 02", "Mix 00", "Also ticked", `Compare Mix 52" checked`).Lacks("Mix 03", ">Older<")
	d.Get(d.path+"/candidates?search=mIX+1").Has("Mix 10", "Mix 19").Lacks("Mix 01", "Mix 21")
}

func TestSample_HasCandidatesThatLiveUpToTheirNames(t *testing.T) {
	app := handlertest.New(t)
	owner := app.Team().Outsider
	c := app.As(owner)
	committee := c.Post("/samples").Location()
	c.Get(committee).Has("Compare the shortlist")
	asRead(c.Get(committee+"/candidates")).Has("Made up", "Current portfolio", "Growth first", "Steady income", "Lower carbon", "Plain 60/40 Can be beaten")
	solutions := storetest.Must(app.Solutions(owner, strings.TrimPrefix(committee, "/committees/"), store.SolutionFilter{}))(t)
	c.Get("/problems/"+solutions[0].Problem+"/compare").Has("Comparison of 4 candidates", "differences from today’s portfolio")
	var held struct {
		Candidates []struct{ Objectives map[string]float64 }
	}
	c.API("GET", "/problems/"+solutions[0].Problem+"/comparison?c=current", "").Decode(&held)
	// Each reason makes a claim about the portfolio owned now.
	claims := map[string]struct {
		objective string
		sign      float64
	}{"Growth first": {"Return", 1}, "Steady income": {"Yield", 1}, "Lower carbon": {"Carbon", -1}}
	for _, sol := range solutions {
		for _, f := range sol.Figures {
			if claim := claims[sol.Name]; claim.objective == f.Name && claim.sign*(f.Value/held.Candidates[0].Objectives[f.Name]-1) < 0.05 {
				t.Errorf("%s has a %s of %v, which belies its name", sol.Name, f.Name, f.Value)
			}
		}
	}
}
