package batch

import (
	"encoding/binary"
	"math/big"

	"github.com/consensys/gnark-crypto/ecc"
	"github.com/consensys/gnark-crypto/ecc/secp256k1"
	"github.com/consensys/gnark-crypto/ecc/secp256k1/fp"
	"github.com/consensys/gnark-crypto/ecc/secp256k1/fr"
)

// A short is a scalar below 2^shortBits, lowest word first.
type short [3]uint64

const shortBits = 130

// bits returns n bits from a place on.
func (k *short) bits(place, n int) int {
	word, shift := place/64, place%64
	v := k[word] >> shift
	if shift+n > 64 && word+1 < len(k) {
		v |= k[word+1] << (64 - shift)
	}
	return int(v & (1<<n - 1))
}

// On secp256k1, multiplying a point by lambda only multiplies its x by beta. So a
// multiplication is two of half the length (Gallant, Lambert and Vanstone).
var beta, lattice = func() (beta fp.Element, lattice ecc.Lattice) {
	b, _ := new(big.Int).SetString("7ae96a2b657c07106e64479eac3434e99cf0497512f58995c1396c28719501ee", 16)
	lambda, _ := new(big.Int).SetString("5363ad4cc05c30e0a5261c028812645a122e22ea20816678df02967c1b23bd72", 16)
	ecc.PrecomputeLattice(fr.Modulus(), lambda, &lattice)
	return *beta.SetBigInt(b), lattice
}()

// halves returns k1 and k2 with k = ±k1 ± k2·lambda, and which of them is negative.
func halves(k *fr.Element) (parts [2]short, negative [2]bool) {
	var whole big.Int
	for i, part := range ecc.SplitScalar(k.BigInt(&whole), &lattice) {
		var text [24]byte
		part.FillBytes(text[:])
		parts[i] = short{binary.BigEndian.Uint64(text[16:]), binary.BigEndian.Uint64(text[8:]), binary.BigEndian.Uint64(text[:])}
		negative[i] = part.Sign() < 0
	}
	return parts, negative
}

func timesLambda(p secp256k1.G1Affine) secp256k1.G1Affine {
	p.X.Mul(&p.X, &beta)
	return p
}

// sparse writes k with odd digits below 2^(width-1) in size, and zeros between them.
func (k *short) sparse(width int, negative bool) (digits [shortBits + 1]int16) {
	for place, carry := 0, 0; place < len(digits); {
		if k.bits(place, 1) == carry {
			place++
			continue
		}
		digit := k.bits(place, width) + carry
		carry = digit >> (width - 1)
		if digit -= carry << width; negative {
			digit = -digit
		}
		digits[place] = int16(digit)
		place += width
	}
	return digits
}
