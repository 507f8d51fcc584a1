package handlers_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"html"
	"math"
	"net/http"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"paretorace/engine"
	"paretorace/engine/formats"
	"paretorace/handlers/handlertest"
	"paretorace/store"
	"paretorace/store/storetest"
)

func importFile(name, text string) handlertest.File {
	return handlertest.File{Field: "files", Name: name, Data: []byte(text)}
}

// importPrices has monthly returns of 5%, 1% and -3% for Alpha: 12% a year, with a volatility of 13.86%.
func importPrices() handlertest.File {
	return importFile("prices.csv", "Date,Alpha,Beta,Gamma\n2024-01-31,100,50,20\n2024-02-29,105,49,20.2\n"+
		"2024-03-31,106.05,51,20.1\n2024-04-30,102.8685,52,20.4\n")
}

func importFacts() handlertest.File {
	return importFile("facts.csv", "Name,Sector,Score\nGamma,Energy,30\nAlpha,Tech,70\nBeta,Tech,\n")
}

// startImport uploads files, and returns the address of their import.
func startImport(c *handlertest.Client, committee store.ID, files ...handlertest.File) string {
	return c.Upload("/committees/"+committee+"/imports", files).Location()
}

// importRig is a member with an import open, who has no JavaScript.
type importRig struct {
	*handlertest.App
	team    storetest.Team
	t       *testing.T
	client  *handlertest.Client
	address string
}

func newImportRig(t *testing.T, files ...handlertest.File) *importRig {
	t.Helper()
	r := &importRig{App: handlertest.New(t), t: t}
	r.team = r.Team()
	r.client = r.As(r.team.Member)
	r.address = startImport(r.client, r.team.Committee, files...)
	return r
}

// page returns the import's page once its check has ended.
func (r *importRig) page() *handlertest.Response {
	r.t.Helper()
	for {
		if page := r.client.Get(r.address).Want(http.StatusOK); !strings.Contains(page.Body, "<progress") {
			return page
		}
	}
}

func (r *importRig) send(pairs ...string) *handlertest.Response {
	r.t.Helper()
	r.client.Post(r.address, pairs...).Want(http.StatusSeeOther)
	return r.page()
}

var importButtons = regexp.MustCompile(`name="do" value="([^"]*)">([^<]*)`)

// press sends the button whose label begins with text.
func (r *importRig) press(text string) *handlertest.Response {
	r.t.Helper()
	var labels []string
	for _, button := range importButtons.FindAllStringSubmatch(r.page().Body, -1) {
		labels = append(labels, button[2])
		if strings.HasPrefix(html.UnescapeString(button[2]), text) {
			return r.send("do", html.UnescapeString(button[1]))
		}
	}
	r.t.Fatalf("there is no button %q among %q", text, labels)
	return nil
}

func (r *importRig) save(pairs ...string) (store.Version, *engine.Problem) {
	r.t.Helper()
	id := path.Base(r.client.Post(r.address, append(pairs, "do", "save")...).Location())
	version := storetest.Must(r.Version(r.team.Member, id, 0))(r.t)
	file := storetest.Must(r.VersionFile(r.team.Member, version))(r.t)
	return version, storetest.Must(formats.ReadProblem(bytes.NewReader(file)))(r.t)
}

func (r *importRig) logged() int64 {
	return storetest.Must(r.Checkpoint(r.team.Chair, r.team.Committee))(r.t).Size
}

func TestImport_LeadsFromFilesToAVersionThatKeepsThem(t *testing.T) {
	r := newImportRig(t, importPrices(), importFacts())
	r.page().Has("Ready to race", "Monthly prices", "31 Jan 2024 to 30 Apr 2024", "12.00%", "13.86%")
	r.send("objective", "max:Score", "limits", "Tehc <= 80%").Has("Score is blank for 1 asset", "did you mean “Tech”").Lacks("Ready to race")

	before := r.logged()
	r.client.Post(r.address, "do", "save", "note", "First try").Want(http.StatusUnprocessableEntity).Has("Nothing is saved yet", "Tehc <= 80%", "First try")
	if r.logged() != before {
		t.Error("a failed import left something in the log")
	}

	r.press("Change it to Tech <= 80%")
	r.send("blank:Score", "55", "rangeName", "each asset", "rangeMax", "60").
		Has("Ready to race", "A blank Score counts as 55.", "Tech (2 assets) at most 80%", `value="each asset"`)
	version, p := r.save("name", "Pension <b>", "note", "From the custodian")

	if score, tech := p.Goals[1], p.Goals[3]; p.Name != "Pension <b>" || p.Variables[0].Max != 0.6 || math.Abs(p.Goals[0].Coefficients[0]-0.12) > 1e-12 ||
		!slices.Equal(score.Coefficients, []float64{70, 55, 30}) || !slices.Equal(tech.Coefficients, []float64{1, 1, 0}) || *tech.Level != 0.8 {
		t.Errorf("saved %+v", p)
	}
	record, _ := version.Import()
	if version.Note != "From the custodian" || version.Sources[1].Hash != fmt.Sprintf("%x", sha256.Sum256(importFacts().Data)) ||
		record.Choices.Blanks["Score"] != "55" || len(record.Limits) != 2 || !strings.Contains(record.Summary, "monthly prices") {
		t.Errorf("recorded %+v\n%+v", version, record)
	}
	sources := "/problems/" + version.Problem + "/versions/1/sources/"
	if got := r.As(r.team.Observer).Get(sources + "0").Want(http.StatusOK); got.Body != string(importPrices().Data) {
		t.Errorf("the source comes back as %q", got.Body)
	}
	r.client.Get(sources + "2").Want(http.StatusNotFound)

	after := r.logged()
	if again := r.client.Post(r.address, "do", "save").Location(); again != "/problems/"+version.Problem || r.logged() != after {
		t.Errorf("a second click leads to %s, or saved again", again)
	}
}

func TestImport_CarriesThePolicyToNextQuarter(t *testing.T) {
	r := newImportRig(t, importPrices(), importFacts())
	first, _ := r.save("limits", "Tech <= 80%", "to", "2024-04")
	start := "/problems/" + first.Problem + "/imports"
	r.client.Get(start + "/new").Has(`value="1" checked`).Lacks(`value="0" checked`)

	newer := importFile("q2.csv", string(importPrices().Data)+"2024-05-31,110,53,20.3\n")
	r.address = r.client.Upload(start, []handlertest.File{newer}, "version", "1", "keep", "1").Location()
	r.page().Has("to 31 May 2024", "Tech (2 assets) at most 80%").Lacks("prices.csv")

	content := storetest.Must(store.EncodeProblem(t.Context(), storetest.ThreeFunds()))(t)
	storetest.Must(r.AddVersion(r.team.Chair, first.Problem, 1, store.NewVersion{Content: content}))(t)
	r.client.Post(r.address, "do", "save").Want(http.StatusUnprocessableEntity).Has("saved version 2 while you were working")
	third, p := r.save()
	if third.Number != 3 || len(third.Sources) != 2 || third.Sources[0] != first.Sources[1] || p.Goals[2].Name != "Tech" {
		t.Errorf("saved %+v with %+v", third, p.Goals)
	}
}

func TestImport_AsksWhatPastedCellsLeaveOpen(t *testing.T) {
	r := newImportRig(t, importPrices())
	r.address = r.client.Upload("/committees/"+r.team.Committee+"/imports", nil,
		"paste", "Date\tA\tB\r\n01/02/2024\t100\t50\r\n02/03/2024\t101\t52\r\n03/04/2024\t103\t51\r\n04/05/2024\t102\t53\r\n").Location()
	r.page().Has("Pasted cells.txt", "Answer 1 question").Lacks("Ready to race")
	r.press("Day").Has("1 Feb 2024 to 4 May 2024", "Ready to race")
	r.press("Undo").Has("Answer 1 question")
}

func TestImport_OffersToDropWhatDoesNotFit(t *testing.T) {
	r := newImportRig(t,
		importFile("prices.csv", "Date,Alpha,Beta,Young,Odd\n2024-01-31,100,50,,5\n2024-02-29,105,49,,6\n2024-03-31,106,51,20,5\n"+
			"2024-04-30,102,52,21,6\n2024-05-31,103,50,22,7\n"),
		importFile("facts.csv", "Name,Sector\nYoung,Energy\nAlpha,Tech\nBeta,Tech\n"))
	r.page().Has("Some names do not match", "Odd", "31 Mar 2024 to").Lacks("Ready to race")
	r.press("Leave out the assets that do not match").Has("Ready to race")
	r.press("Leave out Young").Has("31 Jan 2024 to", "Young is left out.")
	version, p := r.save()
	if len(p.Variables) != 2 {
		t.Errorf("saved %+v", p.Variables)
	}
	r.client.Get("/problems/"+version.Problem).Has("Young is left out.", "facts.csv lacks 1 of the assets: Odd")
}

func TestImport_ExplainsConflictsAndRepairs(t *testing.T) {
	r := newImportRig(t, importFile("assumptions.csv", "Asset,Return,Volatility,A,B,C\nA,5%,10%,1,0.9,0.9\nB,6%,12%,0.9,1,-0.9\nC,7%,15%,0.9,-0.9,1\n"))
	r.page().Has("These correlations cannot all be true", "A, B, C").Lacks("Ready to race")
	r.press("Accept the repair").Has("Ready to race")
	r.send("limits", "A + B >= 60%\neach of A, B <= 25%").Has("No portfolio can meet all these limits", "A + B ≥ 60%").Lacks("Ready to race")
	if version, p := r.save("limits", "A + B >= 60%"); !p.Risk.Repair || version.Repair == "" {
		t.Error("the consent to repair was not recorded")
	}
}

func TestImport_TakesACurrentPortfolioAndABenchmark(t *testing.T) {
	r := newImportRig(t, importPrices())
	r.client.Upload(r.address, []handlertest.File{
		{Field: "current", Name: "now.csv", Data: []byte("Name,Weight\nBeta,70%\nAlpha,30%\n")},
		{Field: "benchmark", Name: "index.csv", Data: []byte("Name,Weight\nAlpha,50%\nBeta,25%\nGamma,25%\n")},
	}, "do", "save")
	r.page().Has("Objectives: Return, Tracking error.") // new files are shown before they are saved
	_, p := r.save("objective", "min:Turnover")
	if !slices.Equal(p.Current, []float64{.3, .7, 0}) || !p.Tracking() || p.Goals[1].Kind != engine.Turnover {
		t.Errorf("saved %+v", p)
	}
}

func TestImport_KeepsChoicesWhenThingsGoWrong(t *testing.T) {
	r := newImportRig(t, importPrices(), importFacts())
	r.send("limits", "Tech <= 80%", "objective", "min:Score", "blank:Score", "55")

	r.client.Upload(r.address, []handlertest.File{importFile("prices.csv", "Date,Alpha,Beta\n2024-01-31,100,1\n2024-02-29,\"")})
	r.page().Has("Tech <= 80%").Lacks("Ready to race")
	r.client.Upload(r.address, []handlertest.File{importPrices()})

	r.FailWrites(true)
	r.client.Post(r.address, "do", "save", "name", "Kept").Has("could not save", `value="Kept"`)
	r.FailWrites(false)

	carried := regexp.MustCompile(`name="choices" value="([^"]*)"`).FindStringSubmatch(r.page().Body)[1]
	r.Advance(8 * 24 * time.Hour)
	r.client = r.As(r.team.Member)
	r.client.Get(r.address).Want(http.StatusNotFound).Has("lapsed")
	r.address = r.client.Post(r.address, "committee", r.team.Committee, "choices", html.UnescapeString(carried), "limits", "Tech <= 75%").Location()
	r.page().Has("Add the files again", "Tech <= 75%")
	r.client.Upload(r.address, []handlertest.File{importPrices(), importFacts()})
	if _, p := r.save(); p.Name != "Kept" || p.Goals[1].Name != "Score" || *p.Goals[3].Level != 0.75 {
		t.Errorf("saved %+v", p)
	}
}

func TestImport_RefusesAnEmptyOrOverfullUpload(t *testing.T) {
	r := newImportRig(t, importPrices())
	start := "/committees/" + r.team.Committee + "/imports"
	r.client.Upload(start, nil).Want(http.StatusUnprocessableEntity).Has("Choose at least one file")
	r.client.Upload(start, []handlertest.File{importPrices(), importPrices()}, "paste", "my cells").Has("Two of the files", "my cells")
	var many []handlertest.File
	for i := range 901 {
		many = append(many, importFile(fmt.Sprint(i, ".csv"), "x"))
	}
	r.client.Upload(start, many).Has("at most 900 files")
	r.page().Has("Ready to race")
}

func TestImport_LetsGoOfOldDrafts(t *testing.T) {
	r := newImportRig(t, importPrices())
	chair := r.As(r.team.Chair)
	theirs, newest := startImport(chair, r.team.Committee, importPrices()), ""
	for range 4 {
		newest = startImport(r.client, r.team.Committee, importPrices())
	}
	r.client.Get(r.address).Want(http.StatusNotFound)
	chair.Get(theirs).Want(http.StatusOK)
	chair.Post(theirs, "do", "discard").Want(http.StatusSeeOther)
	chair.Get(theirs).Want(http.StatusNotFound)
	r.client.Get(newest).Want(http.StatusOK)
	r.Advance(8 * 24 * time.Hour)
	r.As(r.team.Member).Get(newest).Want(http.StatusNotFound)
}

func TestImport_ShowsProgressAndCanBeCancelled(t *testing.T) {
	t.Parallel() // it waits out a request's patience
	r := newImportRig(t, importPrices())
	r.page()
	release := r.Server.HoldImportTurns(t, r.team.Member)
	r.client.Partial().Post(r.address, "limits", "Alpha <= 50%").Has("<progress", "Waiting for your other work", "Cancel").Lacks("Ready to race")
	r.client.Partial().Post(r.address, "do", "stop").Has("Stopped", "Alpha <= 50%").Lacks("<progress", "Ready to race")
	release()
	r.press("Check again").Has("Ready to race", "asset Alpha at most 50%")
}
