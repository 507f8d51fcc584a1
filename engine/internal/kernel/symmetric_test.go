package kernel

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestSymmetricKernels_AgreeWithGonumAndReadOnlyTheTriangle(t *testing.T) {
	const stride, width, depth = 86 * TileColumns, 3 * TileColumns, 9 // at the whole stride, the cores share the work
	rng := rand.New(rand.NewPCG(3, 4))
	random := func(rows, columns int) ([]float64, *mat.Dense) {
		data := make([]float64, rows*columns)
		for i := range data {
			data[i] = rng.NormFloat64()
		}
		return data, mat.NewDense(rows, columns, data)
	}
	for _, order := range []int{1, 3, 4, 13, 47, 48, 50, 101, stride} {
		a, _ := random(stride, stride)
		symmetric := func() *mat.Dense {
			s := mat.NewDense(order, order, nil)
			s.Apply(func(i, j int, _ float64) float64 { return a[max(i, j)*stride+min(i, j)] }, s)
			return s
		}
		same := func(name string, got, want mat.Matrix) {
			if !mat.EqualApprox(got, want, 1e-12) {
				t.Errorf("%s differs at order %d", name, order)
			}
		}
		var want mat.Dense
		left, terms := random(depth, stride)
		want.Mul(terms.Slice(0, depth, 0, order).T(), terms.Slice(0, depth, 0, order))
		want.Add(&want, symmetric())
		AddLowerProduct(a, left, left, make([]float64, len(left)), stride, order, depth)
		same("AddLowerProduct", symmetric(), &want)

		var product, vector mat.Dense
		v, column := random(order, 1)
		dst, got := random(order, 1)
		vector.Mul(&want, column)
		vector.Add(&vector, got)
		AddSymmetric(dst, a, stride, 0, v[:order/2])
		AddSymmetric(dst, a, stride, order/2, v)
		same("AddSymmetric", got, &vector)
		clear(dst)
		vector.Mul(&want, column)
		AddSymmetric(dst, a, stride, 0, v)
		same("AddSymmetric at once", got, &vector)

		b, columns := random(order, width)
		w, sum := random(order+3, width)
		product.Mul(&want, columns)
		product.Add(&product, sum.Slice(0, order, 0, width))
		AddSymmetricProduct(w, a, b, stride, order, width)
		same("AddSymmetricProduct", sum.Slice(0, order, 0, width), &product)

		Mirror(a, stride, order)
		same("Mirror", mat.NewDense(stride, stride, a).Slice(0, order, 0, order), &want)
	}
}
