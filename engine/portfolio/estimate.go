package portfolio

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"

	"paretorace/engine"
)

// Estimator names a way to estimate a covariance.
type Estimator string

// The estimators. The empty Estimator means Shrunk.
const (
	Shrunk     Estimator = "shrunk"      // shrinks the correlations, and keeps each asset's sample variance
	LedoitWolf Estimator = "ledoit-wolf" // shrinks the whole matrix toward a scaled identity
	Sample     Estimator = "sample"      // divides by observations − 1
	Auto       Estimator = "auto"        // QuadraticInverse where the history is ample, and else Shrunk
	Factors    Estimator = "factors"     // principal components, as a factor model in place of a matrix
	// QuadraticInverse shrinks the eigenvalues of the correlations. Only Auto chooses it.
	QuadraticInverse Estimator = "quadratic-inverse"
)

// The history is ample for QuadraticInverse with this many returns for each asset,
// and a few more. docs/policy.md has the trials behind the ratio. The decomposition
// cannot be interrupted, and takes seconds at the largest size.
const (
	ampleRatio   = 1.25
	ampleExtra   = 6
	mostInverted = 1000
)

// ParseEstimator reads an estimator's name.
func ParseEstimator(text string) (Estimator, error) {
	switch e := Estimator(Fold(text)); e {
	case "":
		return Shrunk, nil
	case Auto, Shrunk, LedoitWolf, Sample, Factors:
		return e, nil
	}
	return "", badInput("there is no covariance estimator %q; choose %s, %s, %s, %s or %s", text, Auto, Shrunk, LedoitWolf,
		Sample, Factors)
}

// MostAssets returns how many an estimator takes.
func (e Estimator) MostAssets() int {
	if e == Factors {
		return engine.MaxFactorVariables
	}
	return engine.MaxVariables
}

// Moments are annual estimates, in the order of the assets.
type Moments struct {
	Mean       []float64
	Volatility []float64   // the root of Covariance's diagonal
	Covariance [][]float64 // a lower triangle; nil beside Factors
	Factors    *engine.Factors
	Shrinkage  float64   // the weight given to the target, from 0 to 1
	Estimator  Estimator // the one that was used, which is never Auto
	Twins      []Pair
	Warnings   []string

	closest Pair // in the sample
	ample   bool
}

// Estimate returns the annual mean and covariance of simple returns, given as
// returns[asset][period] without gaps. For n assets and T periods it costs n²T/2
// multiplications, but for Factors, whose cost is linear in n.
//
// LedoitWolf is the estimator of Ledoit and Wolf, "A well-conditioned estimator
// for large-dimensional covariance matrices" (2004), which divides by T. Shrunk
// applies the same estimator to standardised returns, whose target is the
// identity, and scales the result by the sample volatilities.
func Estimate(ctx context.Context, returns [][]float64, periodsPerYear float64, e Estimator) (*Moments, error) {
	e, err := ParseEstimator(string(e))
	if err != nil {
		return nil, err
	}
	if err := checkReturns(returns, periodsPerYear, e.MostAssets()); err != nil {
		return nil, err
	}
	if e == Factors {
		return estimateFactors(ctx, returns, periodsPerYear)
	}
	n, periods := len(returns), float64(len(returns[0]))
	ample := periods >= ampleRatio*float64(n)+ampleExtra && n <= mostInverted
	switch {
	case e == Auto && ample:
		e = QuadraticInverse
	case e == Auto:
		e = Shrunk
	}
	x, mean, deviation := centre(returns)
	standard := e == Shrunk || e == QuadraticInverse
	if standard {
		standardise(x, deviation)
	}
	s, err := secondMoments(ctx, x)
	if err != nil {
		return nil, err
	}
	m := &Moments{Mean: mean, Volatility: make([]float64, n), Covariance: s, Estimator: e, ample: ample}
	m.compare(s, deviation, standard, len(returns[0]))
	var target float64
	switch e {
	case Shrunk, LedoitWolf:
		m.Shrinkage, target = shrinkage(x, s, e == Shrunk)
	case QuadraticInverse:
		if err := shrinkInverse(s, len(returns[0])-1); err != nil {
			return nil, err
		}
	}
	unbiased := periods / (periods - 1)
	for i, row := range s {
		for j := range row {
			row[j] *= 1 - m.Shrinkage
			switch {
			case e == Sample:
				row[j] *= unbiased
			case standard && i == j:
				row[j] = deviation[i] * deviation[i] * unbiased
			case standard:
				row[j] *= deviation[i] * deviation[j] * unbiased
			case i == j:
				row[j] += m.Shrinkage * target
			}
			row[j] *= periodsPerYear
		}
		m.Mean[i] *= periodsPerYear
		m.Volatility[i] = math.Sqrt(row[i])
	}
	m.Warnings = scarcity(n, len(returns[0]), m.Shrinkage)
	return m, nil
}

// compare finds the twins and the closest pair in a sample's second moments.
func (m *Moments) compare(s [][]float64, deviation []float64, standard bool, periods int) {
	// In fewer returns, some two assets will be close by chance.
	const fewest = 12
	if periods < fewest {
		return
	}
	m.closest = closestPair(s)
	m.Twins = findTwins(len(s), func(b, a int) float64 {
		if standard {
			return s[b][a] * deviation[a] * deviation[b]
		}
		return s[b][a]
	})
}

func checkReturns(returns [][]float64, periodsPerYear float64, mostAssets int) error {
	// largestReturn keeps fourth powers finite.
	const largestReturn = 1e12
	switch n := len(returns); {
	case n == 0:
		return badInput("there are no assets to estimate")
	case n > mostAssets:
		return badInput("%d assets are more than the limit of %d", n, mostAssets)
	case len(returns[0]) < 2:
		return badInput("risk cannot be estimated from %s; it takes at least 2", count(len(returns[0]), "return"))
	case !(periodsPerYear > 0) || math.IsInf(periodsPerYear, 0):
		return badInput("%g is no number of periods in a year", periodsPerYear)
	}
	for i, series := range returns {
		if len(series) != len(returns[0]) {
			return badInput("asset %d has %d returns, but the first has %d", i+1, len(series), len(returns[0]))
		}
		for t, r := range series {
			if !(math.Abs(r) <= largestReturn) {
				return badInput("return %d of asset %d is %g, which is no possible return", t+1, i+1, r)
			}
		}
	}
	return nil
}

// centre returns the returns less their means, a row for each asset, with those
// means and the standard deviations (dividing by T).
func centre(returns [][]float64) (x blas64.General, mean, deviation []float64) {
	// Returns worked out from prices that grow at a fixed rate differ by rounding
	// alone. Such an asset has no risk, and no correlation with any other.
	const noise = 1e-14
	n, periods := len(returns), len(returns[0])
	x = blas64.General{Rows: n, Cols: periods, Stride: periods, Data: make([]float64, n*periods)}
	mean, deviation = make([]float64, n), make([]float64, n)
	for i, series := range returns {
		var sum, squares float64
		for _, r := range series {
			sum += r - series[0]
		}
		mean[i] = series[0] + sum/float64(periods)
		row := rowOf(x, i)
		for t, r := range series {
			row[t] = r - mean[i]
			squares += row[t] * row[t]
		}
		deviation[i] = math.Sqrt(squares / float64(periods))
		if deviation[i] <= noise {
			deviation[i] = 0
			clear(row)
		}
	}
	return x, mean, deviation
}

func rowOf(x blas64.General, i int) []float64 { return x.Data[i*x.Stride:][:x.Cols] }

func standardise(x blas64.General, deviation []float64) {
	for i, d := range deviation {
		if d > 0 {
			blas64.Scal(1/d, blas64.Vector{N: x.Cols, Inc: 1, Data: rowOf(x, i)})
		}
	}
}

// secondMoments returns the lower triangle of XX'/T. It works in bands of rows,
// which keeps the operands in the cache and lets a cancellation through.
func secondMoments(ctx context.Context, x blas64.General) ([][]float64, error) {
	// A piece is the least that gonum shares among the cores. It would add up a smaller one in another order.
	const band, piece = 32, 256
	s := make([][]float64, x.Rows)
	product := make([]float64, band*x.Rows)
	for from := 0; from < x.Rows; from += band {
		to := min(from+band, x.Rows)
		for first := 0; first < to; {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			end := first + piece
			if end+piece > to {
				end = to
			}
			// Column k of the product is row from+k of the result.
			blas64.Implementation().Dgemm(blas.NoTrans, blas.Trans, end-first, to-from, x.Cols,
				1/float64(x.Cols), x.Data[first*x.Stride:], x.Stride, x.Data[from*x.Stride:], x.Stride, 0, product[first*band:], band)
			first = end
		}
		for i := from; i < to; i++ {
			s[i] = make([]float64, i+1)
			for j := range s[i] {
				s[i][j] = product[j*band+i-from]
			}
		}
	}
	return s, nil
}

// shrinkage returns Ledoit and Wolf's weight b²/d² on the target μI, and μ, where
//
//	d² = ‖S − μI‖²,   b² = min(d², Σₜ‖xₜxₜ' − S‖²/T²) = min(d², (Σₜ‖xₜ‖⁴/T − ‖S‖²)/T).
//
// With riskyOnly, assets without variance take no part.
func shrinkage(x blas64.General, s [][]float64, riskyOnly bool) (weight, mu float64) {
	var variances []float64
	var offDiagonal float64
	lengths := make([]float64, x.Cols) // ‖xₜ‖²
	for i, row := range s {
		if riskyOnly && row[i] == 0 {
			continue
		}
		variances = append(variances, row[i])
		mu += row[i]
		for _, v := range row[:i] {
			offDiagonal += 2 * v * v
		}
		for t, v := range rowOf(x, i) {
			lengths[t] += v * v
		}
	}
	if len(variances) < 2 {
		return 0, mu
	}
	mu /= float64(len(variances))
	d2, norm2, fourth := offDiagonal, offDiagonal, 0.0
	for _, v := range variances {
		d2 += (v - mu) * (v - mu)
		norm2 += v * v
	}
	for _, l := range lengths {
		fourth += l * l
	}
	if d2 == 0 {
		return 0, mu
	}
	periods := float64(x.Cols)
	return min(1, max(0, (fourth/periods-norm2)/periods/d2)), mu
}

// scarcity warns where the sample covariance is singular for want of data.
func scarcity(assets, periods int, shrinkage float64) []string {
	// Two returns give the estimator no spread to judge by, and it shrinks by noise alone.
	const negligible = 1e-9
	if periods > assets {
		return nil
	}
	warning := fmt.Sprintf("There are too few observations: %d returns for %d assets. Some mixes of them will seem "+
		"to have had "+
		"zero risk, which is an artefact of the short history. ", periods, assets)
	if shrinkage < negligible {
		return []string{warning + "No shrinkage was applied: use a longer history, fewer assets, " +
			"or the shrunk estimator on three or more returns."}
	}
	return []string{warning + "Shrinkage makes up for this in part; a longer history is better."}
}
