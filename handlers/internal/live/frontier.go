package live

import (
	"context"
	"errors"
	"sync"
	"time"

	"paretorace/engine"
	"paretorace/engine/analysis"
	"paretorace/handlers/internal/budget"
	"paretorace/store"
)

const (
	// quickVariables is the size of problem whose frontier takes too little time to wait for a slot.
	quickVariables = 60
	frontierTime   = time.Minute // past which a map does without
	frontiersKept  = 128
	frontierPoints = 100 // about so many are kept of each
)

// frontiers keeps the curves that maps show. All races on a version share them.
type frontiers struct {
	mu     sync.Mutex
	curves map[frontierKey][][2]float64
}

type frontierKey struct {
	problem       store.ID
	version, goal int
}

// Frontier returns the curve of least risk against an objective, as pairs of V and
// that objective's value. It is empty if there is none, or if the race has changed
// the limits. It reports false if the curve is still to be found by FindFrontier.
func (rs *Races) Frontier(ctx context.Context, f *Frame, o engine.Objective) (curve [][2]float64, known bool, err error) {
	if f.OwnLimits {
		return nil, true, nil
	}
	key := frontierKey{f.Race.Problem, f.Race.Version, o.Goal}
	curve, known = rs.frontiers.get(key)
	if known || len(f.Point.X) > quickVariables {
		return curve, known, nil
	}
	err = rs.FindFrontier(ctx, f, o)
	curve, known = rs.frontiers.get(key)
	return curve, known, err
}

// FindFrontier works a curve out for Frontier, for a caller that has a slot of long work.
func (rs *Races) FindFrontier(ctx context.Context, f *Frame, o engine.Objective) error {
	if f.OwnLimits {
		return nil
	}
	_, err := rs.Curve(ctx, f.Race.Problem, f.Race.Version, f.Model, o)
	return err
}

// Curve returns the frontier of a version's model as Frontier does, and works it out if need be.
// The caller has checked permission, and has a slot of long work.
func (rs *Races) Curve(
	ctx context.Context, problem store.ID, version int, m *engine.Model, o engine.Objective,
) ([][2]float64, error) {
	key := frontierKey{problem, version, o.Goal}
	if curve, known := rs.frontiers.get(key); known {
		return curve, nil
	}
	limited, cancel := budget.WithTimeout(ctx, frontierTime)
	defer cancel()
	points, err := analysis.Frontier(limited, m, o)
	if err != nil && (ctx.Err() != nil || !errors.Is(err, context.DeadlineExceeded)) {
		return nil, err
	}
	var curve [][2]float64
	stride := 1 + len(points)/frontierPoints
	for i, p := range points {
		if i%stride == 0 || i == len(points)-1 {
			curve = append(curve, [2]float64{p.Risk, o.Value(p)})
		}
	}
	rs.frontiers.put(key, curve)
	return curve, nil
}

func (fs *frontiers) get(key frontierKey) (curve [][2]float64, known bool) {
	fs.mu.Lock()
	defer fs.mu.Unlock()
	curve, known = fs.curves[key]
	return curve, known
}

func (fs *frontiers) put(key frontierKey, curve [][2]float64) {
	fs.mu.Lock()
	defer fs.mu.Unlock()
	if fs.curves == nil || len(fs.curves) == frontiersKept {
		fs.curves = map[frontierKey][][2]float64{}
	}
	fs.curves[key] = curve
}

// ownLimits reports whether the goals in force differ from the problem's in a
// role, or in the level of a limit.
func ownLimits(p *engine.Problem, inForce []engine.Goal) bool {
	for i, g := range inForce {
		if stated := p.Goals[i]; g.Flexible != stated.Flexible || !g.Flexible && *g.Level != *stated.Level {
			return true
		}
	}
	return false
}
