package batch

import (
	"slices"

	"github.com/consensys/gnark-crypto/ecc/secp256k1"
	"github.com/consensys/gnark-crypto/ecc/secp256k1/fp"
)

// buckets are lists of points to be added up. Their memory serves window after window.
type buckets struct {
	points       []secp256k1.G1Affine
	starts, lens []int32

	runs, inverses []fp.Element // scratch for collapse
}

// resized returns a slice of length n, in the same memory if it fits.
func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// fill sorts the points by the size of their digit, into so many buckets for each window.
func (b *buckets) fill(points []signed, digits []int16, each int) {
	n := len(points)
	windows := len(digits) / n
	b.starts, b.lens = resized(b.starts, windows*each), resized(b.lens, windows*each)
	clear(b.lens)
	for w := range windows {
		for _, digit := range digits[w*n:][:n] {
			if digit != 0 {
				b.lens[w*each+int(max(digit, -digit))-1]++
			}
		}
	}
	count := int32(0)
	for i, length := range b.lens {
		b.starts[i], b.lens[i] = count, 0
		count += length
	}
	b.points = resized(b.points, len(digits))
	for w := range windows {
		for i, digit := range digits[w*n:][:n] {
			if digit != 0 {
				bucket := w*each + int(max(digit, -digit)) - 1
				p := &b.points[b.starts[bucket]+b.lens[bucket]]
				p.X = points[i].x
				p.Y = points[i].y[uint16(digit)>>15]
				b.lens[bucket]++
			}
		}
	}
}

// collapse adds up each bucket's points in pairs, round after round, until it has at
// most one. An affine addition is the cheapest, given the inverse of its run, and
// one inversion gives those of a whole round.
func (b *buckets) collapse() {
	b.runs, b.inverses = resized(b.runs, len(b.points)/2), resized(b.inverses, len(b.points)/2)
	for {
		pairs := 0
		for i, start := range b.starts {
			for at := start; at+1 < start+b.lens[i]; at += 2 {
				setRun(&b.runs[pairs], &b.points[at], &b.points[at+1])
				pairs++
			}
		}
		if pairs == 0 {
			return
		}
		inverses := b.inverses[:pairs]
		invertAll(inverses, b.runs[:pairs])
		for i, start := range b.starts {
			if b.lens[i] < 2 {
				continue
			}
			bucket := b.points[start : start+b.lens[i]]
			for k := range len(bucket) / 2 {
				addAffine(&bucket[k], &bucket[2*k], &bucket[2*k+1], &inverses[k])
			}
			if inverses = inverses[len(bucket)/2:]; len(bucket)%2 == 1 {
				bucket[len(bucket)/2] = bucket[len(bucket)-1]
			}
			b.lens[i] = (b.lens[i] + 1) / 2
		}
	}
}

// invertAll is fp.BatchInvert for values that are not zero, without its allocations.
func invertAll(inverses, values []fp.Element) {
	inverses[0].SetOne()
	for i := range len(values) - 1 {
		inverses[i+1].Mul(&inverses[i], &values[i])
	}
	var rest fp.Element // the inverse of the product of values[:i+1]
	rest.Mul(&inverses[len(values)-1], &values[len(values)-1]).Inverse(&rest)
	for i := len(values) - 1; i >= 0; i-- {
		inverses[i].Mul(&inverses[i], &rest)
		rest.Mul(&rest, &values[i])
	}
}

// fold takes each window of collapsed buckets as a grid, and makes a bucket of each
// of its columns and then of each of its rows. Only those few need weighting.
func (b *buckets) fold(grid *buckets, rows, columns int) {
	b.starts, b.lens = b.starts[:0], b.lens[:0]
	b.points = resized(b.points, 2*len(grid.lens))[:0]
	line := func(first, step, n int) {
		start := len(b.points)
		for i := first; i < first+n*step; i += step {
			if grid.lens[i] > 0 {
				b.points = append(b.points, grid.points[grid.starts[i]])
			}
		}
		b.starts = append(b.starts, int32(start))
		b.lens = append(b.lens, int32(len(b.points)-start))
	}
	for first := 0; first < len(grid.lens); first += rows * columns {
		for column := range columns {
			line(first+column, columns, rows)
		}
		for row := 1; row < rows; row++ { // the first has a weight of zero
			line(first+row*columns, 1, columns)
		}
	}
}

// weighted returns the first of n collapsed buckets, plus twice the second, and so on.
func (b *buckets) weighted(first, n int) (total secp256k1.G1Jac) {
	var running secp256k1.G1Jac
	for i := first + n - 1; i >= first; i-- {
		if b.lens[i] > 0 {
			addMixed(&running, &b.points[b.starts[i]])
		}
		total.AddAssign(&running)
	}
	return total
}
