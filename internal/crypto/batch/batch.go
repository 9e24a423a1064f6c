// Package batch verifies BIP-340 signatures, one or many at once. All its inputs are
// public, so none of it is constant-time.
//
// A signature (r, s) on m by P holds when R + eP - sG is the point at infinity,
// with R lifted from r and e the hash of r, P and m. Each such term is weighted
// by a secret random 128-bit number and all are summed in one multi-scalar
// multiplication. Errors cancel with probability 2^-128.
package batch

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"

	"github.com/consensys/gnark-crypto/ecc/secp256k1"
	"github.com/consensys/gnark-crypto/ecc/secp256k1/fp"
	"github.com/consensys/gnark-crypto/ecc/secp256k1/fr"
)

// An Item is a signature and what it is said to sign.
type Item struct {
	Key     [32]byte
	Message [32]byte
	Sig     [64]byte
}

// smallest is the fewest items for which a batch is faster than a loop.
const smallest = 8

const weightSize = 16

// Verify reports for each item whether it holds.
func Verify(items []Item) []bool {
	holds := make([]bool, len(items))
	if len(items) < smallest {
		Parallel(len(items), 1, func(i int) { holds[i] = items[i].IsValid() })
		return holds
	}
	weights := make([]byte, weightSize*len(items))
	rand.Read(weights)
	b := prepare(items, weights)
	rest := b.search(holds)
	Parallel(len(rest), 1, func(i int) { holds[rest[i].item] = b.single(rest[i]) })
	return holds
}

// A batch is items as points and scalars. Those that are malformed are left out.
type batch struct {
	items []Item
	terms []term
	keys  []secp256k1.G1Affine
	slots []int // scratch for sum: 1 + where each key is among those of the terms, or 0
}

// A term is one item's R + eP - sG, times its weight.
type term struct {
	item, key int
	r         secp256k1.G1Affine
	weight    short
	e, s      fr.Element // weighted
}

var challengeTag = sha256.Sum256([]byte("BIP0340/challenge"))

func (it *Item) challenge() [32]byte {
	var text [5 * 32]byte
	for i, part := range [][]byte{challengeTag[:], challengeTag[:], it.Sig[:32], it.Key[:], it.Message[:]} {
		copy(text[32*i:], part)
	}
	return sha256.Sum256(text[:])
}

func prepare(items []Item, weights []byte) *batch {
	terms := make([]term, len(items))
	var xs []*[32]byte
	index := make(map[[32]byte]int, len(items))
	for i := range items {
		key, known := index[items[i].Key]
		if !known {
			key = len(xs)
			index[items[i].Key], xs = key, append(xs, &items[i].Key)
		}
		terms[i].item, terms[i].key = i, key
	}

	// Square roots are half of all the work.
	b := &batch{items: items, keys: make([]secp256k1.G1Affine, len(xs)), slots: make([]int, len(xs))}
	ok := make([]bool, len(items)+len(xs))
	Parallel(len(ok), 16, func(i int) {
		if k := i - len(items); k >= 0 {
			ok[i] = lift(&b.keys[k], xs[k][:])
		} else {
			ok[i] = terms[i].fill(&items[i], weights[i*weightSize:][:weightSize])
		}
	})
	b.terms = terms[:0]
	for i := range terms {
		if ok[i] && ok[len(items)+terms[i].key] {
			b.terms = append(b.terms, terms[i])
		}
	}
	return b
}

// fill reports whether r is the x of a point and s is below the group's order.
func (t *term) fill(it *Item, weight []byte) bool {
	if t.s.SetBytesCanonical(it.Sig[32:]) != nil || !lift(&t.r, it.Sig[:32]) {
		return false
	}
	t.weight = short{binary.BigEndian.Uint64(weight[8:]), binary.BigEndian.Uint64(weight)}
	if t.weight == (short{}) {
		t.weight[0] = 1
	}
	w := scalarOf(t.weight[0], t.weight[1])
	challenge := it.challenge()
	t.e.SetBytes(challenge[:]).Mul(&t.e, &w)
	t.s.Mul(&t.s, &w)
	return true
}

var _, curveB = secp256k1.CurveCoefficients()

// lift sets p to the point with this x and an even y, if there is one.
func lift(p *secp256k1.G1Affine, x []byte) bool {
	if p.X.SetBytesCanonical(x) != nil {
		return false
	}
	var ySquared fp.Element
	ySquared.Square(&p.X).Mul(&ySquared, &p.X).Add(&ySquared, &curveB)
	if p.Y.Sqrt(&ySquared) == nil {
		return false
	}
	if p.Y.Bits()[0]&1 == 1 {
		p.Y.Neg(&p.Y)
	}
	return true
}

var _, generator = secp256k1.Generators()

// sum adds up terms. Those of one key share a single point.
func (b *batch) sum(terms []term) secp256k1.G1Jac {
	size := b.points(len(terms))
	all := sum{make([]signed, 0, size), make([]short, 0, size)}
	var ofGenerator fr.Element
	most := min(len(terms), len(b.keys))
	keys, ofKeys := make([]int, 0, most), make([]fr.Element, 0, most)
	for i := range terms {
		t := &terms[i]
		if b.slots[t.key] == 0 {
			keys = append(keys, t.key)
			ofKeys = append(ofKeys, fr.Element{})
			b.slots[t.key] = len(keys)
		}
		ofKey := &ofKeys[b.slots[t.key]-1]
		ofKey.Add(ofKey, &t.e)
		ofGenerator.Sub(&ofGenerator, &t.s)
		all.add(&t.r, t.weight)
	}
	all.addLong(generator, &ofGenerator)
	for i, key := range keys {
		all.addLong(b.keys[key], &ofKeys[i])
		b.slots[key] = 0
	}
	return all.total()
}

// points returns how many points a sum of so many terms has at most.
func (b *batch) points(terms int) int { return terms + 2*min(terms, len(b.keys)) + 2 }
