package handlers

import (
	"context"
	"net/http"
	"slices"
	"strconv"

	"github.com/labstack/echo/v4"

	"paretorace/engine"
	"paretorace/handlers/internal/budget"
	"paretorace/handlers/internal/live"
	"paretorace/views"
)

// steerRace takes one button or key. A step is answered with its fragment, and
// anything else with the panel.
func (s *Server) steerRace(c echo.Context) error {
	form, err := readForm(c)
	if err != nil {
		return err
	}
	if form.Values.Has("count") && !form.Values.Has("move") {
		form.Values.Set("move", string(engine.Step))
	}
	verb := engine.Verb(form.Get("move"))
	if verb == engine.Aim {
		form.Values.Set("move", views.RaceAskMove)
		form.Values.Set("want", views.RaceWantNearest)
	}
	typed := form.Get("move") == views.RaceAskMove
	long := typed || verb == engine.Drive || form.Values.Has("today")
	ctx, stop := s.untilShutdown(c.Request().Context(), long)
	defer stop()
	frame, err := s.races.Steer(ctx, userID(c), c.Param("id"), live.Steering{
		Revision: raceRevision(form), Tab: form.Get("tab"), Long: long,
		Moves: func(b live.Bearings) ([]engine.Move, error) { return readMoves(ctx, &form, b) },
	})
	switch {
	case err != nil && typed && !isPartial(c) && refusedMove(&form, err):
		v, err := s.presentRace(c)
		if err != nil {
			return err
		}
		return s.redraw(c, views.RaceAskPage(v, form))
	case err != nil:
		return err
	case !isPartial(c):
		return s.redirect(c, views.RaceURL(c.Param("id"))+raceAxes(c).Query(), "")
	case verb == engine.Step:
		c.Response().Header().Set(echo.HeaderContentLength, strconv.Itoa(len(frame.Picture)))
		return c.HTMLBlob(http.StatusOK, frame.Picture)
	default:
		return s.showRace(c)
	}
}

// untilShutdown lets a move that may be long end when the server begins to shut down.
func (s *Server) untilShutdown(ctx context.Context, long bool) (_ context.Context, stop func()) {
	if !long {
		return ctx, func() {}
	}
	ctx, cancel := context.WithCancel(ctx)
	forget := context.AfterFunc(s.ctx, cancel)
	return budget.Paced(ctx), func() { forget(); cancel() }
}

// refusedMove records err in a form, and reports true, if the person can mend it there.
func refusedMove(form *views.Form, err error) bool {
	if form.Failed() || form.Refused(err) {
		return true
	}
	status, message := explain(err)
	if status != http.StatusBadRequest && status != http.StatusUnprocessableEntity {
		return false
	}
	form.Fail("", message)
	return true
}

// readMoves returns the moves that a button asks for.
func readMoves(ctx context.Context, form *views.Form, b live.Bearings) ([]engine.Move, error) {
	switch form.Get("today") {
	case views.RaceSameRisk:
		return b.SameRisk()
	case views.RaceSameReturn:
		return b.SameReturn()
	case views.RaceAllBetter:
		return b.AllBetter()
	}
	if form.Get("move") == views.RaceAskMove {
		return readRequest(ctx, form, b)
	}
	move, err := readMove(form, b.Objectives)
	return []engine.Move{move}, err
}

func readMove(form *views.Form, objectives []engine.Objective) (engine.Move, error) {
	for _, button := range []struct {
		field string
		verb  engine.Verb
	}{{"improve", engine.Turn}, {"hold", engine.Fix}, {"free", engine.Relax}} {
		if form.Values.Has(button.field) {
			o, err := keyedObjective(form.Get(button.field), objectives)
			return engine.Move{Verb: button.verb, Names: []string{o.Name}}, err
		}
	}
	move := engine.Move{Verb: engine.Verb(form.Get("move"))}
	switch move.Verb {
	case engine.Step:
		if form.Values.Has("count") {
			move.Count = formInt(form, "count", 1, live.LightSteps)
		}
		if form.Failed() {
			return move, refuse(http.StatusBadRequest, "A page may ask for 1 to %d steps at once.", live.LightSteps)
		}
		move.Joined = form.Get("joined") == "true"
		return move, nil
	case engine.Drive, engine.Forward, engine.Reverse, engine.Brake, engine.Undo:
		return move, nil
	default:
		return move, refuse(http.StatusBadRequest, "The race page has no such move.")
	}
}

// keyedObjective finds the objective that a form names.
func keyedObjective(key string, objectives []engine.Objective) (engine.Objective, error) {
	i := slices.IndexFunc(objectives, func(o engine.Objective) bool { return views.RaceGoalKey(o.Goal) == key })
	if i < 0 {
		return engine.Objective{}, refuse(http.StatusBadRequest, "That is not one of this race’s objectives.")
	}
	return objectives[i], nil
}
