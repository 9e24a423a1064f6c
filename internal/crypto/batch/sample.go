package batch

import (
	"math/rand/v2"
	"sync/atomic"
)

const (
	sampleSize = 64
	sampleFrom = 8 * sampleSize // of fewer terms, it would be too large a share
)

// hasManyForgeries guesses whether so many terms are forged that halving would be
// wasted. A wrong guess changes the time taken, and never an answer.
func (b *batch) hasManyForgeries() bool {
	const many = 2
	if len(b.terms) < sampleFrom {
		return false
	}
	var forged atomic.Int32
	Parallel(sampleSize, 1, func(i int) {
		// One from each stretch, at random, so that a forger cannot keep out of the sample.
		stretch := b.terms[i*len(b.terms)/sampleSize : (i+1)*len(b.terms)/sampleSize]
		if forged.Load() < many && !b.single(&stretch[rand.IntN(len(stretch))]) {
			forged.Add(1)
		}
	})
	return forged.Load() >= many
}
