package handlers_test

import (
	"bytes"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"

	"paretorace/engine"
	"paretorace/engine/formats"
	"paretorace/handlers"
	"paretorace/handlers/handlertest"
	"paretorace/store"
	"paretorace/store/storetest"
)

// diagonalMPS is a short file of a problem whose least risk owns all n assets.
func diagonalMPS(n, seed int) string {
	var columns, risk strings.Builder
	for i := range n {
		fmt.Fprintf(&columns, " x%d loss %d budget 1\n", i, -(i+seed)%7)
		fmt.Fprintf(&risk, " x%d x%d %d\n", i, i, 1+(i+seed)%5)
	}
	return "NAME wide\nROWS\n N risk\n N loss\n E budget\nCOLUMNS\n" + columns.String() +
		"RHS\n rhs budget 1\nQUADOBJ\n" + risk.String() + "ENDATA\n"
}

func diagonalProblem(t *testing.T, n, seed int) *engine.Problem {
	return storetest.Must(formats.Read("wide.mps", strings.NewReader(diagonalMPS(n, seed))))(t)
}

func TestMemory_ANewFileThatCanNeverFitIsRefusedByItsDimensions(t *testing.T) {
	app := handlertest.NewWith(t, handlers.Config{Memory: 4 << 20})
	team := app.Team()
	member, path := app.As(team.Member), "/committees/"+team.Committee+"/problems"
	var workbook bytes.Buffer
	if err := formats.WriteWorkbook(&workbook, diagonalProblem(t, 250, 0)); err != nil {
		t.Fatal(err)
	}
	for name, file := range map[string]string{
		"wide.mps":  diagonalMPS(3000, 0),
		"wide.vlp":  "p vlp min 1000 3000 0 2 0\ne\n",
		"wide.json": string(storetest.Must(store.EncodeProblem(t.Context(), diagonalProblem(t, 400, 0)))(t).Bytes),
		"wide.xlsx": workbook.String(),
	} {
		member.Do("POST", "/api/v1"+path, "application/octet-stream", strings.NewReader(file)).
			Want(http.StatusRequestEntityTooLarge).Has("--memory", "may use 4 MB")
		member.Upload(path, []handlertest.File{{Field: "file", Name: name, Data: []byte(file)}}, "note", "Typed with care").
			Want(http.StatusUnprocessableEntity).Has("--memory", "Typed with care")
	}
	// This one is longer than the budget, but its problem is small.
	member.API("POST", path, strings.Replace(diagonalMPS(10, 0), "RHS\n", strings.Repeat("* a comment\n", 400_000)+"RHS\n", 1)).Want(http.StatusCreated)
}

func TestMemory_StoredRacesAllOpenAtOnceInAnyBudget(t *testing.T) {
	const budget = 1 << 20 // each problem needs more than that
	app := handlertest.NewWith(t, handlers.Config{Memory: budget})
	team := app.Team()
	member := app.As(team.Member)
	var paths []string
	for seed := range 6 {
		p := diagonalProblem(t, 150, seed)
		p.Name = fmt.Sprint("Wide ", seed)
		problem := "/problems/" + app.AddProblem(team.Member, team.Committee, p).ID
		race := "/races/" + member.API("POST", problem+"/races", "").Want(http.StatusCreated).ID()
		paths = append(paths, race, race, problem)
	}
	app.Restart()
	var crowd sync.WaitGroup
	for i, path := range paths {
		person := app.As([]store.ID{team.Chair, team.Member, team.Observer}[i%3])
		crowd.Go(func() { person.Get(path).Want(http.StatusOK) })
	}
	crowd.Wait()
	app.As(team.Member).API("POST", paths[0]+"/moves", `{"moves": "turn loss; step"}`).Want(http.StatusOK)
	app.Stop()
	if used := app.Server.MemoryUsed(); used > budget {
		t.Errorf("%d bytes are kept, in a budget of %d", used, budget)
	}
}

func TestMemory_AnImportThatCanNeverFitIsRefused(t *testing.T) {
	app := handlertest.NewWith(t, handlers.Config{Memory: 4 << 20})
	team := app.Team()
	prices := "Date"
	for asset := range 500 {
		prices += fmt.Sprint(",A", asset)
	}
	for day := range 9 {
		prices += fmt.Sprintf("\n2024-01-0%d%s", 1+day, strings.Repeat(fmt.Sprint(",10", day*day%7), 500))
	}
	files := []handlertest.File{{Field: "files", Name: "prices.csv", Data: []byte(prices)}}
	member, path := app.As(team.Member), "/committees/"+team.Committee+"/imports"
	member.Upload("/api/v1"+path, files).Want(http.StatusUnprocessableEntity).Has("--memory")
	member.Upload(path, files).Follow().Has("--memory")
}
