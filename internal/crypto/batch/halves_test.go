package batch

import (
	"math/big"
	"testing"

	"github.com/consensys/gnark-crypto/ecc/secp256k1/fr"
	"github.com/stretchr/testify/require"
)

func TestHalvesAreShortAndAddUp(t *testing.T) {
	check := func(k fr.Element) {
		parts, negative := halves(&k)
		var values [2]fr.Element
		for i, part := range parts {
			n := new(big.Int)
			for w, word := range part {
				n.Add(n, new(big.Int).Lsh(new(big.Int).SetUint64(word), uint(64*w)))
			}
			require.Less(t, n.BitLen(), shortBits, "%v", &k)
			if negative[i] {
				n.Neg(n)
			}
			values[i].SetBigInt(n)
		}
		require.Equal(t, k, *values[0].Add(&values[0], values[1].Mul(&values[1], lambda)))
	}
	around := func(n *big.Int) {
		for step := int64(-2); step <= 2; step++ {
			var k fr.Element
			check(*k.SetBigInt(new(big.Int).Add(n, big.NewInt(step))))
			check(*k.Neg(&k))
			check(*k.Mul(&k, lambda))
		}
	}
	for place := range uint(256) {
		power := new(big.Int).Lsh(big.NewInt(1), place)
		around(power)
		// Where a share steps up, its rounding is at its worst.
		for _, f := range []factor{minusB1, b2} {
			step := new(big.Int).Mul(power, fr.Modulus())
			around(step.Div(step, f.value.BigInt(new(big.Int))))
		}
	}
	for range 20_000 {
		check(*new(fr.Element).MustSetRandom())
	}
}
