package kernel

// The functions in this file keep a symmetric matrix S in the lower triangle of a, and so
// read half as much. What lies above the diagonal is scratch space. The stride must be a
// multiple of TileColumns, and a must have that many rows.

// A tile is the part of a product whose sums stay in registers.
const (
	tileRows    = 4
	TileColumns = 12
	tileGain    = 8 // how many of its multiplications take as long as one from memory
)

// tiling places the terms of a[r][c] += Σ left(r, d)·right(d, c), for one row of tiles.
// Each of its other fields is the distance between two neighbours, in elements.
type tiling struct {
	tiles, depth          int
	aRow                  int
	leftRow, leftDepth    int
	rightDepth, rightTile int
}

func (t tiling) add(a, left, right []float64) {
	if t.tiles == 0 || t.depth == 0 {
		return
	}
	_ = a[(tileRows-1)*t.aRow+t.tiles*TileColumns-1]
	_ = left[(tileRows-1)*t.leftRow+(t.depth-1)*t.leftDepth]
	_ = right[(t.tiles-1)*t.rightTile+(t.depth-1)*t.rightDepth+TileColumns-1]
	if wide {
		tilesWide(&a[0], &left[0], &right[0], &t)
		return
	}
	for c := 0; c < t.tiles*TileColumns; c += 4 {
		column := right[c/TileColumns*t.rightTile+c%TileColumns:]
		for r := 0; r < tileRows; r += 2 {
			t.addEight((*[4]float64)(a[r*t.aRow+c:]), (*[4]float64)(a[(r+1)*t.aRow+c:]), left[r*t.leftRow:], column)
		}
	}
}

func (t *tiling) addEight(upper, lower *[4]float64, left, right []float64) {
	a0, a1, a2, a3, b0, b1, b2, b3 := upper[0], upper[1], upper[2], upper[3], lower[0], lower[1], lower[2], lower[3]
	below, leftDepth, rightDepth := left[t.leftRow:], t.leftDepth, t.rightDepth
	for d := range t.depth {
		p, q, v := left[d*leftDepth], below[d*leftDepth], (*[4]float64)(right[d*rightDepth:])
		a0, a1, a2, a3 = a0+p*v[0], a1+p*v[1], a2+p*v[2], a3+p*v[3]
		b0, b1, b2, b3 = b0+q*v[0], b1+q*v[1], b2+q*v[2], b3+q*v[3]
	}
	*upper, *lower = [4]float64{a0, a1, a2, a3}, [4]float64{b0, b1, b2, b3}
}

// AddLowerProduct is AddProduct for the lower triangle of the given order. It overwrites
// packed, which needs room for depth rows, with the tiles of right one after another.
func AddLowerProduct(a, left, right, packed []float64, stride, order, depth int) {
	t := tiling{depth: depth, aRow: stride, leftRow: 1, leftDepth: stride, rightDepth: TileColumns, rightTile: depth * TileColumns}
	for d := range depth {
		for c := 0; c < order; c += TileColumns {
			*(*[TileColumns]float64)(packed[c*depth+d*TileColumns:]) = [TileColumns]float64(right[d*stride+c:])
		}
	}
	parts := [3]int{0, equalAreas(order), order}
	InHalves(order*order*depth/tileGain, func(half int) {
		t := t
		for r := parts[half]; r < parts[half+1]; r += tileRows {
			t.tiles = r/TileColumns + 1
			t.add(a[r*stride:], left[r:], packed)
		}
	})
}

// AddSymmetricProduct adds S·b to w. Both have rows of the given width, a multiple of
// TileColumns: b as many as the order, and w up to three more, which are scratch space.
func AddSymmetricProduct(w, a, b []float64, stride, order, width int) {
	const panel = 48 // rows, which stay in the cache from their first reading to their second
	for first := 0; first < order; first += panel {
		Mirror(a[first*stride+first:], stride, min(panel, order-first))
	}
	tiles := width / TileColumns
	parts := [3]int{0, (tiles + 1) / 2, tiles}
	InHalves(order*order*width/tileGain, func(half int) {
		tiles := parts[half+1] - parts[half]
		if tiles == 0 {
			return
		}
		w, b := w[parts[half]*TileColumns:], b[parts[half]*TileColumns:]
		for first := 0; first < order; first += panel {
			end := min(first+panel, order)
			along := tiling{tiles, end, width, stride, 1, width, TileColumns}
			for r := first; r < end; r += tileRows {
				along.add(w[r*width:], a[r*stride:], b)
			}
			across := tiling{tiles, end - first, width, 1, stride, width, TileColumns}
			for c := 0; c < first; c += tileRows {
				across.add(w[c*width:], a[first*stride+c:], b[first*width:])
			}
		}
	})
}

// AddSymmetric adds S·v to dst, counting only the rows of the triangle from first on. Any stride will do.
func AddSymmetric(dst, a []float64, stride, first int, v []float64) {
	order := len(v)
	if first > 0 || order*order < WorthSharing {
		addTriangleRows(dst, a, stride, first, v)
		return
	}
	middle := equalAreas(order)
	upper := make([]float64, middle)
	InHalves(WorthSharing, func(half int) {
		if half == 0 {
			addTriangleRows(dst, a, stride, middle, v)
		} else {
			addTriangleRows(upper, a, stride, 0, v[:middle])
		}
	})
	Axpy(dst[:middle], 1, upper)
}

// equalAreas returns the row, at the start of a tile, that halves a triangle.
func equalAreas(order int) int { return order * 5 / 7 &^ (tileRows - 1) }

func addTriangleRows(dst, a []float64, stride, first int, v []float64) {
	dst = dst[:len(v)]
	finish := func(r, from int, sum float64) {
		row := a[r*stride:][from : r+1]
		Axpy(dst[from:r], v[r], row)
		dst[r] += sum + Dot(row, v[from:])
	}
	r := first
	for ; wide && r+4 <= len(v); r += 4 {
		var sums [4]float64
		body := r &^ 3
		if body > 0 {
			_ = a[(r+3)*stride+body]
			symmetricWide(&dst[0], &a[r*stride], stride, &v[0], body, (*[4]float64)(v[r:]), &sums)
		}
		for i, sum := range sums {
			finish(r+i, body, sum)
		}
	}
	for ; r < len(v); r++ {
		finish(r, 0, 0)
	}
}

// Mirror copies the lower triangle of a to the upper. Any stride will do.
func Mirror(a []float64, stride, order int) {
	const square = 32 // whose rows all stay in the cache
	for top := 0; top < order; top += square {
		for r := top; r < order; r++ {
			for c, entry := range a[r*stride:][top:min(top+square, r)] {
				a[(top+c)*stride+r] = entry
			}
		}
	}
}
