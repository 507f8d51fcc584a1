package handlers_test

import (
	"fmt"
	"math"
	"net/http"
	"path"
	"slices"
	"testing"

	"paretorace/engine"
	"paretorace/handlers/handlertest"
	"paretorace/store"
	"paretorace/store/storetest"
)

const threePrices = "Bonds,97\nStocks,310\nProperty,53\n"

func TestRound_MakesACandidateLikeAnyOther(t *testing.T) {
	m := newMeeting(t)
	from := "/solutions/" + m.low
	m.member.Get(from).Has("Round…")
	m.observer.Get(from).Lacks("Round…")
	m.member.Get(from + "/trades").Has("round the candidate")
	m.member.Get(from+"/round").Has("It has 3 now", "Paste a name and a price").Lacks("in the import")

	page := m.member.Post(from+"/round", "max_holdings", "2", "grid", "shares", "value", "10,000", "prices", threePrices).Location()
	id := path.Base(page)
	sol := storetest.Must(m.Solution(m.Member, id))(t)
	result := sol.Rounding.Result
	spent := 97*result.Shares[0] + 310*result.Shares[1] + 53*result.Shares[2]
	if !slices.Contains(result.Shares, 0) || result.Cash <= 0 || spent+result.Cash != 10_000 {
		t.Fatalf("%+v", result)
	}
	cash := fmt.Sprintf("%.2f", result.Cash)
	m.observer.Get(page).Has("Low, rounded", "Rounded from", "at most 2 holdings and whole shares for 10,000", "by these rules costs less", cash).
		Lacks("Efficient", "by hand by", "breaks the policy", "beats this one")
	m.observer.Get(page+"/story").Has("rounded it from “Low”", "First look", "The rounding", "prices that were pasted")
	m.observer.Get(page+"/trades").Has("Cash left", cash, "keep every limit").Lacks("round the candidate")
	m.observer.Get(page + "/trades?format=csv").Has("Cash left")
	m.observer.Get("/problems/" + m.problem + "/compare?c=" + m.low + "&c=" + id).Has(">Rounded<").Lacks("Breaks")
	m.observer.Get("/problems/" + m.problem + "/pack?c=" + m.low + "&c=" + id).Has("It is “Low” (A), rounded to at most 2 holdings").Lacks("Breaks")
	m.observer.Get("/problems/" + m.problem + "/candidates").Has(">Rounded<").Lacks("Breaks")

	// Rounding it again starts from the original, with the same rules and prices.
	m.member.Get(page+"/round").Has("Round “Low”", `value="10000"`, "Stocks\t310.0000")

	// The cash is no broken limit, on a later version either.
	newer := storetest.ThreeFunds()
	newer.Goals[0].Coefficients[1] = 0.07
	content := storetest.Must(store.EncodeProblem(t.Context(), newer))(t)
	m.low = id
	decision := m.open(`"method": "approval", "quorum": 1, "tie": "keep"`)
	m.member.API("PUT", decision+"/ballot", fmt.Sprintf(`{"stance": "vote", "approve": [%q], "reason": "It can be bought."}`, id)).Want(http.StatusOK)
	m.chair.API("PUT", decision+"/ballot", fmt.Sprintf(`{"stance": "vote", "approve": [%q], "reason": "It can be bought."}`, id)).Want(http.StatusOK)
	m.seal(decision).Follow().Want(http.StatusOK)
	m.observer.Get(decision + "/minutes").Has("rounded it from “Low”").Lacks("The outcome breaks")
	m.observer.API("GET", decision+"/verification", "").Has(`"verified":true`, `"irregular":[]`, "was rounded from")
	storetest.Must(m.AddVersion(m.Member, m.problem, 1, store.NewVersion{Content: content}))(t)
	m.observer.Get("/problems/" + m.problem + "/rescore?c=" + id).Has(">Rounded<").Lacks("Breaks")
}

func TestRound_SharesAndTheirSumReachThePageThePackAndAFile(t *testing.T) {
	p := storetest.ThreeFunds()
	p.Current = nil
	d := newDesk(t, p)
	from := d.enter("Mix", `{"Bonds": 0.5, "Stocks": 0.5}`)
	asRead(d.Get("/solutions/"+from)).Has("That needs today’s holdings", "Give the fund’s value")
	d.Get(d.path + "/candidates/export?only=shares&format=csv&c=" + from).Want(http.StatusBadRequest)

	// Half of 10,001 buys 50 at 100 and 25 at 200.
	id := d.API("POST", "/solutions/"+from+"/round", `{"value": 10001, "prices": {"Bonds": 100, "Stocks": 200, "Property": 7000}}`).
		Want(http.StatusCreated).ID()
	shares := []string{"Bonds 50 100.00 5,000.00", "Stocks 25 200.00 5,000.00", "Cash left 1.00"}
	page := d.Get("/solutions/" + id).Has("only=shares")
	asRead(page).Has(shares...).Has("Starting from cash, buy", "Say what the fund spends").
		Lacks("That needs today’s holdings", "Give the fund’s value")
	d.Get(d.path+"/candidates/export?only=shares&format=csv&c="+id).Has("Holding,Shares,Price", "Stocks,25,200,5000", "Cash left,,,1,").
		Lacks("Standing")
	asRead(d.Get(d.path+"/pack?c="+id).Has("compare-sole")).Has(shares...).Has("What does it hold?", "Amounts of money are for the 10,001").
		Lacks("holdings differ", "changes from", "Which portfolio")
	asRead(d.Get(d.path + "/pack?c=" + id + "&c=" + from).Lacks("compare-sole")).Has(shares...).Has("holdings differ").Lacks("Amounts of money")
}

func TestPack_NamesOnPaperThePiecesWhoseColoursRepeat(t *testing.T) {
	d := newDesk(t, manyFunds(16))
	d.Get(d.path+"/pack?c="+d.enter("Two", `{"Fund 0": 0.4, "Fund 12": 0.6}`)).
		Has(`"by-pointer">The colours repeat: point at`, `"by-order">From the left: Fund 0, Fund 12.`)
}

func TestRound_RefusesWithoutLosingTheTyping(t *testing.T) {
	m := newMeeting(t)
	address := "/solutions/" + m.low + "/round"
	for want, pairs := range map[string][]string{
		"There is no rule":            {},
		"whole number from 1":         {"max_holdings", "2.5"},
		"above zero":                  {"min_weight", "-1"},
		"Enter the sum":               {"grid", "shares", "prices", threePrices},
		"Paste the prices":            {"grid", "shares", "value", "1000"},
		"no price for":                {"grid", "shares", "value", "1000", "prices", "Bonds,97\nStocks,310"},
		"no portfolio has steps of 3": {"grid", "steps", "step", "3"},
	} {
		m.member.Post(address, append(pairs, "name", "Typed name")...).Want(http.StatusUnprocessableEntity).Has(want, "Typed name")
	}
	file := []handlertest.File{{Field: "file", Name: "prices.csv", Data: []byte(threePrices)}}
	m.member.Upload(address, file, "grid", "shares", "value", "10").
		Want(http.StatusUnprocessableEntity).Has("no portfolio has whole shares for 10", "Property\t53.0000")
	m.member.Upload(address, file, "grid", "shares", "value", "1000").Follow().Has("the prices in “prices.csv”")
}

func TestAPI_RoundsASolution(t *testing.T) {
	m := newMeeting(t)
	held := saveAfter(m.member, m.race, "best Volatility where Return>=5.25%", "Held")
	var got struct {
		Point    struct{ X []float64 }
		Rounding struct {
			From   store.ID
			Result engine.Rounded
		}
	}
	address := "/solutions/" + held + "/round"
	m.member.API("POST", address, `{"step": 0.1}`).Want(http.StatusCreated).Decode(&got)
	offGrid := slices.ContainsFunc(got.Point.X, func(a float64) bool { return a != math.Round(10*a)/10 })
	if r := got.Rounding; r.From != held || offGrid || !r.Result.Proved || !r.Result.Costs[0].Kept || r.Result.Costs[0].To < 0.0525-1e-12 {
		t.Errorf("%+v", got)
	}
	m.member.Get(address).Has("It was held in the race")
	m.member.API("POST", address, `{"value": 1000, "prices": {"Bonds": 9, "Stocks": 31, "Property": 5}}`).Want(http.StatusCreated).Has(`"shares":[`)
	m.member.API("POST", address, `{"value": 1000, "prices": {"Bonds": 9}}`).Want(http.StatusBadRequest).Has("Stocks")
	m.member.API("POST", address, `{"value": 1000}`).Want(http.StatusBadRequest).Has("not imported from prices")
	m.member.API("POST", address, `{"step": 0.1, "seconds": 1000}`).Want(http.StatusBadRequest)
	m.member.API("POST", address, `{"step": 0.3}`).Want(http.StatusUnprocessableEntity).Has("conflict")
	m.member.API("GET", address+"/progress", "").Has(`"stage":""`)
}
