package batch

import (
	"sync"

	"github.com/consensys/gnark-crypto/ecc/secp256k1"
	"github.com/consensys/gnark-crypto/ecc/secp256k1/fp"
)

// The widths of the digits of e and s. The generator's table is made once, so it can be large.
const (
	keyWidth       = 5
	generatorWidth = 12
)

// generatorTables has the odd multiples of G, and of 2^128·G: 128 kB in all.
var generatorTables = sync.OnceValue(func() (tables [2][]secp256k1.G1Affine) {
	var high secp256k1.G1Jac
	high.FromAffine(&generator)
	for range 128 {
		double(&high)
	}
	for i, p := range []*secp256k1.G1Affine{&generator, new(secp256k1.G1Affine).FromJacobian(&high)} {
		table := make([]secp256k1.G1Affine, 1<<(generatorWidth-2))
		z := oddMultiples(table, make([]fp.Element, len(table)), p)
		toAffine := scaleOf(z.Inverse(&z))
		for k := range table {
			toAffine.apply(&table[k], &table[k])
		}
		tables[i] = table
	}
	return tables
})

// A scale is what happens to a Jacobian point's X and Y when its Z is multiplied.
type scale struct{ square, cube fp.Element }

func scaleOf(z *fp.Element) (s scale) {
	s.cube.Mul(s.square.Square(z), z)
	return s
}

func (s *scale) apply(to, p *secp256k1.G1Affine) {
	to.X.Mul(&p.X, &s.square)
	to.Y.Mul(&p.Y, &s.cube)
}

// oddMultiples fills table with the Jacobian X and Y of P, 3P, 5P and so on, and returns
// the Z that they share. Points with one Z are cheap to add (Meloni). The group's
// order is a large prime, so none of these is at infinity or has the x of 2P.
func oddMultiples(table []secp256k1.G1Affine, runs []fp.Element, p *secp256k1.G1Affine) fp.Element {
	var twice secp256k1.G1Jac
	double(twice.FromAffine(p))
	by := scaleOf(&twice.Z)
	by.apply(&table[0], p)
	for i := 1; i < len(table); i++ {
		// Each addition multiplies the Z of the sum, and of 2P, by its run.
		last, next := &table[i-1], &table[i]
		var rise, square, x, cube fp.Element
		square.Square(runs[i].Sub(&last.X, &twice.X))
		rise.Sub(&last.Y, &twice.Y)
		x.Mul(&last.X, &square)
		twice.X.Mul(&twice.X, &square)
		twice.Y.Mul(&twice.Y, cube.Sub(&x, &twice.X))
		next.X.Square(&rise).Sub(&next.X, &x).Sub(&next.X, &twice.X)
		next.Y.Sub(&twice.X, &next.X).Mul(&next.Y, &rise).Sub(&next.Y, &twice.Y)
	}
	missed := fp.One()
	for i := len(table) - 1; i > 0; i-- {
		by = scaleOf(missed.Mul(&missed, &runs[i]))
		by.apply(&table[i-1], &table[i-1])
	}
	return *missed.Mul(&missed, &twice.Z)
}
