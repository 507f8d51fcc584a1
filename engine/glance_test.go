package engine_test

import (
	"math"
	"reflect"
	"testing"

	"paretorace/engine"
)

// glanceBeside drives two races alike, and glances ahead in one of them between any two moves.
func glanceBeside(t *testing.T, seed uint64, shape form) {
	d := newDice(seed)
	d.form = shape
	model, steering := prepare(t, d.problem().Problem), engine.Guided
	if d.chance(0.15) {
		steering = engine.Classic
	}
	blind, glancing := startOn(t, model, steering), startOn(t, model, steering)
	onlySteps := true
	for i := range 24 {
		move := engine.Move{Verb: engine.Step, Count: d.between(1, 3)}
		if i >= 4 && d.chance(0.4) {
			move, onlySteps = d.move(blind.Race), false
		}
		for range d.between(1, 2) {
			if _, err := glancing.Glance(t.Context()); err != nil {
				t.Fatalf("seed %d, %v: %v", seed, shape, err)
			}
		}
		refused, err := blind.Do(t.Context(), move, nil), glancing.Do(t.Context(), move, nil)
		want, got := blind.Point(), glancing.Point()
		same := (err == nil) == (refused == nil) && got.Corner == want.Corner && (!onlySteps || reflect.DeepEqual(got, want))
		for _, o := range blind.Objectives() {
			same = same && math.Abs(o.Value(got)-o.Value(want)) <= 1e-7*(o.Range.High-o.Range.Low)
		}
		if !same {
			t.Errorf("seed %d, %v, move %d (%v): got %+v (%v), want %+v (%v)", seed, shape, i+1, move, got, err, want, refused)
			return
		}
	}
}

func TestGlance_ChangesNoMove(t *testing.T) {
	for seed := range uint64(90) {
		glanceBeside(t, seed, form(seed%3))
	}
}
