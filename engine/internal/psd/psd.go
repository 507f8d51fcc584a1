// Package psd checks that a risk matrix is positive semidefinite, and finds the
// nearby one that is. It sets aside the all-zero rows and works on the rest
// scaled to a unit diagonal, so that units do not matter.
package psd

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"paretorace/engine/internal/kernel"
)

const (
	// Rounding is the least eigenvalue that rounded entries can explain.
	Rounding = -0.01
	// definiteMargin is the least eigenvalue of a matrix that counts as definite.
	definiteMargin = 1e-8
	// floatNoise is how far below zero arithmetic alone leaves an eigenvalue.
	floatNoise = 5e-12
)

// Result describes the matrix to use.
type Result struct {
	// Definite is set if every combination of the rows that are not zero has risk.
	Definite bool
	// Distinct is set if, besides, no variance is tiny beside another. Then Flatten is needless.
	Distinct bool
	// Least is the least eigenvalue found, and zero if nothing was changed.
	Least float64
	// Change is the largest change to a correlation.
	Change float64
	// Involved lists the rows that weigh most in the least eigenvalue.
	Involved []int
}

// Mend makes the symmetric n×n matrix d semidefinite, in place, by raising its
// negative eigenvalues to zero. Past Rounding it also restores the diagonal.
func Mend(ctx context.Context, d []float64, n int) (Result, error) {
	var rows []int
	var root []float64
	for i := range n {
		if d[i*n+i] > 0 {
			rows, root = append(rows, i), append(root, math.Sqrt(d[i*n+i]))
		}
	}
	m := len(rows)
	r := make([]float64, m*m)
	correlations := func(shift float64) {
		for p, i := range rows {
			for q, j := range rows {
				r[p*m+q] = d[i*n+j] / root[p] / root[q]
			}
			r[p*m+p] = 1 + shift
		}
	}
	for _, shift := range []float64{-definiteMargin, floatNoise} {
		if err := ctx.Err(); err != nil || m == 0 {
			return Result{Definite: true}, err
		}
		correlations(shift)
		if factors(ctx, r, m) {
			const tiny = 0.03 // of a volatility
			return Result{Definite: shift < 0, Distinct: shift < 0 && slices.Min(root) > tiny*slices.Max(root)}, nil
		}
	}
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	correlations(0)
	values, vectors, err := negativePairs(ctx, r, m)
	if err != nil || len(values) == 0 {
		return Result{}, err
	}
	result := Result{Least: values[0], Involved: involved(vectors[:m], rows)}
	correlations(0)
	clip(r, m, values, vectors, result.Least < Rounding)
	for p, i := range rows {
		for q, j := range rows[:p+1] {
			result.Change = max(result.Change, math.Abs(r[p*m+q]-d[i*n+j]/root[p]/root[q]))
			d[i*n+j] = r[p*m+q] * root[p] * root[q]
			d[j*n+i] = d[i*n+j]
		}
	}
	return result, nil
}

// factors overwrites the upper triangle of r with its Cholesky factor, and reports
// whether it has one, or false once ctx has ended. gonum factors each panel. Updating what lies below
// is nearly all the work, and AddProduct does that several times as fast.
func factors(ctx context.Context, r []float64, m int) bool {
	const panel = 32
	negated := make([]float64, panel*m)
	for first := 0; ; first += panel {
		rows, end := r[first*m:], first+panel
		square := blas64.Symmetric{N: min(panel, m-first), Stride: m, Uplo: blas.Upper, Data: rows[first:]}
		corner, ok := lapack64.Potrf(square)
		if !ok || end >= m || ctx.Err() != nil {
			return ok && end >= m
		}
		beside := blas64.General{Rows: panel, Cols: m - end, Stride: m, Data: rows[end:]}
		blas64.Trsm(blas.Left, blas.Trans, 1, corner, beside)
		floats.ScaleTo(negated, -1, rows[:panel*m])
		for p := end; p < m; p += panel {
			kernel.AddProduct(r[p*m+p:], negated[p:], rows[p:], m, min(panel, m-p), m-p, panel)
		}
	}
}

// clip takes the given eigenpairs out of the lower triangle of r.
func clip(r []float64, m int, values, vectors []float64, unitDiagonal bool) {
	coef, scale := make([]float64, len(values)), make([]float64, m)
	for p := range m {
		for e, value := range values {
			coef[e] = -value * vectors[e*m+p]
		}
		row := r[p*m:][:p+1]
		kernel.AddRows(row, vectors, m, nil, coef)
		scale[p] = 1 / math.Sqrt(row[p])
		if unitDiagonal {
			for q := range row {
				row[q] *= scale[p] * scale[q]
			}
		}
	}
}

// involved returns, in their own order, the few rows that weigh most in v.
func involved(v []float64, rows []int) []int {
	const most, share = 8, 0.3
	order := make([]int, len(v))
	for p := range order {
		order[p] = p
	}
	slices.SortStableFunc(order, func(p, q int) int { return cmp.Compare(math.Abs(v[q]), math.Abs(v[p])) })
	var found []int
	for rank, p := range order[:min(most, len(order))] {
		if rank < 2 || math.Abs(v[p]) >= share*math.Abs(v[order[0]]) {
			found = append(found, rows[p])
		}
	}
	slices.Sort(found)
	return found
}
