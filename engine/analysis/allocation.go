package analysis

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"paretorace/engine"
	"paretorace/engine/portfolio"
)

// Part is what a portfolio has in one group of assets.
type Part struct {
	Name   string
	Group  int // its place among the problem's groups, or Rest
	Weight float64
}

// Rest stands for the smallest groups, taken together.
const Rest = math.MaxInt

// Allocation adds up the weights x by group, in the problem's order. An asset
// without a group is one of its own. Empty groups are left out, and where there
// are too many to read, the smallest make one last part.
func (f *Fund) Allocation(x []float64) []Part {
	const (
		most, kept = 12, 8
		unseen     = 5e-4 // rounds to 0.0%
	)
	parts := make([]Part, 0, most+2)
	rest := Part{Name: "All others", Group: Rest}
	for group, weight := range f.pieces.sums(x) {
		if math.Abs(weight) < unseen {
			rest.Weight += weight
			continue
		}
		// Of thousands, only the largest are kept in order, and one more to show that they are too many.
		part, place := Part{f.pieces.names[group], group, weight}, len(parts)
		for place > 0 && math.Abs(weight) > math.Abs(parts[place-1].Weight) {
			place--
		}
		if parts = slices.Insert(parts, place, part); len(parts) > most+1 {
			rest.Weight, parts = rest.Weight+parts[most+1].Weight, parts[:most+1]
		}
	}
	if len(parts) > most {
		for _, part := range parts[kept:] {
			rest.Weight += part.Weight
		}
		parts = parts[:kept]
	}
	if math.Abs(rest.Weight) >= unseen {
		parts = append(parts, rest)
	}
	slices.SortFunc(parts, byGroup)
	return parts
}

// partition puts each asset in one of some named pieces.
type partition struct {
	names  []string
	places []int // by asset
}

// newPartition follows the groups. The assets without one are a piece each, or else all in the one named.
func newPartition(p *engine.Problem, groups []string, others string) (pieces partition) {
	known := map[string]int{}
	for i, v := range p.Variables {
		name := others
		if groups != nil {
			name = cmp.Or(groups[i], others)
		}
		place, seen := known[name]
		if !seen || name == "" {
			place = len(pieces.names)
			known[name], pieces.names = place, append(pieces.names, cmp.Or(name, v.Name))
		}
		pieces.places = append(pieces.places, place)
	}
	return pieces
}

// sums adds up x by piece. The result may be x itself.
func (p partition) sums(x []float64) []float64 {
	if len(p.names) == len(x) {
		return x
	}
	sums := make([]float64, len(p.names))
	for i, weight := range x {
		sums[p.places[i]] += weight
	}
	return sums
}

// GroupRows adds up each column of weights by group, with the assets that have none as
// one more. The largest difference between the columns comes first. It is nil without groups.
func (f *Fund) GroupRows(columns [][]float64) []AssetRow {
	if f.Groups == nil {
		return nil
	}
	groups, sums := newPartition(f.problem, f.Groups, "In no group"), make([][]float64, len(columns))
	for i, x := range columns {
		sums[i] = groups.sums(x)
	}
	named := &engine.Problem{}
	for _, name := range groups.names {
		named.Variables = append(named.Variables, engine.Variable{Name: name})
	}
	return AssetRows(named, sums)
}

// Finder returns a test of whether the asset with a name has some text in that name, or in its group's.
func (f *Fund) Finder(text string) func(name string) bool {
	key, found := portfolio.Fold(text), map[string]bool{}
	for i := 0; i < len(f.problem.Variables) && key != ""; i++ {
		name := f.problem.Variables[i].Name
		found[name] = strings.Contains(portfolio.Fold(name), key) ||
			f.Groups != nil && strings.Contains(portfolio.Fold(f.Groups[i]), key)
	}
	return func(name string) bool { return key == "" || found[name] }
}

func byGroup(a, b Part) int { return cmp.Compare(a.Group, b.Group) }

// PartsOf lists each part that the allocation of any of the portfolios has, once.
func (f *Fund) PartsOf(portfolios [][]float64) (parts []Part) {
	for _, x := range portfolios {
		parts = append(parts, f.Allocation(x)...)
	}
	slices.SortFunc(parts, byGroup)
	return slices.CompactFunc(parts, func(a, b Part) bool { return a.Group == b.Group })
}
