package handlers

import (
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"paretorace/engine"
	"paretorace/engine/analysis"
	"paretorace/handlers/internal/budget"
	"paretorace/handlers/internal/candidates"
	"paretorace/store"
	"paretorace/views"
)

// roundForm is the form that rounds a candidate.
type roundForm struct {
	views.RoundView
	original candidates.Original
	imported candidates.Prices
}

func (s *Server) newRoundForm(c echo.Context, form views.Form) (f roundForm, last *store.Rounding, err error) {
	ctx := c.Request().Context()
	if f.original, last, err = s.candidates.Original(ctx, userID(c), c.Param("id")); err != nil {
		return f, nil, err
	}
	o := f.original
	f.RoundView = views.RoundView{
		Committee: o.Committee, Problem: o.Problem, Model: o.Model.Problem(), From: o.Solution,
		Objectives: o.Objectives, Held: o.Held, Form: form,
	}
	if !f.Model.Weights() {
		return f, last, nil
	}
	f.imported, err = s.candidates.ImportedPrices(ctx, userID(c), o)
	if err == nil {
		f.Imported, f.Warnings = f.imported.From, f.imported.Warnings
	} else if !errors.Is(err, store.ErrInvalid) && !is[*budget.TooLargeError](err) {
		return f, nil, err
	}
	return f, last, nil
}

func (s *Server) showRound(c echo.Context) error {
	f, last, err := s.newRoundForm(c, views.FormOf("grid", views.RoundAny, "seconds", strconv.Itoa(candidates.DefaultSeconds)))
	if err != nil {
		return err
	}
	f.fill(engine.Rules{Value: f.original.Fund.Plan.Value})
	f.Form.Values.Set("grid", views.RoundAny)
	if last != nil {
		f.fill(last.Rules)
	}
	if last != nil && last.Rules.Prices != nil && last.PricesFrom != f.Imported {
		f.paste(last.Rules.Prices)
	}
	return s.page(c, views.RoundPage(f.RoundView))
}

// fill writes rules into the fields.
func (f *roundForm) fill(rules engine.Rules) {
	values, scale := f.Form.Values, 1.0
	if f.Model.Weights() {
		scale = 100
		values.Set("step", "1")
	}
	set := func(field string, value float64) {
		if value > 0 {
			tidy, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 15, 64), 64)
			values.Set(field, strconv.FormatFloat(tidy, 'f', -1, 64))
		}
	}
	set("max_holdings", float64(rules.MaxHoldings))
	set("min_weight", scale*rules.MinWeight)
	set("step", scale*rules.Step)
	set("value", rules.Value)
	if rules.Value > 0 {
		values.Set("grid", views.RoundShares)
	} else if rules.Step > 0 {
		values.Set("grid", views.RoundSteps)
	}
	values["keep"] = rules.Keep
}

// paste writes prices into the box for them, since a file cannot be chosen again for the person.
func (f *roundForm) paste(prices []float64) {
	var text strings.Builder
	text.WriteString("Asset\tPrice\n")
	for j, v := range f.Model.Variables {
		name := v.Name
		if strings.Contains(name, `"`) {
			name = `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
		}
		// Four decimals at least, so that no price can be taken for thousands.
		_, decimals, _ := strings.Cut(strconv.FormatFloat(prices[j], 'f', -1, 64), ".")
		fmt.Fprintf(&text, "%s\t%.*f\n", name, max(4, len(decimals)), prices[j])
	}
	f.Form.Values.Set("prices", text.String())
}

func (s *Server) roundCandidate(c echo.Context) error {
	form, err := readForm(c)
	if err != nil {
		return err
	}
	f, _, err := s.newRoundForm(c, form)
	if err != nil {
		return err
	}
	ask := f.read()
	var warnings []string
	if form.Get("grid") == views.RoundShares {
		prices, err := s.postedPrices(c, &f)
		if errors.Is(err, store.ErrInvalid) {
			f.Form.Fail("prices", err.Error())
		} else if err != nil {
			return err
		}
		ask.Rules.Prices, ask.PricesFrom, warnings = prices.Values, prices.From, prices.Warnings
	}
	if f.Form.Failed() {
		return s.redraw(c, views.RoundPage(f.RoundView))
	}
	sol, err := s.candidates.Round(c.Request().Context(), userID(c), f.original, ask)
	if err == nil {
		flash := append([]string{"Saved “" + sol.Name + "” as a candidate."}, warnings[:min(1, len(warnings))]...)
		return s.redirect(c, views.SolutionURL(sol.ID), strings.Join(flash, " "))
	}
	if !f.refused(err) {
		return err
	}
	return s.redraw(c, views.RoundPage(f.RoundView))
}

// read reads every field but the prices, and records their faults in the form.
func (f *roundForm) read() (ask candidates.RoundRequest) {
	form, rules := &f.Form, &ask.Rules
	filled := func(field string) bool { return strings.TrimSpace(form.Get(field)) != "" }
	weight := func(field string) float64 {
		value := formNumber(form, field, analysis.HoldingUnit(f.Model))
		if value <= 0 && form.Errors[field] == "" {
			form.Fail(field, "Enter a number above zero.")
		}
		return value
	}
	ask.Name, rules.Keep = strings.TrimSpace(form.Get("name")), form.Values["keep"]
	if filled("seconds") {
		ask.Seconds = float64(formInt(form, "seconds", 1, candidates.MaxSeconds))
	}
	if filled("max_holdings") {
		rules.MaxHoldings = formInt(form, "max_holdings", 1, f.Model.VariableLimit())
	}
	if filled("min_weight") {
		rules.MinWeight = weight("min_weight")
	}
	switch form.Get("grid") {
	case views.RoundSteps:
		rules.Step = weight("step")
	case views.RoundShares:
		rules.Value = fundValue(form)
		if rules.Value == 0 && form.Errors["value"] == "" {
			form.Fail("value", "Enter the sum to invest.")
		}
	}
	return ask
}

// postedPrices returns the prices in the form's file, or else those that were pasted, or else the import's.
func (s *Server) postedPrices(c echo.Context, f *roundForm) (candidates.Prices, error) {
	ctx := c.Request().Context()
	if parts := c.Request().MultipartForm; parts != nil && len(parts.File["file"]) > 0 {
		header := parts.File["file"][0]
		if err := s.memory.Use(ctx, header.Size); err != nil {
			return candidates.Prices{}, err
		}
		data, err := readUpload(c.Request().Context(), header)
		if err != nil {
			return candidates.Prices{}, err
		}
		prices, err := s.candidates.ReadPrices(ctx, f.original, sourceName(header.Filename), data)
		if err == nil {
			f.paste(prices.Values)
		}
		return prices, err
	}
	switch pasted := f.Form.Get("prices"); {
	case strings.TrimSpace(pasted) != "":
		return s.candidates.ReadPrices(ctx, f.original, candidates.PastedPrices, []byte(pasted))
	case f.Imported == "":
		return candidates.Prices{}, store.Invalid("prices", "Paste the prices, or choose a file of them.")
	}
	return f.imported, nil
}

// refused records err in the form, and reports true, if the person can mend it there.
func (f *roundForm) refused(err error) bool {
	fault, faulty := errors.AsType[*engine.InputError](err)
	switch {
	case faulty && f.Form.Values.Has(fault.Path):
		f.Form.Fail(fault.Path, fault.Message)
	case faulty:
		f.Form.Fail("", fault.Message)
	case is[*engine.InfeasibleError](err), errors.Is(err, engine.ErrNoneFound):
		f.Form.Fail("", err.Error())
	default:
		return f.Form.Refused(err)
	}
	return true
}

// roundProgress serves the page's script and the API alike.
func (s *Server) roundProgress(c echo.Context) error {
	progress, err := s.candidates.Progress(userID(c), c.Param("id"))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, progress)
}
