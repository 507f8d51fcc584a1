package problems

import (
	"bytes"
	"context"

	"paretorace/engine"
	"paretorace/engine/edit"
	"paretorace/engine/formats"
	"paretorace/handlers/internal/budget"
	"paretorace/store"
)

// Draft is a person's unsaved work, ready to edit. Problem is zero for a new one.
type Draft struct {
	Committee store.Committee
	Problem   store.Problem
	Record    store.Draft
	Cells     *edit.Draft
}

// Overtaken reports whether a version has been saved since the draft's base.
func (d Draft) Overtaken() bool { return d.Record.Base < d.Problem.Latest }

// Drafts lists a person's unsaved work, each under its problem's present name.
func (ps *Problems) Drafts(user, committee store.ID) ([]store.Draft, error) {
	drafts, err := ps.store.Drafts(user, committee)
	for i, d := range drafts {
		if d.Problem != "" {
			problem, err := ps.store.Problem(user, d.Problem)
			if err != nil {
				return nil, err
			}
			drafts[i].Name = problem.Name
		}
	}
	return drafts, err
}

// DraftOf keeps a problem that cannot be saved as it is in a draft, so that its
// file need not be sent again.
func (ps *Problems) DraftOf(ctx context.Context, user store.ID, want store.Draft, p *engine.Problem) (store.Draft, error) {
	file, err := store.EncodeProblem(ctx, p)
	if err != nil {
		return store.Draft{}, err
	}
	return ps.store.StartDraft(user, want, file.Bytes)
}

// OpenDraft returns one of user's own drafts.
func (ps *Problems) OpenDraft(ctx context.Context, user, id store.ID) (d Draft, err error) {
	content, err := ps.store.Draft(user, id)
	if err != nil {
		return d, err
	}
	d.Record = content.Draft
	if d.Committee, err = ps.store.Committee(user, content.Committee); err != nil {
		return d, err
	}
	if content.Problem != "" {
		if d.Problem, err = ps.store.Problem(user, content.Problem); err != nil {
			return d, err
		}
	}
	var base *engine.Problem
	switch {
	case content.Uploaded:
		base, err = ps.uploaded(ctx, content.File)
	case content.Problem != "":
		base, err = ps.numbered(ctx, user, content.Problem, content.Base)
	default:
		d.Cells = edit.Blank()
		return d, d.Cells.Restore(content.Edits)
	}
	if err == nil { // for the copy that building it makes
		err = ps.memory.Use(ctx, budget.Problem(formats.SizeOf(base)))
	}
	if err != nil {
		return d, err
	}
	d.Cells = edit.New(base)
	return d, d.Cells.Restore(content.Edits)
}

func (ps *Problems) uploaded(ctx context.Context, file []byte) (*engine.Problem, error) {
	size, err := formats.MeasureJSON(bytes.NewReader(file))
	if err == nil {
		err = ps.memory.Use(ctx, int64(len(file))+budget.Problem(size))
	}
	if err != nil {
		return nil, err
	}
	return formats.ReadProblem(bytes.NewReader(file))
}

// numbered returns the problem of a version, which must not be changed.
func (ps *Problems) numbered(ctx context.Context, user, problem store.ID, number int) (*engine.Problem, error) {
	v, err := ps.store.Version(user, problem, number)
	if err != nil {
		return nil, err
	}
	return ps.models.Problem(ctx, user, v)
}

// StoreDraft stores a draft's cells, and returns its record as it then is.
func (ps *Problems) StoreDraft(user store.ID, record store.Draft, cells *edit.Draft) (store.Draft, error) {
	edits, err := cells.Encode()
	if err != nil {
		return record, err
	}
	return ps.store.UpdateDraft(user, record, edits)
}

// Try finds where a race on p would start, or why there can be none.
func (ps *Problems) Try(ctx context.Context, p *engine.Problem) (trial edit.Trial, err error) {
	if trial.Model, _, err = ps.models.Prepare(ctx, p); err == nil {
		trial.Start, err = trial.Model.Solve(ctx)
	}
	if edit.Unworkable(err) {
		return edit.Obstructed(err), nil
	}
	return trial, err
}

// TrySheet is Try for the editor. Only the sheets that show the engine's figures
// wait for the engine, and for that of ranges it proposes every one, changing p.
func (ps *Problems) TrySheet(ctx context.Context, p *engine.Problem, sheet edit.Sheet) (edit.Trial, error) {
	if p == nil || sheet != edit.Goals && sheet != edit.Ranges {
		return edit.Trial{}, nil
	}
	if sheet == edit.Ranges {
		for i := range p.Goals {
			p.Goals[i].Range = nil
		}
		if p.Risk != nil {
			p.Risk.Range = nil
		}
	}
	return ps.Try(ctx, p)
}
