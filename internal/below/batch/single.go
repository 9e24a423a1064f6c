package batch

import (
	"slices"
	"sync"

	"github.com/consensys/gnark-crypto/ecc/secp256k1"
	"github.com/consensys/gnark-crypto/ecc/secp256k1/fp"
	"github.com/consensys/gnark-crypto/ecc/secp256k1/fr"
)

// The widths of the digits of e and s. The generator's table is made once, so it can be large.
const (
	keyWidth       = 5
	generatorWidth = 12
)

// generatorTables has the odd multiples of G, and of 2^128·G: 128 kB in all.
var generatorTables = sync.OnceValue(func() [2][]secp256k1.G1Affine {
	var low, high secp256k1.G1Jac
	high.Set(low.FromAffine(&generator))
	for range 128 {
		high.DoubleAssign()
	}
	var tables [2][]secp256k1.G1Affine
	for i, p := range []secp256k1.G1Jac{low, high} {
		tables[i] = make([]secp256k1.G1Affine, 1<<(generatorWidth-2))
		oddMultiples(tables[i], make([]secp256k1.G1Jac, len(tables[i])), p)
	}
	return tables
})

// oddMultiples fills table with P, 3P, 5P and so on. None is at infinity, since the group's order is prime.
func oddMultiples(table []secp256k1.G1Affine, scratch []secp256k1.G1Jac, p secp256k1.G1Jac) {
	var twice secp256k1.G1Jac
	twice.Double(&p)
	// One inversion serves them all. Until then, X holds the product of the earlier Zs.
	product := fp.One()
	for i := range table {
		scratch[i], table[i].X = p, product
		product.Mul(&product, &p.Z)
		if i+1 < len(table) {
			p.AddAssign(&twice)
		}
	}
	product.Inverse(&product)
	for i := range slices.Backward(table) {
		var inverse, square fp.Element
		inverse.Mul(&product, &table[i].X)
		product.Mul(&product, &scratch[i].Z)
		square.Square(&inverse)
		table[i].X.Mul(&scratch[i].X, &square)
		table[i].Y.Mul(&scratch[i].Y, &square).Mul(&table[i].Y, &inverse)
	}
}

// IsValid verifies one item on its own.
func (it *Item) IsValid() bool {
	var key secp256k1.G1Affine
	var x, square fp.Element
	if x.SetBytesCanonical(it.Sig[:32]) != nil || !lift(&key, it.Key[:]) {
		return false
	}
	r, ok := it.nonce(&key)
	if !ok || r.Z.IsZero() || !x.Mul(&x, square.Square(&r.Z)).Equal(&r.X) {
		return false
	}
	var affine secp256k1.G1Affine
	return affine.FromJacobian(&r).Y.Bits()[0]&1 == 0
}

// single is [Item.IsValid] with the points that the batch has lifted.
func (b *batch) single(t *term, it *Item) bool {
	r, ok := it.nonce(&b.keys[t.key])
	var minusR secp256k1.G1Affine
	return ok && r.AddMixed(minusR.Neg(&t.r)).Z.IsZero()
}

// nonce returns sG - eP, which is R if the signature is valid. Both scalars are cut
// in two, so that all four parts share one run of 130 doublings.
func (it *Item) nonce(key *secp256k1.G1Affine) (r secp256k1.G1Jac, ok bool) {
	var s, e fr.Element
	if s.SetBytesCanonical(it.Sig[32:]) != nil {
		return r, false
	}
	challenge, words := it.challenge(), s.Bits()
	parts, negative := halves(e.SetBytes(challenge[:]))

	var p secp256k1.G1Jac
	var scratch [1 << (keyWidth - 2)]secp256k1.G1Jac
	var ofKey, ofLambda [len(scratch)]secp256k1.G1Affine
	oddMultiples(ofKey[:], scratch[:], *p.FromAffine(key))
	for i := range ofKey {
		ofLambda[i] = timesLambda(ofKey[i])
	}
	ofG := generatorTables()
	tables := [4][]secp256k1.G1Affine{ofKey[:], ofLambda[:], ofG[0], ofG[1]}
	digits := [4][shortBits + 1]int16{
		parts[0].sparse(keyWidth, !negative[0]), parts[1].sparse(keyWidth, !negative[1]),
		(&short{words[0], words[1]}).sparse(generatorWidth, false), (&short{words[2], words[3]}).sparse(generatorWidth, false),
	}
	for place := shortBits; place >= 0; place-- {
		if !r.Z.IsZero() {
			double(&r)
		}
		for i, table := range tables {
			if digit := digits[i][place]; digit > 0 {
				addMixed(&r, &table[digit/2])
			} else if digit < 0 {
				var minus secp256k1.G1Affine
				addMixed(&r, minus.Neg(&table[-digit/2]))
			}
		}
	}
	return r, true
}
