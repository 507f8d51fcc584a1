package imports

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"

	"paretorace/engine"
	"paretorace/engine/formats"
	"paretorace/engine/formats/importer"
	"paretorace/engine/formats/market"
	"paretorace/handlers/internal/budget"
	"paretorace/store"
)

// Save stores an import that is ready, with a note, and then calls next. It returns
// what next returned, and so does any later Save, which stores nothing: a second
// click leads where the first did.
//
// An import that cannot be saved yet fails as store.Invalid does. So does one that
// another version has overtaken, but only once.
func (d *Draft) Save(ctx context.Context, note string, next func(store.Version) string) (string, error) {
	if !d.once {
		release, err := d.all.Slots.Acquire(ctx, d.state.User)
		if err != nil {
			return "", err
		}
		defer release()
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	target, err := d.Target()
	if err != nil {
		return "", err
	}
	s, err := d.look(target)
	switch {
	case err != nil || s.SavedTo != "":
		return s.SavedTo, err
	case s.Progress != nil:
		return "", store.Invalid("", "Nothing is saved yet, as the check takes a while. Save again when it has ended.")
	case !s.Ready():
		return "", store.Invalid("", "Nothing is saved yet. Settle what is listed here first.")
	}
	version, err := d.store(ctx, s, note)
	if errors.Is(err, store.ErrStale) && !d.once && d.state.Base != target.Problem.Latest {
		d.state.Base = target.Problem.Latest
		err = store.Invalid("", "%v Look at it first if you like. Saving again puts this import after it.", err)
		err = cmp.Or(d.recheck(), err) // that version may have more to hand on
	}
	if err != nil {
		return "", err
	}
	d.state.Files, d.state.Choices, d.state.Answers, d.state.Typed = nil, importer.Choices{}, nil, Typed{}
	d.check, d.shown = nil, nil
	d.state.SavedTo = next(version)
	_ = d.commit() // it fails only if the import was dropped meanwhile
	return d.state.SavedTo, nil
}

// store saves the problem that the check prepared, and hands that on to its races.
func (d *Draft) store(ctx context.Context, s Snapshot, note string) (v store.Version, err error) {
	model := d.all.Models.Take(d.check.key)
	if model == nil { // it has made room for other work
		if _, model, err = d.prepare(ctx, d.check); err != nil {
			return v, err
		}
	}
	key := d.check.key
	defer func() { d.all.Models.Put(key, model) }()
	cost := int64(model.Bytes()) + budget.Encoding(formats.SizeOf(model.Problem()))
	for _, f := range d.check.files {
		cost += f.Size
	}
	if err := d.all.Memory.Use(ctx, cost); err != nil {
		return v, err
	}
	next, err := d.newVersion(ctx, s, model)
	if err != nil {
		return v, err
	}
	next.Note = cmp.Or(note, "Imported from "+count(len(s.Files), "file")+".")
	if v, err = d.add(s.Name(), next); err == nil {
		key = v.Hash
		d.all.Store.KeepPreparation(v.Hash, model.Preparation())
	}
	return v, err
}

func (d *Draft) add(name string, next store.NewVersion) (store.Version, error) {
	st, user := d.all.Store, d.state.User
	if d.state.Problem != "" {
		return st.AddVersion(user, d.state.Problem, d.state.Base, next)
	}
	problem, err := st.CreateProblem(user, d.state.Committee, name, next)
	if err != nil {
		return store.Version{}, err
	}
	return st.Version(user, problem.ID, problem.Latest)
}

func (d *Draft) newVersion(ctx context.Context, s Snapshot, model *engine.Model) (next store.NewVersion, err error) {
	// Nobody else has the model yet, and nothing in it rests on the name.
	p := model.Problem()
	p.Name = s.Name()
	if err := p.Validate(); err != nil { // all but the name has passed
		return next, store.Invalid("", "Give the problem a name of at most %d printable characters.", store.MaxNameLength)
	}
	if next.Content, err = store.EncodeProblem(ctx, p); err != nil {
		return next, err
	}
	if p.Risk != nil && p.Risk.Repair {
		next.Repair = model.Repair()
	}
	for _, f := range d.check.files {
		data, err := d.content(f)
		if err != nil {
			return next, err
		}
		next.Sources = append(next.Sources, store.SourceFile{Name: f.Name, Blob: store.NewBlob(data)})
	}
	next.Choices, err = json.Marshal(s.record())
	return next, err
}

// record returns what is stored of how the files were read.
func (s Snapshot) record() store.ImportRecord {
	record := store.ImportRecord{
		Choices: s.Choices, Summary: s.Summary(), Answers: s.Answers, Limits: s.Result.Limits,
		FileLimits: s.fileLimits(), Implied: s.Result.Implied,
		Warnings: s.Warnings(), Notices: slices.Concat(s.Result.Notices, s.ModelNotices), Unused: s.Unused(),
	}
	record.Choices.Name = s.Name()
	maps.DeleteFunc(record.Choices.Blocks, func(key string, _ []market.Block) bool {
		return !slices.ContainsFunc(s.Result.Coverage, func(c importer.Coverage) bool { return c.Marked && c.MarkedAs == key })
	})
	for _, mismatch := range s.Result.Unmatched {
		const named = 40 // the sources themselves hold the rest
		record.Notices = append(record.Notices, mismatch.Text(named)+".")
	}
	for _, f := range s.Result.Files {
		record.Roles = append(record.Roles, f.Role)
	}
	return record
}
