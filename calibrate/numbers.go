package calibrate

import (
	"iter"
	"math"
	"slices"
)

func square(x float64) float64 { return x * x }

// rounded keeps two decimals, which is more than any level means.
func rounded(x float64) float64 { return math.Round(x*100)/100 + 0 }

// quantile sorts values. It is 0 where there are none.
func quantile(values []float64, share float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	whole, part := math.Modf(share * float64(len(values)-1))
	return values[int(whole)]*(1-part) + values[min(int(whole)+1, len(values)-1)]*part
}

func median(values []float64) float64 { return quantile(values, 0.5) }

// An average is 0 until it has a value.
type average struct{ count, sum, squares float64 }

func (a *average) add(x float64) { a.count, a.sum, a.squares = a.count+1, a.sum+x, a.squares+x*x }
func (a *average) mean() float64 { return a.sum / max(a.count, 1) }
func (a *average) rms() float64  { return math.Sqrt(a.squares / max(a.count, 1)) }

// evenly picks at most limit items from all along a slice.
func evenly[T any](all []T, limit int) []T {
	if len(all) <= limit {
		return all
	}
	picked := make([]T, limit)
	for i := range picked {
		picked[i] = all[int64(2*i+1)*int64(len(all))/int64(2*limit)]
	}
	return picked
}

// filter returns a new slice of the items to keep.
func filter[T any](all []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(item T) bool { return !keep(item) })
}

// runs yields each stretch of like items. The caller may overwrite those that it has been given.
func runs[T any](all []T, alike func(a, b T) bool) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		for len(all) > 0 {
			end := 1
			for end < len(all) && alike(all[0], all[end]) {
				end++
			}
			if !yield(all[:end]) {
				return
			}
			all = all[end:]
		}
	}
}
