package batch

import (
	"github.com/btcsuite/btcd/btcec/v2"
	"github.com/consensys/gnark-crypto/ecc/secp256k1"
)

// single reports whether sG - eP - R is the point at infinity. Reusing the points
// that the batch has lifted spares the square root and the inversion of
// [Item.Holds], which pays for a batch that failed.
func (b *batch) single(t *term, it *Item) bool {
	var s, e btcec.ModNScalar
	challenge := it.challenge()
	s.SetByteSlice(it.Sig[32:])
	e.SetBytes(&challenge)

	var minusR secp256k1.G1Affine
	key, r := convert(&b.keys[t.key]), convert(minusR.Neg(&t.r))
	var sG, eP, sum, total btcec.JacobianPoint
	btcec.ScalarBaseMultNonConst(&s, &sG)
	btcec.ScalarMultNonConst(e.Negate(), &key, &eP)
	btcec.AddNonConst(&sG, &eP, &sum)
	btcec.AddNonConst(&sum, &r, &total)
	return total.Z.IsZero()
}

func convert(p *secp256k1.G1Affine) (q btcec.JacobianPoint) {
	x, y := p.X.Bytes(), p.Y.Bytes()
	q.X.SetBytes(&x)
	q.Y.SetBytes(&y)
	q.Z.SetInt(1)
	return q
}
