package imports

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"sync/atomic"
	"time"

	"paretorace/engine"
	"paretorace/engine/formats"
	"paretorace/engine/formats/importer"
	"paretorace/handlers/internal/budget"
)

// lease is how long a check runs on with nobody asking after it. A page that
// shows progress asks every 2 seconds at the least, with or without JavaScript.
const lease = 15 * time.Second

// Progress says how far a check has come.
type Progress struct {
	Stage string
	Done  float64 // from 0 to 1
}

// check is one run of the importer and the engine's own checks. It runs in the
// background, so that a page can show its progress.
type check struct {
	key     string // under which its prepared problem waits in Models to be saved
	inputs  string // the choices, as JSON
	choices importer.Choices
	base    int
	files   []*file

	cancel   context.CancelFunc
	lease    *time.Timer // cancels it, and sets expired
	expired  atomic.Bool
	halted   bool // its owner pressed Cancel; the draft's mu guards this
	progress atomic.Pointer[Progress]
	done     chan struct{} // closed once outcome is set
	outcome  Outcome
}

func (k *check) finished() bool {
	select {
	case <-k.done:
		return true
	default:
		return false
	}
}

func (k *check) stopped() bool { return k.finished() && errors.Is(k.outcome.Err, context.Canceled) }

// cutShort reports whether the same check might end differently another time.
func (k *check) cutShort() bool {
	if !k.finished() {
		return k.halted || k.expired.Load()
	}
	err := k.outcome.Err
	return k.stopped() || errors.Is(err, context.DeadlineExceeded) || errors.Is(err, budget.ErrQueueFull)
}

// abandoned reports whether the check was stopped only because its owner had left.
func (k *check) abandoned() bool { return k.expired.Load() && !k.halted && k.cutShort() }

func (k *check) renew() {
	if !k.finished() {
		k.lease.Reset(lease)
	}
}

// wait gives the check some time to finish.
func (k *check) wait(ctx context.Context, patience time.Duration) {
	defer budget.Pause(ctx)() // the check may need the caller's memory
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	select {
	case <-k.done:
	case <-ctx.Done():
	}
}

// Check checks the import as it now is, and waits a while for the outcome.
func (d *Draft) Check(ctx context.Context, patience time.Duration) (err error) {
	d.mu.Lock()
	if d.state.SavedTo == "" {
		err = d.recheck()
	}
	k := d.check
	d.mu.Unlock()
	if err == nil && k != nil {
		k.wait(ctx, patience)
	}
	return err
}

// CheckNow checks an import from BeginOnce to the end. It fails only if ctx ends.
func (d *Draft) CheckNow(ctx context.Context) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	k, err := d.newCheck()
	if err != nil {
		return err
	}
	d.check = k
	d.run(ctx, k)
	close(k.done)
	if k.outcome.passed {
		d.remember(ctx)
	}
	context.AfterFunc(d.ctx, func() { d.all.Models.Take(k.key) })
	if err := k.outcome.Err; errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return nil
}

// Stop cancels the check until the next call of Check, and waits a while for it to end.
func (d *Draft) Stop(ctx context.Context, patience time.Duration) {
	d.mu.Lock()
	k := d.check
	if k != nil {
		k.halted = true
		k.cancel()
	}
	d.mu.Unlock()
	if k != nil {
		k.wait(ctx, patience)
	}
}

func (d *Draft) newCheck() (*check, error) {
	choices := cloneChoices(d.state.Choices)
	choices.Name = "" // saving names the problem, and needs no new check
	inputs, err := json.Marshal(choices)
	return &check{
		key: "import " + rand.Text(), inputs: string(inputs), choices: choices, base: d.state.Base,
		files: slices.Clone(d.state.Files),
		done:  make(chan struct{}), outcome: Outcome{Result: &importer.Result{}},
	}, err
}

// recheck starts a check, unless the present one is of the same files and
// choices. The caller holds d.mu.
func (d *Draft) recheck() error {
	k, err := d.newCheck()
	if err != nil {
		return err
	}
	if old := d.check; old != nil {
		if old.inputs == k.inputs && old.base == k.base && slices.Equal(old.files, k.files) && !old.cutShort() {
			old.renew()
			return nil
		}
		d.settle()
		old.cancel()
	}
	// Until the check is replaced or the import dropped, its problem may be saved.
	current, cancel := context.WithCancel(d.ctx)
	k.cancel, d.check = cancel, k
	k.progress.Store(&Progress{Stage: "Waiting for your other work to finish"})
	k.lease = time.AfterFunc(lease, func() { k.expired.Store(true); cancel() })
	d.all.Background.Go(func() {
		defer close(k.done)
		defer k.lease.Stop()
		ctx, cancel := context.WithTimeout(current, d.all.Timeout)
		defer cancel()
		ctx, end := d.all.Memory.Begin(ctx)
		defer end()
		if err := d.all.Slots.Do(ctx, d.state.User, func() error { d.run(ctx, k); return nil }); err != nil {
			k.outcome.Err = err
			return
		}
		context.AfterFunc(current, func() { d.all.Models.Take(k.key) })
	})
	return nil
}

// settle moves a check that has run to its end onto the page.
func (d *Draft) settle() {
	if d.check != nil && d.check.finished() && !d.check.stopped() {
		d.shown = d.check
	}
}

// run sets k's outcome, and leaves its problem in Models. The caller has a slot for long work.
func (d *Draft) run(ctx context.Context, k *check) {
	defer func() {
		if cause := recover(); cause != nil {
			d.all.Log.Error("import failed", "user", d.state.User, "error", fmt.Sprintf("panic: %v\n%s", cause, debug.Stack()))
			k.outcome.Err = errors.New("something went wrong on the server; the administrator will find the cause in its log")
		}
	}()
	result, model, err := d.prepare(ctx, k)
	k.outcome = newOutcome(result, model, err)
	if model != nil {
		d.all.Models.Put(k.key, model)
	}
}

// prepare reads k's files, and prepares the problem that they make. The result is never nil.
func (d *Draft) prepare(ctx context.Context, k *check) (*importer.Result, *engine.Model, error) {
	// readingShare is the part of the progress bar that the importer fills.
	const readingShare = 0.7
	k.progress.Store(&Progress{Stage: "Making room in the server’s memory"})
	if err := d.makeRoom(ctx, k.files, k.choices); err != nil {
		return &importer.Result{}, nil, err
	}
	files := make([]*importer.File, len(k.files))
	for i, f := range k.files {
		opened, err := d.open(f)
		if err != nil {
			return &importer.Result{}, nil, err
		}
		files[i] = opened
	}
	slowDown := hurryIfVast(ctx, k.files)
	result, err := importer.Run(ctx, files, k.choices, func(stage string, done float64) {
		k.progress.Store(&Progress{Stage: stage, Done: readingShare * done})
	})
	slowDown()
	if err == nil {
		err = d.expect(ctx, budget.Adding(formats.SizeOf(result.Problem)))
	}
	if err != nil {
		return result, nil, err
	}
	if d.state.Problem != "" {
		before, err := d.legacyOf(ctx, k.base)
		if err != nil {
			return result, nil, err
		}
		notices, warnings := before.handOn(result.Problem)
		result.Notices, result.Warnings = append(result.Notices, notices...), append(result.Warnings, warnings...)
	}
	if !d.once && result.Worth.Amount > 0 { // a script's import holds only what it asked for
		result.Notices = append(result.Notices, takeWorth(result.Problem, result.Worth))
	}
	k.progress.Store(&Progress{Stage: "Checking that the limits can all be met", Done: readingShare})
	model, err := engine.Prepare(ctx, result.Problem)
	return result, model, err
}
