package imports

import (
	"context"

	"paretorace/engine/formats"
	"paretorace/engine/formats/importer"
	"paretorace/engine/portfolio"
	"paretorace/handlers/internal/budget"
)

// makeRoom waits for the memory to read files and to prepare the problem that they
// seem to make. It fails at once with *budget.TooLargeError if that can never fit.
func (d *Draft) makeRoom(ctx context.Context, files []*file, choices importer.Choices) error {
	var all formats.Size
	if estimator, _ := choices.Estimator(); estimator == portfolio.Factors { // the import reports a wrong one
		all.Factors = 1
	}
	for _, f := range files {
		size, err := d.measure(ctx, f)
		if err != nil {
			return err
		}
		all.Text, all.Numbers = all.Text+size.Text, all.Numbers+size.Numbers
		all.Variables = max(all.Variables, size.Variables, len(files)) // a column for each asset, or a file
	}
	return d.expect(ctx, budget.Importing(all))
}

// expect keeps room for a stage of new work until the work of ctx ends.
func (d *Draft) expect(ctx context.Context, cost int64) error {
	if err := d.all.Memory.Admit(cost); err != nil {
		return err
	}
	release, err := d.all.Memory.Expect(ctx, cost)
	if err == nil {
		budget.AtEnd(ctx, release)
	}
	return err
}

func (d *Draft) measure(ctx context.Context, f *file) (formats.Size, error) {
	if size := f.measured.Load(); size != nil {
		return *size, nil
	}
	if err := d.all.Memory.Admit(f.Size); err != nil {
		return formats.Size{}, err
	}
	release, err := d.all.Memory.Reserve(ctx, f.Size)
	if err != nil {
		return formats.Size{}, err
	}
	defer release()
	data, err := d.content(f)
	if err != nil {
		return formats.Size{}, err
	}
	size := formats.MeasureTable(data)
	f.measured.Store(&size)
	return size, nil
}

// hurryIfVast hurries the reading of measured files with millions of cells. Each is a pointer for
// the collector to follow, so for as long as they are in memory every collection holds up the steps.
func hurryIfVast(ctx context.Context, files []*file) (done func()) {
	const vast = 4 << 20
	cells := 0
	for _, f := range files {
		cells += f.measured.Load().Numbers
	}
	if cells < vast {
		return func() {}
	}
	return budget.Hurry(ctx)
}
