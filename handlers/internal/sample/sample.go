// Package sample makes the made-up committee that a newcomer explores. It goes
// through the same operations as people do, so that a sample's record can be
// audited like any other. The package serves the program alone.
package sample

import (
	"context"
	"fmt"

	"paretorace/engine"
	"paretorace/engine/samples"
	"paretorace/handlers/internal/candidates"
	"paretorace/handlers/internal/decisions"
	"paretorace/handlers/internal/live"
	"paretorace/store"
)

// Make returns a new sample committee for user.
func Make(ctx context.Context, st *store.Store, races *live.Races, desk *candidates.Desk, user store.ID) (store.ID, error) {
	made, err := st.CreateSample(user)
	if err != nil {
		return "", err
	}
	// It takes a moment only, and half a sample would puzzle whoever found it.
	if err := fill(context.WithoutCancel(ctx), st, races, desk, made); err != nil {
		return "", fmt.Errorf("fill the sample committee: %w", err)
	}
	return made.Committee.ID, nil
}

func fill(ctx context.Context, st *store.Store, races *live.Races, desk *candidates.Desk, made store.Sample) error {
	p := samples.Endowment()
	content, err := store.EncodeProblem(ctx, p)
	if err != nil {
		return err
	}
	first := store.NewVersion{Content: content, Note: "Made-up figures, for trying the workbench."}
	problem, err := st.CreateProblem(made.Analyst, made.Committee.ID, p.Name, first)
	if err != nil {
		return err
	}
	if err := addRaces(ctx, races, made, problem.ID); err != nil {
		return err
	}
	shortlist, err := desk.Sample(ctx, made, problem.ID)
	if err != nil {
		return err
	}
	return decisions.AddSample(st, made, shortlist)
}

// addRaces adds the analyst's race, and the trustee's branch of it.
func addRaces(ctx context.Context, races *live.Races, made store.Sample, problem store.ID) error {
	growth, err := races.Start(ctx, made.Analyst, problem, 0, "Growth at a bearable risk", engine.Guided)
	if err != nil {
		return err
	}
	const moves = "step 25; turn Return; step 30; fix Volatility; turn Yield; step 10"
	if _, err := races.Drive(ctx, made.Analyst, growth.ID, moves); err != nil {
		return err
	}
	fork := store.RaceOrigin{Race: growth.ID, Leg: 1, Fraction: 1}
	greener, err := races.Branch(ctx, made.Trustee, fork, "The same return with less carbon")
	if err != nil {
		return err
	}
	_, err = races.Drive(ctx, made.Trustee, greener.ID, "fix Return; turn Carbon; step 15")
	return err
}
