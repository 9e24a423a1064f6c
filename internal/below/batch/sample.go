package batch

import "math/rand/v2"

// Among many forgeries a sum only says what single checks must then find out. So a
// large batch first tries a sample, which changes the time taken and never the answer.
const (
	sampleSize = 64
	sampleFrom = 16 * sampleSize // in fewer items, it would cost too large a share
	manyForged = 2               // of the sample
)

func sampled(items []Item) []bool {
	// One from each stretch, at random, so that a forger cannot keep out of it.
	var places [sampleSize]int
	sample, rest := make([]Item, sampleSize), make([]Item, 0, len(items)-sampleSize)
	for i := range places {
		from, to := i*len(items)/sampleSize, (i+1)*len(items)/sampleSize
		places[i] = from + rand.IntN(to-from)
		sample[i] = items[places[i]]
		rest = append(append(rest, items[from:places[i]]...), items[places[i]+1:to]...)
	}

	ofSample, forged := together(sample), 0
	for _, holds := range ofSample {
		if !holds {
			forged++
		}
	}
	verify := together
	if forged >= manyForged {
		verify = singly
	}
	ofRest := verify(rest)

	holds := make([]bool, 0, len(items))
	for i, place := range places {
		holds = append(append(holds, ofRest[len(holds)-i:place-i]...), ofSample[i])
	}
	return append(holds, ofRest[len(holds)-sampleSize:]...)
}
