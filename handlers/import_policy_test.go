package handlers_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"paretorace/engine"
	"paretorace/engine/portfolio"
	"paretorace/handlers/handlertest"
	"paretorace/store"
	"paretorace/store/storetest"
)

// consultantSheets are made up. Today 62% is in equities, 25% in fixed income and 10% in real assets.
func consultantSheets() []string {
	return []string{
		"Assumptions", `Capital market assumptions (made up)

Asset|Asset Class|Expected Return|Volatility|Yield
US Equity|Equities|7%|16%|1.5%
Global Equity|Equities|7.5%|17%|2.5%
Core Bonds|Fixed Income|4%|5%|4%
High Yield|Fixed Income|6%|9%|7%
Property|Real Assets|6.5%|13%|4.5%
Cash|Liquidity|3%|1%|3%`,
		"Correlations", `|US Equity|Global Equity|Core Bonds|High Yield|Property|Cash
US Equity|1|0.8|0.1|0.6|0.5|0
Global Equity|0.8|1|0.1|0.6|0.5|0
Core Bonds|0.1|0.1|1|0.3|0.2|0.2
High Yield|0.6|0.6|0.3|1|0.4|0
Property|0.5|0.5|0.2|0.4|1|0
Cash|0|0|0.2|0|0|1`,
		"Policy", `Strategic asset allocation (made up)

Asset Class|Minimum|Target|Maximum
Equities|45%|55%|60%
Fixed Income|20%|28%|35%
Real Assets|5%|14%|20%
Cash|2%|3%|10%`,
	}
}

func consultantHoldings() handlertest.File {
	return importFile("holdings.csv", "Asset,Value\nUS Equity,40\nGlobal Equity,22\nCore Bonds,20\nHigh Yield,5\nProperty,10\nCash,3\n")
}

func newConsultantRig(t *testing.T, withPolicy bool) *importRig {
	sheets := consultantSheets()
	if !withPolicy {
		sheets = sheets[:4]
	}
	return newImportRig(t, importWorkbook(t, "study.xlsx", sheets...), consultantHoldings())
}

// room returns the least and the most that the problem's own limits allow a sum of assets.
func room(p *engine.Problem, assets ...string) [2]float64 {
	low, high := math.Inf(-1), math.Inf(1)
	row := make([]float64, len(p.Variables))
	for i, v := range p.Variables {
		if slices.Contains(assets, v.Name) {
			row[i] = 1
		}
		if row[i] == 1 && len(assets) == 1 {
			low, high = v.Min, v.Max
		}
	}
	for _, g := range p.Goals {
		if !g.Flexible && slices.Equal(g.Coefficients, row) && g.Type != engine.AtMost {
			low = max(low, *g.Level)
		}
		if !g.Flexible && slices.Equal(g.Coefficients, row) && g.Type != engine.AtLeast {
			high = min(high, *g.Level)
		}
	}
	return [2]float64{low, high}
}

func wantConsultantPolicy(t *testing.T, p *engine.Problem) {
	t.Helper()
	got := [][2]float64{room(p, "US Equity", "Global Equity"), room(p, "Core Bonds", "High Yield"), room(p, "Property"), room(p, "Cash")}
	if want := [][2]float64{{.45, .6}, {.2, .35}, {.05, .2}, {.02, .1}}; !slices.Equal(got, want) {
		t.Errorf("the ranges are %v, want %v", got, want)
	}
}

// grid returns the fields of the policy's grid for rows of four cells.
func grid(rows ...string) (pairs []string) {
	for _, row := range rows {
		for i, cell := range strings.Split(row, "|") {
			pairs = append(pairs, "range"+[]string{"Name", "Min", "Target", "Max"}[i], cell)
		}
	}
	return pairs
}

func TestImport_TakesAPolicyTableHoweverItComes(t *testing.T) {
	_, rows, _ := strings.Cut(consultantSheets()[5], "\n\n")
	for way, give := range map[string]func(*importRig){
		"sheet": func(*importRig) {},
		"grid": func(r *importRig) {
			r.send(grid("Equities|45|55|60", "|||", "Fixed Income|20%|28|35", "Real Assets|5||20", "Cash|2|3|10", "|||")...)
		},
		"paste": func(r *importRig) { r.send("limits", strings.ReplaceAll(rows, "|", "\t")) },
		"file": func(r *importRig) {
			r.client.Upload(r.address, []handlertest.File{{Field: "policy", Name: "ips.csv", Data: []byte(strings.ReplaceAll(rows, "|", ","))}})
		},
	} {
		t.Run(way, func(t *testing.T) {
			r := newConsultantRig(t, way == "sheet")
			r.page()
			give(r)
			r.page().Has("Ready to race", "breaks 1 of the 4 limits", "62.0%", "Too high", "at least 45%, target 55%, at most 60%")
			version, p := r.save()
			wantConsultantPolicy(t, p)
			r.client.Get("/problems/"+version.Problem).Has("Too high", "at least 45%")
		})
	}
}

func TestImport_KeepsAFaultyRowAndTheGoodOnesBesideIt(t *testing.T) {
	r := newConsultantRig(t, false)
	r.send(grid("Equtiies|45||60", "Cash|2||10")...).Has(`value="Equtiies"`, `aria-invalid="true"`, "at least 2%, at most 10%").Lacks("Ready to race")
	r.press("Change it to").Has("Ready to race", "at least 45%, at most 60%")
	r.send(grid("Equities|60||45")...).Has(`value="60"`).Lacks("Ready to race")
}

func TestImport_AsksWhichOfTwoReadingsIsMeant(t *testing.T) {
	r := newConsultantRig(t, false)
	r.client.Upload(r.address, []handlertest.File{{Field: "policy", Name: "ips.txt", Data: []byte("All Equities assets <= 25%\nBe prudent\n")}})
	r.page().Has("Settle 2 limits", "Leave this limit out").Lacks("Ready to race")
	r.send("do", "mend?key=Be+prudent").Has("Settle 1 limit", "“Be prudent” is left out.")
	r.press("On their total").Has("Ready to race")
	if _, p := r.save(); room(p, "US Equity", "Global Equity")[1] != 0.25 {
		t.Errorf("saved %+v", p.Goals)
	}
}

func TestImport_TakesTargetsAsTheBenchmarkOnRequest(t *testing.T) {
	r := newConsultantRig(t, true)
	r.page().Lacks("Use the targets") // they are those of groups
	r = newConsultantRig(t, false)
	r.send(grid("US Equity||30|", "Global Equity||25|", "Core Bonds||20|", "High Yield||5|", "Property||15|", "Cash|0|5|10")...).
		Has("Use the targets as the benchmark", "Objectives: Return, Risk.")
	r.send("targets", "", "targets", "benchmark").Has("Objectives: Return, Tracking error.")
	r.send("targets", "").Has("Objectives: Return, Risk.")
	if _, p := r.save("targets", "benchmark"); !slices.Equal(p.Benchmark, []float64{.3, .25, .2, .05, .15, .05}) {
		t.Errorf("the benchmark is %v", p.Benchmark)
	}
}

func TestImport_TakesAnotherBudget(t *testing.T) {
	r := newImportRig(t, importPrices())
	r.send("budget", "much").Has(`value="much"`).Lacks("Ready to race")
	if _, p := r.save("budget", "60"); room(p, "Alpha", "Beta", "Gamma") != [2]float64{.6, .6} {
		t.Errorf("saved %+v", p.Goals)
	}
}

func TestImport_ConvertsCompoundReturnsWhenTold(t *testing.T) {
	r := newConsultantRig(t, false)
	r.page().Has("Taken as arithmetic", "Return, from the column “Expected Return”", "off:Yield").Lacks("off:Expected Return", "off:Volatility")
	r.send("answer:return-kind", "compound")
	_, p := r.save()
	// Compounding the saved return at a volatility of 16% must give back the file's 7%.
	a := p.Goals[0].Coefficients[0]
	if compound := (1+a)/math.Sqrt(1+0.16*0.16/(1+a)/(1+a)) - 1; math.Abs(compound-0.07) > 1e-12 {
		t.Errorf("the return is %v, which compounds to %v", a, compound)
	}
}

// hedgeReturns has ten years of a liability, a fund that follows it closely, and two that do not.
func hedgeReturns() handlertest.File {
	random := rand.New(rand.NewPCG(3, 4))
	text := "Date,Liability,Hedge,Stocks,Property\n"
	for month := range 120 {
		rate := 3 * random.NormFloat64()
		text += fmt.Sprintf("%s,%.3f%%,%.3f%%,%.3f%%,%.3f%%\n", time.Date(2010, time.Month(month+2), 0, 0, 0, 0, 0, time.UTC).Format(time.DateOnly),
			rate, rate+0.05*random.NormFloat64(), 0.6+4*random.NormFloat64(), 0.4+3*random.NormFloat64())
	}
	return importFile("returns.csv", text)
}

func TestImport_KeepsAHedgeAndTheHistoryByDefault(t *testing.T) {
	r := newImportRig(t, hedgeReturns())
	r.page().Has(`value="auto" checked`, "Follow an index or a liability")
	r.send("track", "Liability").Has("Objectives: Return, Tracking error.")
	version, p := r.save()
	least := storetest.Must(storetest.Must(engine.Prepare(t.Context(), p))(t).Solve(t.Context()))(t)
	// The planted tracking error is 0.05% a month.
	if got := math.Sqrt(2 * least.Risk); got > 2*0.0005*math.Sqrt(12) || least.X[0] != 0 || len(p.History.Returns) != 120 {
		t.Errorf("the least tracking error is %v, at %v", got, least.X)
	}
	if record, _ := version.Import(); record.Choices.Covariance != portfolio.Auto {
		t.Errorf("recorded %+v", record.Choices)
	}

	// A script's import is shrunk, and stays so when a person updates it.
	made := r.client.Upload("/api/v1/committees/"+r.team.Committee+"/imports", []handlertest.File{hedgeReturns()}).
		Want(http.StatusCreated).Has("Shrunk correlations")
	r.address = r.client.Upload("/problems/"+made.ID()+"/imports", nil, "version", "1", "keep", "0").Location()
	r.page().Has(`value="shrunk" checked`)
	if _, p := r.save(); p.History == nil {
		t.Error("a page's import has lost its history")
	}
}

func TestImport_HandsThePlanAndScenariosOn(t *testing.T) {
	r := newConsultantRig(t, true)
	first, p := r.save()
	if want := []string{"Equities", "Equities", "Fixed Income", "Fixed Income", "Real Assets", "Liquidity"}; !slices.Equal(p.Groups, want) {
		t.Errorf("the groups are %q", p.Groups)
	}
	p.Plan = &engine.Plan{Value: 5e7, Spending: new(0.045)}
	p.Scenarios = []engine.Scenario{{Name: "Crash", Returns: []float64{-.4, -.45, .05, -.25, -.2, .01}}}
	storetest.Must(r.AddVersion(r.team.Chair, first.Problem, 1, store.NewVersion{Content: storetest.Must(store.EncodeProblem(t.Context(), p))(t)}))(t)

	update := func(seen, rows string) {
		file := importFile("next.csv", rows)
		r.address = r.client.Upload("/problems/"+first.Problem+"/imports", []handlertest.File{file}, "version", seen).Location()
	}
	update("1", "Asset,Return,Volatility,Core Bonds,US Equity\nCore Bonds,4%,5%,1,0.1\nUS Equity,7%,16%,0.1,1\n")
	r.page().Has("Kept from version 2: its plan, scenarios")
	if _, p := r.save(); p.Plan.Value != 5e7 || !slices.Equal(p.Scenarios[0].Returns, []float64{.05, -.4}) || p.Groups[0] != "Fixed Income" {
		t.Errorf("saved %+v", p.Fund)
	}
	update("3", "Asset,Return,Volatility,Gold,US Equity\nGold,4%,15%,1,0.1\nUS Equity,7%,16%,0.1,1\n")
	r.page().Has("The scenarios of version 3 are not kept", "Gold")
	if _, p := r.save(); *p.Plan.Spending != 0.045 || p.Scenarios != nil {
		t.Errorf("saved %+v", p.Fund)
	}
}

func TestImport_SaysWhenLimitsGoWithTheirFile(t *testing.T) {
	r := newConsultantRig(t, true)
	first, _ := r.save("limits", "each asset <= 50%")
	next := []handlertest.File{importWorkbook(t, "next.xlsx", consultantSheets()[:4]...)}
	r.client.Upload("/api/v1/problems/"+first.Problem+"/imports?preview=true", next, "base", "1").
		Has("had limits that these files do not: Equities")

	r.address = r.client.Upload("/problems/"+first.Problem+"/imports", next, "version", "1", "keep", "1").Location()
	r.page().Has("4 limits of the last import", "Equities: min 45%")
	r.press("Keep these limits too").Has("Ready to race").Lacks("of the last import")
	_, p := r.save()
	if cash := room(p, "Cash"); room(p, "US Equity", "Global Equity") != [2]float64{.45, .6} || cash != [2]float64{.02, .1} {
		t.Errorf("saved %+v", p.Goals)
	}
}

func TestImport_CautionsAgainstTwinsAndShortBooms(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	text := "Date,Fund A,Fund B,Boom\n"
	for month := range 36 {
		day, fund := time.Date(2020, time.Month(month+2), 0, 0, 0, 0, 0, time.UTC), 0.6+4*random.NormFloat64()
		text += fmt.Sprintf("%s,%.3f%%,%.3f%%,%.3f%%\n", day.Format(time.DateOnly), fund, fund-0.08, 6+8*random.NormFloat64())
	}
	_, shown, _ := strings.Cut(newImportRig(t, importFile("returns.csv", text)).page().Body, `<p class="notice">`)
	shown, _, _ = strings.Cut(shown, "<table")
	if !strings.Contains(shown, "twins") || !strings.Contains(shown, "to trust") {
		t.Errorf("above the assets stands %q", shown)
	}
}
