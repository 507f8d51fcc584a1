package psd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// correlations returns a correlation matrix of the given rank, rounded to a grid.
func correlations(rng *rand.Rand, n, rank int, grid float64) []float64 {
	rows := make([][]float64, n)
	for i := range rows {
		for range rank {
			rows[i] = append(rows[i], rng.NormFloat64())
		}
		floats.Scale(1/floats.Norm(rows[i], 2), rows[i])
	}
	r := make([]float64, n*n)
	for k := range r {
		if r[k] = floats.Dot(rows[k/n], rows[k%n]); grid > 0 {
			r[k] = math.Round(r[k]/grid) * grid
		}
	}
	return r
}

func TestMend_ClipsAsGonumsEigenvaluesDo(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for n := 6; n < 60; n += 7 {
		r := correlations(rng, n, n/3, 1e-3)
		var eigen mat.EigenSym
		var vectors, want mat.Dense
		eigen.Factorize(mat.NewSymDense(n, slices.Clone(r)), true)
		eigen.VectorsTo(&vectors)
		values := eigen.Values(nil)
		least := values[0]
		for i := range values {
			values[i] = max(0, values[i])
		}
		want.Product(&vectors, mat.NewDiagDense(n, values), vectors.T())

		got, err := Mend(t.Context(), r, n)
		if err != nil || got.Definite || math.Abs(got.Least-least) > 1e-13 || !mat.EqualApprox(mat.NewDense(n, n, r), &want, 1e-12) {
			t.Errorf("order %d: Mend = %+v, %v; the least eigenvalue is %g", n, got, err, least)
		}
	}
}

func TestMend_LeavesSoundMatricesAlone(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for _, c := range []struct {
		d        []float64
		definite bool
	}{
		{correlations(rng, 20, 40, 0), true},
		{correlations(rng, 20, 5, 0), false},
		{correlations(rng, 101, 102, 0), true},
		{correlations(rng, 101, 100, 0), false},
		{[]float64{0, 0, 0, 1e-20}, true},
		{[]float64{0}, true},
	} {
		given := slices.Clone(c.d)
		got, err := Mend(t.Context(), c.d, int(math.Sqrt(float64(len(c.d)))))
		if err != nil || got.Definite != c.definite || got.Least != 0 || !slices.Equal(c.d, given) {
			t.Errorf("Mend = %+v, %v; want definite %t and no change", got, err, c.definite)
		}
	}
}

func TestFactors_AgreesWithGonumAcrossPanels(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for _, n := range []int{1, 31, 32, 33, 64, 77, 130} {
		r := correlations(rng, n, 2*n, 0)
		var cholesky mat.Cholesky
		var want mat.TriDense
		cholesky.Factorize(mat.NewSymDense(n, slices.Clone(r)))
		cholesky.UTo(&want)
		if !factors(t.Context(), r, n) || !mat.EqualApprox(mat.NewTriDense(n, mat.Upper, r), &want, 1e-13) {
			t.Errorf("order %d: the factor differs from gonum's", n)
		}
	}
}
