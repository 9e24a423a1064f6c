package batch

import (
	"math"
	"slices"

	"github.com/consensys/gnark-crypto/ecc/secp256k1"
	"github.com/consensys/gnark-crypto/ecc/secp256k1/fp"
	"github.com/consensys/gnark-crypto/ecc/secp256k1/fr"
)

// A sum is points with short scalars, to be multiplied and added by Pippenger's
// method. gnark-crypto's MultiExp does the same, but is laid out for scalars twice
// as long and for far more points.
type sum struct {
	points  []secp256k1.G1Affine
	scalars []short
}

func (s *sum) add(p secp256k1.G1Affine, k short) {
	s.points = append(s.points, p)
	s.scalars = append(s.scalars, k)
}

// addLong adds a point with a scalar of full length, as two with short ones.
func (s *sum) addLong(p secp256k1.G1Affine, k *fr.Element) {
	parts, negative := halves(k)
	for i, q := range []secp256k1.G1Affine{p, timesLambda(p)} {
		if negative[i] {
			q.Neg(&q)
		}
		s.add(q, parts[i])
	}
}

// plan returns the width of a digit that costs least for n points, and that cost in
// field multiplications.
func plan(n int) (width int, cost float64) {
	const perPoint, perBucket = 8, 27
	cost = math.Inf(1)
	for w := 2; w <= 15; w++ {
		if c := float64(windowsOf(w)) * float64(perPoint*n+perBucket<<(w-1)); c < cost {
			width, cost = w, c
		}
	}
	return width, cost
}

// windowsOf leaves room for the carry of signed digits.
func windowsOf(width int) int { return shortBits/width + 1 }

func (s *sum) total() (total secp256k1.G1Jac) {
	n := len(s.points)
	width, _ := plan(n)
	windows := windowsOf(width)
	digits := make([]int16, windows*n) // window by window
	for i := range s.scalars {
		for w, carry := 0, 0; w < windows; w++ {
			digit := s.scalars[i].bits(w*width, width) + carry
			if carry = 0; digit > 1<<(width-1) {
				digit, carry = digit-1<<width, 1
			}
			digits[w*n+i] = int16(digit)
		}
	}

	// Small windows go together, so that each inversion is shared by many additions.
	const pointsAtOnce = 4096
	sums, together := make([]secp256k1.G1Jac, windows), min(max(pointsAtOnce/n, 1), (windows+1)/2)
	Parallel((windows+together-1)/together, 1, func(group int) {
		from, to := group*together, min((group+1)*together, windows)
		b := fill(s.points, digits[from*n:to*n], 1<<(width-1))
		b.collapse()
		for w := range to - from {
			sums[from+w] = b.weighted(w<<(width-1), 1<<(width-1))
		}
	})
	for _, window := range slices.Backward(sums) {
		for range width {
			total.DoubleAssign()
		}
		total.AddAssign(&window)
	}
	return total
}

// buckets are points sorted by the size of their digit. Each is a run of points.
type buckets struct {
	points       []secp256k1.G1Affine
	starts, lens []int32
}

// fill makes so many buckets for each window of digits.
func fill(points []secp256k1.G1Affine, digits []int16, each int) *buckets {
	n := len(points)
	b := &buckets{starts: make([]int32, len(digits)/n*each), lens: make([]int32, len(digits)/n*each)}
	visit := func(work func(bucket, point int, negative bool)) {
		for w := range len(digits) / n {
			for i, digit := range digits[w*n : (w+1)*n] {
				if digit != 0 {
					work(w*each+int(max(digit, -digit))-1, i, digit < 0)
				}
			}
		}
	}
	visit(func(bucket, _ int, _ bool) { b.lens[bucket]++ })
	count := int32(0)
	for i, length := range b.lens {
		b.starts[i], b.lens[i] = count, 0
		count += length
	}
	b.points = make([]secp256k1.G1Affine, count)
	visit(func(bucket, point int, negative bool) {
		p := &b.points[b.starts[bucket]+b.lens[bucket]]
		if *p = points[point]; negative {
			p.Y.Neg(&p.Y)
		}
		b.lens[bucket]++
	})
	return b
}

// collapse adds up each bucket's points in pairs, round after round, until it has at
// most one. An affine addition is the cheapest, given the inverse of its run, and
// one inversion gives those of a whole round.
func (b *buckets) collapse() {
	runs, products := make([]fp.Element, 0, len(b.points)/2), make([]fp.Element, 0, len(b.points)/2)
	for {
		runs, products = runs[:0], products[:0]
		product := fp.One()
		for i, start := range b.starts {
			for at := start; at+1 < start+b.lens[i]; at += 2 {
				runs, products = append(runs, runOf(&b.points[at], &b.points[at+1])), append(products, product)
				product.Mul(&product, &runs[len(runs)-1])
			}
		}
		if len(runs) == 0 {
			return
		}
		product.Inverse(&product)
		for k := len(runs) - 1; k >= 0; k-- {
			products[k].Mul(&products[k], &product) // now the inverse of runs[k]
			product.Mul(&product, &runs[k])
		}
		inverses := products
		for i, start := range b.starts {
			bucket := b.points[start : start+b.lens[i]]
			for k := range len(bucket) / 2 {
				bucket[k] = addAffine(&bucket[2*k], &bucket[2*k+1], &inverses[k])
			}
			if inverses = inverses[len(bucket)/2:]; len(bucket)%2 == 1 {
				bucket[len(bucket)/2] = bucket[len(bucket)-1]
			}
			b.lens[i] = (b.lens[i] + 1) / 2
		}
	}
}

// runOf returns the denominator of the slope through p and q. It is never zero, or it
// would spoil the shared inversion: no point of the curve has a y of zero.
func runOf(p, q *secp256k1.G1Affine) (run fp.Element) {
	switch {
	case p.IsInfinity() || q.IsInfinity():
		return fp.One()
	case p.X.Equal(&q.X):
		return *run.Double(&p.Y)
	}
	return *run.Sub(&q.X, &p.X)
}

// addAffine returns p + q, given the inverse of [runOf] them. Whoever signs can make
// the two equal or opposite.
func addAffine(p, q *secp256k1.G1Affine, inverse *fp.Element) (r secp256k1.G1Affine) {
	var slope fp.Element
	switch {
	case p.IsInfinity():
		return *q
	case q.IsInfinity():
		return *p
	case !p.X.Equal(&q.X):
		slope.Sub(&q.Y, &p.Y)
	case p.Y.Equal(&q.Y):
		fp.MulBy3(slope.Square(&p.X))
	default:
		return r // infinity
	}
	slope.Mul(&slope, inverse)
	r.X.Square(&slope).Sub(&r.X, &p.X).Sub(&r.X, &q.X)
	r.Y.Sub(&p.X, &r.X).Mul(&r.Y, &slope).Sub(&r.Y, &p.Y)
	return r
}

// weighted returns the first of n buckets, plus twice the second, and so on.
func (b *buckets) weighted(first, n int) (total secp256k1.G1Jac) {
	var running secp256k1.G1Jac
	for i := first + n - 1; i >= first; i-- {
		if b.lens[i] > 0 {
			running.AddMixed(&b.points[b.starts[i]])
		}
		total.AddAssign(&running)
	}
	return total
}
