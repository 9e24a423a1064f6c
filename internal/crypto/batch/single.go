package batch

import (
	"github.com/consensys/gnark-crypto/ecc/secp256k1"
	"github.com/consensys/gnark-crypto/ecc/secp256k1/fp"
	"github.com/consensys/gnark-crypto/ecc/secp256k1/fr"
)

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
func (b *batch) single(t *term) bool {
	r, ok := b.items[t.item].nonce(&b.keys[t.key])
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

	// The key's multiples share a Z. The formulas do not use the curve's constant, so they
	// take these as affine points of a scaled curve, and that spares an inversion.
	var runs [1 << (keyWidth - 2)]fp.Element
	var ofKey [2][len(runs)]secp256k1.G1Affine
	z := oddMultiples(ofKey[0][:], runs[:], key)
	for i, p := range ofKey[0] {
		ofKey[1][i] = timesLambda(p)
	}
	ofG, toScaled := generatorTables(), scaleOf(&z)
	tables := [4][]secp256k1.G1Affine{ofKey[0][:], ofKey[1][:], ofG[0], ofG[1]}
	digits := [4][shortBits + 1]int16{
		parts[0].sparse(keyWidth, !negative[0]), parts[1].sparse(keyWidth, !negative[1]),
		(&short{words[0], words[1]}).sparse(generatorWidth, false), (&short{words[2], words[3]}).sparse(generatorWidth, false),
	}
	for place := shortBits; place >= 0; place-- {
		if !r.Z.IsZero() {
			double(&r)
		}
		for i := range tables {
			digit := digits[i][place]
			if digit == 0 {
				continue
			}
			p := tables[i][max(digit, -digit)/2]
			if i >= len(ofKey) {
				toScaled.apply(&p, &p)
			}
			if digit < 0 {
				p.Y.Neg(&p.Y)
			}
			addMixed(&r, &p)
		}
	}
	r.Z.Mul(&r.Z, &z)
	return r, true
}
