package batch

const WeightSize = weightSize

// Search runs a batch with the given weights, and returns the items that it leaves to single checks.
func Search(items []Item, weights []byte) (holds []bool, unsettled []int) {
	holds = make([]bool, len(items))
	return holds, prepare(items, weights).search(holds)
}

// Summing returns the work of one sum, which reports whether all the items hold.
func Summing(items []Item, weights []byte) func() bool {
	b := prepare(items, weights)
	return func() bool {
		total, err := b.sum(b.terms)
		return err == nil && total.Z.IsZero()
	}
}
