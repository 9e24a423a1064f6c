package batch

import "github.com/btcsuite/btcd/btcec/v2/schnorr"

const WeightSize = weightSize

// Search runs a batch with the given weights, and returns how many items it leaves to single checks.
func Search(items []Item, weights []byte) (holds []bool, unsettled int) {
	holds = make([]bool, len(items))
	return holds, len(prepare(items, weights).search(holds))
}

// Fallback checks every item as it would be after a batch that failed.
func Fallback(items []Item) []bool {
	b, holds := prepare(items, make([]byte, weightSize*len(items))), make([]bool, len(items))
	for i, t := range b.terms {
		holds[t.item] = b.single(&b.terms[i])
	}
	return holds
}

// Summing returns the work of one sum, which reports whether all the items hold.
func Summing(items []Item, weights []byte) func() bool {
	b := prepare(items, weights)
	return func() bool {
		total := b.sum(b.terms)
		return total.Z.IsZero()
	}
}

// Holds verifies an item with btcec, the reference for every path of this package.
func (it *Item) Holds() bool {
	key, errKey := schnorr.ParsePubKey(it.Key[:])
	sig, errSig := schnorr.ParseSignature(it.Sig[:])
	return errKey == nil && errSig == nil && sig.Verify(it.Message[:], key)
}

// Challenge is BIP-340's e.
func (it *Item) Challenge() [32]byte { return it.challenge() }
