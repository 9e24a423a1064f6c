package batch

import (
	"github.com/consensys/gnark-crypto/ecc/secp256k1"
	"github.com/consensys/gnark-crypto/ecc/secp256k1/fp"
)

// gnark-crypto's formulas trade multiplications for squares and additions. In this
// field a square saves nothing, and every addition has a branch that the processor
// cannot predict. These have half as many additions.

// double sets p to 2p. Infinity, whose Z is zero, stays so.
func double(p *secp256k1.G1Jac) {
	var slope, half, yy, xyy fp.Element
	slope.Square(&p.X)
	yy.Square(&p.Y)
	p.Z.Mul(&p.Z, &p.Y)
	half.Set(&slope).Halve()
	slope.Add(&slope, &half)
	xyy.Mul(&p.X, &yy)
	yy.Square(&yy)
	p.X.Square(&slope).Sub(&p.X, &xyy).Sub(&p.X, &xyy)
	p.Y.Sub(&xyy, &p.X).Mul(&p.Y, &slope).Sub(&p.Y, &yy)
}

// addMixed sets p to p + q.
func addMixed(p *secp256k1.G1Jac, q *secp256k1.G1Affine) {
	var zz, run, rise, square, cube fp.Element
	zz.Square(&p.Z)
	rise.Mul(&q.Y, &p.Z)
	run.Mul(&q.X, &zz).Sub(&run, &p.X)
	if run.IsZero() || p.Z.IsZero() || q.IsInfinity() {
		p.AddMixed(q) // it knows the special cases
		return
	}
	rise.Mul(&rise, &zz).Sub(&rise, &p.Y)
	square.Square(&run)
	p.Z.Mul(&p.Z, &run)
	cube.Mul(&square, &run)
	square.Mul(&square, &p.X)
	p.Y.Mul(&p.Y, &cube)
	p.X.Square(&rise).Sub(&p.X, &cube).Sub(&p.X, &square).Sub(&p.X, &square)
	square.Sub(&square, &p.X).Mul(&square, &rise)
	p.Y.Sub(&square, &p.Y)
}

// setRun sets run to the denominator of the slope through p and q. It is never zero, or
// it would spoil a shared inversion: no point of the curve has a y of zero.
func setRun(run *fp.Element, p, q *secp256k1.G1Affine) {
	switch {
	case p.Y.IsZero() || q.Y.IsZero():
		run.SetOne()
	case p.X.Equal(&q.X):
		run.Double(&p.Y)
	default:
		run.Sub(&q.X, &p.X)
	}
}

// addAffine sets r, which may be p, to p + q, given the inverse of their run. Whoever
// signs can make the two equal or opposite.
func addAffine(r, p, q *secp256k1.G1Affine, inverse *fp.Element) {
	var slope, x, y fp.Element
	switch {
	case p.Y.IsZero():
		*r = *q
		return
	case q.Y.IsZero():
		*r = *p
		return
	case !p.X.Equal(&q.X):
		slope.Sub(&q.Y, &p.Y)
	case p.Y.Equal(&q.Y):
		fp.MulBy3(slope.Square(&p.X))
	default:
		r.SetInfinity()
		return
	}
	slope.Mul(&slope, inverse)
	x.Square(&slope).Sub(&x, &p.X)
	y.Set(&p.X)
	r.X.Sub(&x, &q.X)
	y.Sub(&y, &r.X).Mul(&y, &slope)
	r.Y.Sub(&y, &p.Y)
}
