package pivot

import (
	"slices"

	"paretorace/engine/internal/kernel"
)

// entry is one element of a sparse vector.
type entry struct {
	k int
	v float64
}

func (s *Solver) isColumn(e entry) bool { return e.k < s.n }

// response is a solution of the basis's equations, or a rate of change of one.
type response struct {
	val, z []float64
	g      []float64 // Q·val
}

func newResponse(columns, total int) response {
	return response{make([]float64, total), make([]float64, total), make([]float64, columns)}
}

func (r response) add(h float64, d response) {
	kernel.Axpy(r.val, h, d.val)
	kernel.Axpy(r.z, h, d.z)
	kernel.Axpy(r.g, h, d.g)
}

// demand returns the right-hand side for the members' unknowns (x for a column,
// −z for a row), given the values of the tight indices and the costs:
//
//	−c_B − Q_BN·x_N on the basic columns,   b_T − A_TN·x_N on the tight rows.
func (s *Solver) demand(tight, costs []entry) []float64 {
	const many = 32 // from so many borders on, one product through the factors is quicker
	b := &s.block
	v := b.rhs()
	tight, costs = s.mergeData(tight, costs)
	var whole []float64
	if s.factored() && (len(tight) > many || b.fold != nil && slices.ContainsFunc(tight, s.isColumn)) {
		whole = s.unknowns()
	} else if len(tight) > many && len(b.members) >= 4*large && s.p.Q != nil && !s.factored() {
		tight = s.takeBorders(v, tight)
	}
	for _, e := range tight {
		switch {
		case e.k >= s.n:
			v[b.pos[e.k]] += e.v
		case whole != nil:
			whole[e.k] -= e.v
		default:
			s.border(v, -e.v, e.k)
		}
	}
	if whole != nil {
		s.addProduct(v, whole)
	}
	for _, e := range costs {
		if p := b.pos[e.k]; p >= 0 {
			v[p] -= e.v
		}
	}
	return v
}

// takeBorders subtracts from v the borders of the tight columns that have a part in a dense Q, and returns the
// other entries. To add up whole rows of Q, and pick out the members once, is quicker than to pick from each.
func (s *Solver) takeBorders(v []float64, tight []entry) (others []entry) {
	q, members := s.p.Q, s.block.members
	var columns []entry
	var sources []int
	var amounts []float64
	for _, e := range tight {
		if e.k >= s.own || s.block.pos[e.k] >= 0 {
			others = append(others, e)
		} else {
			columns, sources, amounts = append(columns, e), append(sources, q.Source[e.k]), append(amounts, e.v*q.Scale[e.k])
		}
	}
	product := make([]float64, q.D.Order())
	q.D.AddProduct(product, sources, amounts)
	for p, m := range members {
		if m < s.own {
			v[p] -= q.Scale[m] * product[q.Source[m]]
			continue
		}
		for _, e := range columns {
			v[p] -= e.v * s.entry(e.k, m)
		}
	}
	return others
}

// spread fills r from the members' unknowns u: the rows' values Ax + εw, g = Qx,
// and the tight columns' multipliers z = Qx + c − A'y.
//
// This is the one place that reads
// whole rows of D: those of the columns that are not zero or, if u is an estimate
// and they are fewer, those of the tight columns.
func (s *Solver) spread(r *response, u []float64, tight, costs []entry, estimated bool) {
	clear(r.val)
	clear(r.z[s.n:])
	s.rows = s.rows[:0]
	place := func(k int, v float64) {
		r.val[k] = v
		if k < s.own && v != 0 {
			s.rows = append(s.rows, k)
		}
	}
	for _, e := range tight {
		place(e.k, e.v)
	}
	for p, k := range s.block.members {
		if k < s.n {
			place(k, u[p])
		} else {
			r.z[k] = -u[p]
		}
	}
	s.placeMerged(r)
	s.eachMerged(func(_ *tailState, _, c int) { place(c, r.val[c]) })
	s.coef = s.coef[:0]
	for _, j := range s.rows {
		s.coef = append(s.coef, r.val[j])
	}
	s.rowValues(r)
	tightOnly := estimated && s.p.Q != nil && s.tails == nil && !s.factored() && s.eps-len(s.block.members) < len(s.rows)
	switch {
	case tightOnly:
		s.tightGradient(r.g)
	case s.factored() && s.crowded():
		s.wholeGradient(r.g, r.val)
	default:
		s.gradient(r.g)
	}

	copy(r.z, r.g)
	if s.tol.ridge > 0 {
		kernel.Axpy(r.z[:s.own], s.tol.ridge, r.val)
	}
	for _, e := range costs {
		r.z[e.k] += e.v
	}
	s.chargeRows(r)
	s.chargeForms(r)
	s.completeForms(r)
	for _, k := range s.block.members {
		if tightOnly && k < s.eps {
			r.g[k] = -r.z[k] // as it must be, for the multiplier to vanish
		}
		if k < s.n {
			r.z[k] = 0
		}
	}
}

// charge takes row k's multiplier out of the columns' multipliers.
func (s *Solver) charge(r *response, k int) {
	if y := r.z[k]; y != 0 {
		kernel.Axpy(r.z[:s.eps], -y, s.row(k))
		r.z[s.eps] -= y * s.w[k-s.n]
	}
}

// chargeRows is charge for all rows but those of forms.
func (s *Solver) chargeRows(r *response) {
	sum := kernel.Sum{Into: r.z[:s.eps]}
	for i, row := range s.p.Rows {
		if y := r.z[s.n+i]; y != 0 {
			sum.Add(-y, row)
			r.z[s.eps] -= y * s.w[i]
		}
	}
	sum.Finish()
	for k := s.n + len(s.p.Rows); k < s.unders; k++ {
		s.charge(r, k)
	}
}

// crowded reports whether so many columns are listed in s.rows that it is quicker to read them all.
func (s *Solver) crowded() bool { return 8*len(s.rows) > s.eps }

// rowValues computes the basic rows from the columns listed in s.rows and s.coef.
func (s *Solver) rowValues(r *response) {
	dense := s.crowded() || s.block.fold != nil
	for i, row := range s.p.Rows {
		if s.status[s.n+i] != Basic {
			continue
		}
		sum := s.w[i] * r.val[s.eps]
		if dense {
			sum += kernel.Dot(row, r.val)
		} else {
			for p, j := range s.rows {
				sum += row[j] * s.coef[p]
			}
			for j := s.own; j < s.eps; j++ {
				sum += row[j] * r.val[j]
			}
		}
		r.val[s.n+i] = sum
	}
	s.formValues(r)
}

// gradient sets g to Q times the columns listed in s.rows and s.coef, which it overwrites.
func (s *Solver) gradient(g []float64) {
	q := s.p.Q
	clear(g)
	if q == nil || len(s.rows) == 0 {
		return
	}
	for p, j := range s.rows {
		s.rows[p], s.coef[p] = q.Source[j], s.coef[p]*q.Scale[j]
	}
	q.D.AddProduct(g, s.rows, s.coef)
	q.byColumn(g)
}

// tightGradient is gradient on the tight columns alone. It leaves zero on the basic ones.
func (s *Solver) tightGradient(g []float64) {
	q := s.p.Q
	s.bySource = slices.Grow(s.bySource[:0], q.D.Order())[:q.D.Order()]
	clear(s.bySource)
	for p, j := range s.rows {
		s.bySource[q.Source[j]] += s.coef[p] * q.Scale[j]
	}
	clear(g)
	for j, st := range s.status[:s.eps] {
		if st != Basic {
			g[j] = q.Scale[j] * q.D.RowTimes(q.Source[j], s.bySource)
		}
	}
}
