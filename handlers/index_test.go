package handlers_test

import (
	"fmt"
	"html"
	"maps"
	"math"
	"math/rand/v2"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"paretorace/handlers/browsertest"
	"paretorace/handlers/handlertest"
	"paretorace/store"
	"paretorace/store/storetest"
)

// madeUpIndex is a world of shares, as a vendor and an index provider would send it.
type madeUpIndex struct {
	files           []handlertest.File
	weights, carbon []float64
	size            []float64 // the exposures to that factor
}

func newMadeUpIndex(n int) (index madeUpIndex) {
	sectors := []string{"Energy", "Utilities", "Materials", "Industrials", "Banks", "Health", "Technology", "Consumer"}
	factors := append([]string{"Market", "Size", "Value", "Momentum"}, sectors...)
	rng, texts := rand.New(rand.NewPCG(15, 15)), make([]strings.Builder, 5)
	for i, header := range []string{
		"Ticker,Industry,Market,Size,Value,Momentum,Specific volatility", "Factor," + strings.Join(factors, ","),
		"Ticker,Sector,Carbon", "Ticker,Weight", "Ticker,Market value",
	} {
		fmt.Fprintln(&texts[i], header)
	}
	for k, name := range factors {
		fmt.Fprintf(&texts[1], "%s,%s%g\n", name, strings.Repeat("0,", k), []float64{0.0256, 0.0025, 0.0016, 0.0036, 0.0064}[min(k, 4)])
	}
	for range n {
		index.weights = append(index.weights, math.Exp(1.5*rng.NormFloat64()))
	}
	floats.Scale(1/floats.Sum(index.weights), index.weights)
	for i, weight := range index.weights {
		name, sector := fmt.Sprintf("S%05d", i), rng.IntN(len(sectors))
		index.size = append(index.size, math.Round(100*rng.NormFloat64())/100)
		index.carbon = append(index.carbon, math.Ceil(400*math.Exp(rng.NormFloat64()-float64(sector)/2)))
		fmt.Fprintf(&texts[0], "%s,%s,%.2f,%.2f,%.2f,%.2f,%d%%\n", name, sectors[sector],
			1+0.3*rng.NormFloat64(), index.size[i], rng.NormFloat64(), rng.NormFloat64(), 15+rng.IntN(30))
		fmt.Fprintf(&texts[2], "%s,%s,%g\n", name, sectors[sector], index.carbon[i])
		fmt.Fprintf(&texts[3], "%s,%.14f\n", name, weight)
		fmt.Fprintf(&texts[4], "%s,%.0f\n", name, 5e9*weight*math.Exp(0.2*rng.NormFloat64()))
	}
	for i, name := range []string{"exposures", "factors", "carbon", "benchmark", "holdings"} {
		index.files = append(index.files, handlertest.File{Field: "files", Name: name + ".csv", Data: []byte(texts[i].String())})
	}
	return index
}

func TestImport_SuggestsFactorsForAWideFile(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	rng, lines := rand.New(rand.NewPCG(5, 5)), []string{"Date"}
	for month := range 24 {
		lines = append(lines, fmt.Sprintf("%d-%02d", 2022+month/12, 1+month%12))
	}
	for asset := range 500 {
		lines[0] += fmt.Sprint(",S", asset)
		for month := range lines[1:] {
			lines[1+month] += fmt.Sprintf(",%.2f%%", float64(3*(month%3-1))+5*rng.NormFloat64())
		}
	}
	r := newImportRig(t, importFile("returns.csv", strings.Join(lines, "\n")))
	r.press("Estimate factors").Has("Ready to race", "Factor 1: less").Lacks("Estimate factors")
	r.send("objective", "min:Factor 1 exposure").Has("Objectives: Return, Factor 1 exposure, Risk.").Lacks("Factor 1: less")
	if _, p := r.save(); p.Risk.Factors == nil || p.Goals[1].Coefficients[7] != p.Risk.Factors.Exposures[7][0] {
		t.Errorf("the risk has no factors, or %q is not the first", p.Goals[1].Name)
	}
}

func TestBrowser_TracksTenThousandNamesWhileCuttingCarbon(t *testing.T) {
	app := handlertest.New(t)
	team := app.Team()
	c := cockpit{browsertest.New(t, app).As(team.Member), t}
	index, folder := newMadeUpIndex(10_000), t.TempDir()
	var paths []string
	for _, f := range index.files {
		paths = append(paths, filepath.Join(folder, f.Name))
		if err := os.WriteFile(paths[len(paths)-1], f.Data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	light := func(page string) {
		t.Helper()
		if elements := c.count("*"); elements > 3000 {
			t.Errorf("%s has %d elements", page, elements)
		}
		c.Check("index-" + page)
	}

	c.Go("/committees/" + team.Committee + "/imports/new")
	c.Upload("[name=files]", paths...)
	c.Press("Read the files")
	importSettle(c.Page, "A model of 12 factors")
	c.Fill("Carbon", "Lower is better")
	importSettle(c.Page, "Objectives: Carbon, Tracking error.")
	c.Fill("Other limits, one to a line", "Size within 0.02 of benchmark\neach asset <= 10 * benchmark")
	c.Keys("\t")
	importSettle(c.Page, "Size exposure within 0.02 of benchmark")
	c.WaitText("10 × benchmark")
	light("import")
	c.Press("Save and start a race")

	c.Wait(`location.pathname.startsWith("/races/")`)
	race := storetest.Must(app.Race(team.Member, path.Base(c.Path())))(t)
	c.Press("Improve Carbon")
	c.rest()
	c.holdFor(12)
	c.Wait(`document.querySelector(".plot-frontier")`)
	light("race")
	var saved struct {
		ID    store.ID
		Point struct{ X []float64 }
	}
	app.As(team.Member).API("POST", "/races/"+race.ID+"/solutions", `{"name": "Cleaner"}`).Want(http.StatusCreated).Decode(&saved)
	apart := floats.SubTo(make([]float64, len(index.weights)), saved.Point.X, index.weights)
	if cut := -floats.Dot(apart, index.carbon) / floats.Dot(index.weights, index.carbon); cut < 0.05 ||
		math.Abs(floats.Dot(apart, index.size)) > 0.02+1e-9 || math.Abs(floats.Sum(apart)) > 1e-8 {
		t.Errorf("carbon is cut by %g, with an active exposure to size of %g", cut, floats.Dot(apart, index.size))
	}

	c.Go("/solutions/" + saved.ID)
	c.reads("#factors", "Where does its tracking error come from?", "Each asset’s own", "4 other factors")
	c.WaitText("A little more room in any one of them")
	c.Press("Its ")
	c.Fill("Find an asset or a group", "s0424")
	c.Press("Find")
	c.WaitText("Only those with “s0424”")
	if rows := c.count("#holdings tbody tr"); rows != 10 {
		t.Errorf("the search found %d of the ten assets, with the weights %v", rows, saved.Point.X[4240:4250])
	}
	light("candidate")
}

// decidedIndex imports so many shares, cuts their carbon and adopts the result. It returns the pages by name.
func decidedIndex(t testing.TB, n int) (*handlertest.App, storetest.Team, map[string]string) {
	app := handlertest.New(t)
	team := app.Team()
	c := app.As(team.Chair)
	choices := `{"groups": "auto", "policy": {"objectives": [{"column": "Carbon"}], "limits": ["each asset <= 3 * benchmark"]}}`
	files := newMadeUpIndex(n).files
	problem := "/problems/" + c.Upload("/api/v1/committees/"+team.Committee+"/imports", files, "choices", choices).
		Want(http.StatusCreated).ID()
	race := "/races/" + c.API("POST", problem+"/races", `{"name": "Cut"}`).ID()
	c.API("POST", race+"/moves", `{"moves": "turn Carbon; step 30"}`).Want(http.StatusOK)
	id := c.API("POST", race+"/solutions", `{"name": "Cleaner"}`).ID()
	decision := "/decisions/" + c.API("POST", "/committees/"+team.Committee+"/decisions",
		`{"title": "Cut?", "method": "approval", "tie": "keep", "quorum": 1, "candidates": ["`+id+`"]}`).Want(http.StatusCreated).ID()
	c.API("PUT", decision+"/ballot", `{"stance": "vote", "reason": "Cleaner.", "approve": ["`+id+`"]}`).Want(http.StatusOK)
	c.API("POST", decision+"/close", "{}").Want(http.StatusOK)
	c.API("POST", decision+"/seal", `{"reasons": "It is cleaner.", "review": "2099-01-31", "adopted": "`+id+`"}`).Want(http.StatusOK)
	draft := c.Post(problem + "/drafts").Location()
	c.Post(draft, "sheet", "goals", "do", "exposure", "exposure", "active:1").Follow().Has("Active Size exposure")
	c.Post(problem+"/plan", "revision", "0", "crash", "benchmark").Follow().Has("The benchmark returns −37%")

	solution, both := "/solutions/"+id, "?c=current&c="+id
	return app, team, map[string]string{
		"race": race, "candidate": solution, "download": problem + "/candidates/export" + both + "&format=csv",
		"problem": problem, "plan": problem + "/plan", "editor": draft + "?sheet=goals", "exposures": draft + "?sheet=exposures",
		"goals": race + "/goals", "study": race + "/study", "trades": solution + "/trades", "comparison": problem + "/compare" + both,
		"pack": problem + "/pack" + both, "minutes": decision + "/minutes", "entry": problem + "/candidates/new?rows=all&from=" + id,
	}
}

// BenchmarkIndex gives the time and the size of each page at 10,000 holdings, and of a step.
func BenchmarkIndex(b *testing.B) {
	app, team, pages := decidedIndex(b, 10_000)
	c := app.As(team.Chair)
	measure := func(name string, ask func() *handlertest.Response) {
		b.Run(name, func(b *testing.B) {
			size := len(ask().Want(http.StatusOK).Body)
			for b.Loop() {
				ask().Want(http.StatusOK)
			}
			b.ReportMetric(float64(size)/1000, "KB")
		})
	}
	for _, name := range slices.Sorted(maps.Keys(pages)) {
		measure(name, func() *handlertest.Response { return c.Get(pages[name]) })
	}
	steps := 0
	measure("step", func() *handlertest.Response {
		const stretch = 40 // there and back, short of either corner
		steps++
		if steps%stretch == 0 {
			c.Partial().Post(pages["race"]+"/moves", "move", []string{"forward", "reverse"}[steps/stretch%2])
		}
		return c.Partial().Post(pages["race"]+"/moves", "move", "step")
	})
}

func TestPages_StayShortWhereTheAssetsAreMany(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	app, team, pages := decidedIndex(t, 1500)
	c, problem := app.As(team.Chair), pages["problem"]
	for _, page := range pages {
		if rows := len(regexp.MustCompile(`<(tr|li|option)\b`).FindAllString(c.Get(page).Want(http.StatusOK).Body, -1)); rows > 200 {
			t.Errorf("%s has %d rows", page, rows)
		}
	}
	c.Get(pages["trades"]).Has("keep every limit")
	c.Get(pages["candidate"] + "?rows=all").Has("together").Lacks("List them all")
	for _, page := range []string{pages["goals"] + "?format=csv", pages["trades"] + "?format=csv", pages["download"]} {
		c.Get(page).Has("S00000", "S00750", "S01499")
	}
	for _, page := range []string{pages["goals"] + "?", pages["trades"] + "?", pages["comparison"] + "&"} {
		c.Get(page + "find=s0123").Has(`"row">S0123`).Lacks(`"row">S0124`)
	}

	// A copy is adjusted in the box, and saved only as it was read back.
	field := func(r *handlertest.Response, pattern string) string {
		return html.UnescapeString(regexp.MustCompile(pattern).FindStringSubmatch(r.Body)[1])
	}
	const box, seen = `(?s)<textarea[^>]*name="paste"[^>]*>(.*?)</textarea>`, `name="seen" value="(\w+)"`
	entry := c.Get(pages["entry"])
	lines := strings.Split(strings.TrimSpace(field(entry, box)), "\n")
	first, second := strings.Fields(lines[1]), strings.Fields(lines[2])
	lines[1], lines[2] = first[0]+"\t"+second[1], second[0]+"\t"+first[1]
	send := func(after *handlertest.Response) *handlertest.Response {
		return c.Post(problem+"/candidates", "version", "1", "name", "Swapped", "paste", strings.Join(lines, "\r\n"), "seen", field(after, seen))
	}
	send(send(entry).Want(http.StatusOK).Has("The largest are " + second[0])).Follow().Has("Saved “Swapped”")

	if os.Getenv(browsertest.ScreenshotsVariable) != "" {
		delete(pages, "download")
		p := browsertest.New(t, app).As(team.Chair)
		for name, page := range pages {
			p.Go(page)
			p.Check("index-" + name)
		}
	}
}
