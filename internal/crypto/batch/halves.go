package batch

import (
	"encoding/binary"
	"math/big"
	"math/bits"

	"github.com/consensys/gnark-crypto/ecc/secp256k1"
	"github.com/consensys/gnark-crypto/ecc/secp256k1/fp"
	"github.com/consensys/gnark-crypto/ecc/secp256k1/fr"
)

// On secp256k1, multiplying a point by lambda only multiplies its x by beta. So a
// multiplication is two of half the length (Gallant, Lambert and Vanstone).
var (
	beta   = new(fp.Element).SetBigInt(fromHex("7ae96a2b657c07106e64479eac3434e99cf0497512f58995c1396c28719501ee"))
	lambda = new(fr.Element).SetBigInt(fromHex("5363ad4cc05c30e0a5261c028812645a122e22ea20816678df02967c1b23bd72"))

	// Of two short vectors (a, b) with a + b·lambda = 0, as in libsecp256k1.
	minusB1 = factorOf("e4437ed6010e88286f547fa90abfe4c3")
	b2      = factorOf("3086d221a7d46bcde86c90e49284eb15")
)

func fromHex(digits string) *big.Int {
	n, _ := new(big.Int).SetString(digits, 16)
	return n
}

type factor struct {
	value fr.Element
	share [4]uint64 // value / the group's order, with 384 binary places
}

func factorOf(digits string) (f factor) {
	n := fromHex(digits)
	f.value.SetBigInt(n)
	f.share = new(fr.Element).SetBigInt(n.Div(n.Lsh(n, 384), fr.Modulus())).Bits()
	return f
}

// shareOf returns k·value / the group's order, at most a little over 1 too low.
func (f *factor) shareOf(k [4]uint64) fr.Element {
	var product [8]uint64
	for i, x := range k {
		for j, y := range f.share {
			high, low := bits.Mul64(x, y)
			low, first := bits.Add64(low, product[i+j], 0)
			low, second := bits.Add64(low, product[i+4], 0)
			product[i+j], product[i+4] = low, high+first+second
		}
	}
	return scalarOf(product[6], product[7])
}

func scalarOf(low, high uint64) (k fr.Element) {
	var text [fr.Bytes]byte
	binary.BigEndian.PutUint64(text[16:], high)
	binary.BigEndian.PutUint64(text[24:], low)
	return *k.SetBytes(text[:])
}

// halves returns k1 and k2 with k = ±k1 ± k2·lambda, and which of them is negative.
// Each is below 2^129, since it is within both vectors' lengths of zero. gnark-crypto's
// SplitScalar does the same, but allocates.
func halves(k *fr.Element) (parts [2]short, negative [2]bool) {
	words := k.Bits()
	c1, c2 := b2.shareOf(words), minusB1.shareOf(words)
	var half [2]fr.Element
	half[1].Sub(c1.Mul(&c1, &minusB1.value), c2.Mul(&c2, &b2.value))
	half[0].Sub(k, half[0].Mul(&half[1], lambda))
	for i := range half {
		if words = half[i].Bits(); words[3] != 0 {
			negative[i] = true
			words = half[i].Neg(&half[i]).Bits()
		}
		parts[i] = short(words[:3])
	}
	return parts, negative
}

func timesLambda(p secp256k1.G1Affine) secp256k1.G1Affine {
	p.X.Mul(&p.X, beta)
	return p
}
