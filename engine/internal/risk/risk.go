// Package risk holds the matrix D of the risk V(x) = ½x'Dx + c'x + k, as the
// engine uses it: entry by entry, or as factors. Others ask for a product, a part
// of a column or a diagonal entry. Only the solver's block also reads the factors.
package risk

import "paretorace/engine/internal/kernel"

// Matrix is a symmetric, positive semidefinite matrix. It never changes.
type Matrix struct {
	order    int
	diagonal []float64
	d        []float64 // row by row; nil if there are factors
	factors  *Factors
}

// Dense returns the matrix with the given entries, row by row, which it keeps.
func Dense(order int, entries []float64) *Matrix {
	m := &Matrix{order: order, diagonal: make([]float64, order), d: entries}
	for j := range order {
		m.diagonal[j] = entries[j*order+j]
	}
	return m
}

// Order returns the number of variables.
func (m *Matrix) Order() int { return m.order }

// Factors returns nil for a dense matrix.
func (m *Matrix) Factors() *Factors { return m.factors }

// Row returns a row of a dense matrix. The slice is the matrix's own.
func (m *Matrix) Row(i int) []float64 { return m.d[i*m.order:][:m.order] }

// At returns one entry.
func (m *Matrix) At(i, j int) float64 {
	switch {
	case m.factors == nil:
		return m.d[i*m.order+j]
	case i == j:
		return m.diagonal[j]
	}
	return kernel.Dot(m.factors.Row(i), m.factors.Row(j))
}

// Diagonal returns the variance of variable j.
func (m *Matrix) Diagonal(j int) float64 { return m.diagonal[j] }

// AddProduct adds Dx to dst, for the x that has the values at the indices and is zero elsewhere.
func (m *Matrix) AddProduct(dst []float64, indices []int, values []float64) {
	if m.factors != nil {
		m.factors.addProduct(dst, indices, values)
		return
	}
	if m.order*len(values) < kernel.WorthSharing {
		kernel.AddRows(dst[:m.order], m.d, m.order, indices, values)
		return
	}
	parts := [3]int{0, m.order / 2 &^ 15, m.order}
	kernel.InHalves(kernel.WorthSharing, func(half int) {
		kernel.AddRows(dst[parts[half]:parts[half+1]], m.d[parts[half]:], m.order, indices, values)
	})
}

// Times returns Dx.
func (m *Matrix) Times(x []float64) []float64 {
	var owned []int
	var weights []float64
	for j, weight := range x {
		if weight != 0 {
			owned, weights = append(owned, j), append(weights, weight)
		}
	}
	product := make([]float64, m.order)
	m.AddProduct(product, owned, weights)
	return product
}

// RowTimes returns entry j of Dx, for a dense matrix.
func (m *Matrix) RowTimes(j int, x []float64) float64 { return kernel.Dot(m.Row(j), x) }

// Bytes estimates the memory that the matrix takes. A nil one takes none.
func (m *Matrix) Bytes() int {
	switch {
	case m == nil:
		return 0
	case m.factors != nil:
		return m.factors.bytes() + 8*m.order
	}
	return 8 * len(m.d)
}
