package handlers_test

import (
	"bytes"
	"net/http"
	"testing"

	"paretorace/engine"
	"paretorace/engine/formats"
	"paretorace/handlers/handlertest"
	"paretorace/store"
	"paretorace/store/storetest"
)

func TestImport_TakesTheFundsValueFromItsHoldings(t *testing.T) {
	holdings := func(text string) []handlertest.File {
		return []handlertest.File{importPrices(), importFile("holdings.csv", text)}
	}
	dollars := holdings("Asset,Market Value\nAlpha,$30000000\nBeta,$18000000\nTotal,$48000000\n")
	r := newImportRig(t, dollars...)
	r.page().Has("value is taken as $48,000,000")
	first, p := r.save()
	if p.Plan == nil || *p.Plan != (engine.Plan{Value: 48e6, Currency: "$"}) {
		t.Fatalf("the plan is %+v", p.Plan)
	}

	p.Plan.Years = 25
	next := store.NewVersion{Content: storetest.Must(store.EncodeProblem(t.Context(), p))(t)}
	storetest.Must(r.AddVersion(r.team.Chair, first.Problem, 1, next))(t)
	euros := holdings("Asset,Market Value (EUR)\nAlpha,30000000\nBeta,20000000\n")
	r.address = r.client.Upload("/problems/"+first.Problem+"/imports", euros, "version", "1").Location()
	r.page()
	if _, p := r.save(); *p.Plan != (engine.Plan{Value: 50e6, Currency: "EUR", Years: 25}) {
		t.Errorf("the carried plan is %+v", p.Plan)
	}

	for _, heading := range []string{"Market Value ($000s)", "Market Value ($m)", "Market Value (USD millions)", "Weight"} {
		r.address = startImport(r.client, r.team.Committee, holdings("Asset,"+heading+"\nAlpha,60\nBeta,40\n")...)
		r.page().Has("Ready to race", "Current portfolio").Lacks("value is taken")
	}

	made := r.client.Upload("/api/v1/committees/"+r.team.Committee+"/imports", dollars).Want(http.StatusCreated)
	version := storetest.Must(r.Version(r.team.Member, made.ID(), 0))(t)
	file := storetest.Must(r.VersionFile(r.team.Member, version))(t)
	if p := storetest.Must(formats.ReadProblem(bytes.NewReader(file)))(t); p.Plan != nil || p.Current == nil {
		t.Errorf("a script's import has the plan %+v, and owns %v", p.Plan, p.Current)
	}
}

func TestImport_DoesNotOfferSpareCompoundReturnsAsAnObjective(t *testing.T) {
	r := newImportRig(t, importFile("outlook.csv", "Asset,Arithmetic Return,Compound Return,Yield,Volatility,Bonds,Equity\n"+
		"Bonds,4%,3.9%,3%,5%,1,0.1\nEquity,7%,5.8%,2%,16%,0.1,1\n"))
	r.page().Has("Ready to race", "C (Compound Return)", "2% to 3%").Lacks("3.9% to 5.8%")
}
