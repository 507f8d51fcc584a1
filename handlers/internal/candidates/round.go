package candidates

import (
	"cmp"
	"context"
	"sync/atomic"
	"time"

	"paretorace/engine"
	"paretorace/engine/analysis"
	"paretorace/handlers/internal/budget"
	"paretorace/store"
)

// How long a search for a rounded portfolio may take.
const (
	DefaultSeconds = 10
	MaxSeconds     = 120
)

// enough is a distance from the least shortfall that no page would show, and so is not worth waiting for.
const enough = 1e-4

// Original is a solution that can be rounded, on its own version.
type Original struct {
	Set
	store.Solution
	Objectives []engine.Objective // as they were in its race
	Held       []string           // the names of those that were held there
	leg        *engine.Leg
}

// Original loads a solution for a member to round. If that one is already rounded, it
// loads the one that it came from, and returns how that was done.
func (d *Desk) Original(ctx context.Context, user, id store.ID) (o Original, last *store.Rounding, err error) {
	if o.Solution, err = d.store.Solution(user, id); err != nil {
		return o, nil, err
	}
	if last = o.Rounding; last != nil {
		if o.Solution, err = d.store.Solution(user, last.From); err != nil {
			return o, nil, err
		}
	}
	if o.Set, err = d.Open(ctx, user, o.Solution.Problem, o.Solution.Version, store.Member); err != nil {
		return o, nil, err
	}
	o.Objectives = o.Model.Objectives()
	if o.Race == "" {
		return o, last, nil
	}
	leg, err := d.store.Leg(user, store.Race{ID: o.Race}, o.Leg)
	if err != nil {
		return o, nil, err
	}
	o.leg = &leg.Leg
	race, err := o.Model.Branch(ctx, leg.Leg, 1)
	if err != nil {
		return o, nil, err
	}
	outlook, err := race.Outlook(ctx)
	o.Objectives = race.Objectives()
	for _, bar := range outlook.Bars {
		if bar.Held {
			o.Held = append(o.Held, bar.Name)
		}
	}
	return o, last, err
}

// RoundRequest says how to round an Original.
type RoundRequest struct {
	Name, Reason string // the name is made up if it is empty
	Rules        engine.Rules
	PricesFrom   string
	Seconds      float64 // 0 for the default
}

// Round searches for the portfolio that keeps the rules and falls least short of o, and
// saves it. Meanwhile Progress tells user how far it has come. Cancelling ctx saves nothing.
func (d *Desk) Round(ctx context.Context, user store.ID, o Original, ask RoundRequest) (store.Solution, error) {
	ask.Name = Title(ask.Name, "%s, rounded", o.Name)
	if _, _, err := store.CleanSolutionWords(ask.Name, ask.Reason); err != nil {
		return store.Solution{}, err
	}
	if ask.Seconds < 0 || ask.Seconds > MaxSeconds {
		return store.Solution{}, store.Invalid("seconds", "A search may take up to %d seconds.", MaxSeconds)
	}
	if err := d.models.Use(ctx, budget.Rounding(o.Model)); err != nil {
		return store.Solution{}, err
	}
	rounded, err := d.search(ctx, user, o, ask)
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return store.Solution{}, err
	}
	rounding := store.Rounding{From: o.ID, Rules: ask.Rules, PricesFrom: ask.PricesFrom, Result: rounded}
	judged := analysis.JudgeRounded(o.Model, rounded.Point, rounding.Cash())
	next := store.NewSolution{Name: ask.Name, Reason: ask.Reason, Point: rounded.Point, Verdict: verdict(o.Model, judged)}
	return d.store.SaveRounded(user, rounding, next)
}

// search is a rounding that is under way.
type search struct {
	began   time.Time
	allowed time.Duration
	stage   atomic.Pointer[string]
}

type searchKey struct{ user, solution store.ID }

func (d *Desk) search(ctx context.Context, user store.ID, o Original, ask RoundRequest) (engine.Rounded, error) {
	s := &search{began: time.Now(), allowed: DefaultSeconds * time.Second}
	if ask.Seconds > 0 {
		s.allowed = time.Duration(ask.Seconds * float64(time.Second))
	}
	s.stage.Store(new("Searching"))
	d.searches.Store(searchKey{user, o.ID}, s)
	defer d.searches.CompareAndDelete(searchKey{user, o.ID}, s)
	ctx, cancel := context.WithTimeout(ctx, s.allowed)
	defer cancel()
	ctx = engine.WithProgress(ctx, func(p engine.Progress) { s.stage.Store(&p.Stage) })
	return o.Model.Round(budget.Paced(ctx), engine.Rounding{From: o.Point.X, Leg: o.leg, Rules: ask.Rules, Enough: enough})
}

// Progress is how far a search has come.
type Progress struct {
	Stage   string  `json:"stage" doc:"In words for people. It is empty if no search is under way."`
	Done    float64 `json:"done" doc:"The part of the time allowed that has passed."`
	Seconds int     `json:"seconds"`
}

// Progress tells a member of their own latest search for a rounding of a solution.
func (d *Desk) Progress(user, id store.ID) (Progress, error) {
	sol, err := d.store.ListedSolution(user, id)
	if err == nil {
		_, _, err = d.store.ProblemAs(user, sol.Problem, store.Member)
	}
	if sol.Rounding != nil {
		id = sol.Rounding.From
	}
	found, running := d.searches.Load(searchKey{user, id})
	if err != nil || !running {
		return Progress{}, err
	}
	s := found.(*search)
	elapsed := time.Since(s.began)
	return Progress{*s.stage.Load(), min(1, elapsed.Seconds()/s.allowed.Seconds()), int(elapsed.Seconds())}, nil
}
