package dsp

// Median returns the median of x, which it reorders, or zero if x is empty.
func Median[T float32 | float64](x []T) T { return Quantile(x, 0.5) }

// Quantile returns the value below which the share p of x lies, interpolated
// between neighbours in rank, or zero if x is empty. It reorders x, and on
// average takes time in proportion to its length.
func Quantile[T float32 | float64](x []T, p float64) T {
	if len(x) == 0 {
		return 0
	}
	rank := p * float64(len(x)-1)
	k := int(rank)
	selectRank(x, k)
	share := T(rank - float64(k))
	if share == 0 {
		return x[k]
	}
	next := x[k+1]
	for _, v := range x[k+2:] {
		next = min(next, v)
	}
	return (1-share)*x[k] + share*next
}

// selectRank puts at x[k] what sorting would, with nothing larger before it and
// nothing smaller after it (Hoare's FIND).
func selectRank[T float32 | float64](x []T, k int) {
	for low, high := 0, len(x)-1; low < high; {
		pivot, i, j := x[k], low, high
		for i <= j {
			for x[i] < pivot {
				i++
			}
			for pivot < x[j] {
				j--
			}
			if i <= j {
				x[i], x[j] = x[j], x[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			low = i
		}
		if k < i {
			high = j
		}
	}
}
