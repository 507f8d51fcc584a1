package handlers

import (
	"errors"
	"net/http"

	"github.com/labstack/echo/v4"

	"paretorace/engine"
	"paretorace/engine/edit"
	"paretorace/handlers/internal/problems"
	"paretorace/store"
	"paretorace/views"
)

// openDraft returns the addressed draft, ready to edit.
func (s *Server) openDraft(c echo.Context) (views.OpenDraft, error) {
	d, err := s.problems.OpenDraft(c.Request().Context(), userID(c), c.Param("id"))
	return draftView(d), err
}

func draftView(d problems.Draft) views.OpenDraft {
	place := views.ProblemPlace{Committee: d.Committee, Problem: d.Problem}
	return views.OpenDraft{ProblemPlace: place, Record: d.Record, Draft: d.Cells, Overtaken: d.Overtaken()}
}

func (s *Server) startBlankDraft(c echo.Context) error {
	return s.startDraft(c, store.Draft{Committee: c.Param("id")})
}

func (s *Server) startProblemDraft(c echo.Context) error {
	return s.startDraft(c, store.Draft{Problem: c.Param("id")})
}

func (s *Server) startDraft(c echo.Context, want store.Draft) error {
	d, err := s.store.StartDraft(userID(c), want, nil)
	if err != nil {
		return err
	}
	flash := ""
	if d.Touched() {
		flash = "Your unsaved changes from before are still here."
	}
	return s.redirect(c, views.DraftURL(d.ID), flash)
}

// draftUpload keeps a file that cannot be saved as it is in a draft, and leads to
// the page that says why.
func (s *Server) draftUpload(c echo.Context, want store.Draft, p *engine.Problem) error {
	d, err := s.problems.DraftOf(c.Request().Context(), userID(c), want, p)
	if err != nil {
		return err
	}
	return s.redirect(c, views.DraftURL(d.ID)+"/review", "")
}

func (s *Server) discardDraft(c echo.Context) error {
	d, err := s.store.DiscardDraft(userID(c), c.Param("id"))
	if err != nil {
		return err
	}
	address := views.CommitteeURL(d.Committee, views.ProblemsTab)
	if d.Problem != "" {
		address = views.ProblemURL(d.Problem)
	}
	return s.redirect(c, address, "Your draft was discarded.")
}

func (s *Server) showDraft(c echo.Context) error {
	open, err := s.openDraft(c)
	if err != nil {
		return err
	}
	editor := views.DraftEditor{OpenDraft: open, Place: sheetPlace(c.QueryParams()), Focus: c.QueryParams().Has("focus")}
	return s.drawDraft(c, http.StatusOK, editor)
}

// drawDraft checks a draft and draws one sheet of it.
func (s *Server) drawDraft(c echo.Context, status int, e views.DraftEditor) (err error) {
	e.Built = e.Draft.Build()
	if e.Trial, err = s.problems.TrySheet(c.Request().Context(), e.Built.Problem, e.Place.Sheet); err != nil {
		return err
	}
	if isPartial(c) {
		return s.render(c, status, views.DraftForm(e))
	}
	return s.render(c, status, views.DraftPage(e))
}

// changeDraft takes the cells that were typed, and then does what the button
// asked. The cells are stored even if that is refused.
func (s *Server) changeDraft(c echo.Context) error {
	form, err := readForm(c)
	if err != nil {
		return err
	}
	// A cell sent as it was left can cross a button pressed just after.
	const tries = 3
	var change *draftChange
	for range tries {
		change, err = s.storeDraftChange(c, form)
		if !errors.Is(err, store.ErrStale) {
			break
		}
	}
	switch {
	case errors.Is(err, store.ErrWrite) && !isPartial(c):
		return s.redrawUnstored(c, form)
	case err != nil:
		return err
	case change.Form.Failed():
		return s.drawDraft(c, http.StatusUnprocessableEntity, change.DraftEditor)
	case change.review:
		return s.redirect(c, views.DraftURL(change.Record.ID)+"/review", "")
	case isPartial(c):
		return s.drawDraft(c, http.StatusOK, change.DraftEditor)
	}
	return s.redirect(c, change.URL(), change.Told)
}

func (s *Server) beginDraftChange(c echo.Context, form views.Form) (*draftChange, error) {
	open, err := s.openDraft(c)
	editor := views.DraftEditor{OpenDraft: open, Place: sheetPlace(form.Values), Form: form}
	return &draftChange{DraftEditor: editor}, err
}

// redrawUnstored hands back what was typed when the disk has failed. With
// JavaScript the page keeps it by itself.
func (s *Server) redrawUnstored(c echo.Context, form views.Form) error {
	change, err := s.beginDraftChange(c, form)
	if err != nil {
		return err
	}
	change.typeCells()
	change.Form.Fail("", views.WriteFailed)
	change.Unstored = true
	return s.drawDraft(c, http.StatusInsufficientStorage, change.DraftEditor)
}

func (s *Server) storeDraftChange(c echo.Context, form views.Form) (*draftChange, error) {
	change, err := s.beginDraftChange(c, form)
	if err != nil {
		return nil, err
	}
	if err := change.apply(c.Request().Context()); err != nil || !change.changed {
		return change, err
	}
	change.Record, err = s.problems.StoreDraft(userID(c), change.Record, change.Draft)
	return change, err
}

// showProblemNumbers shows the sheets of a version, for reading.
func (s *Server) showProblemNumbers(c echo.Context) error {
	place, err := s.problemPlace(c)
	if err != nil {
		return err
	}
	v, err := s.addressedVersion(c)
	if err != nil {
		return err
	}
	p, err := s.models.Problem(c.Request().Context(), userID(c), v)
	if err != nil {
		return err
	}
	draft := edit.New(p)
	at, unfound := findInSheet(draft, sheetPlace(c.QueryParams()), c.QueryParams())
	return s.page(c, views.ProblemNumbersPage(place, v, draft, at, unfound))
}
