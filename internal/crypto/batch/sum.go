package batch

import (
	"math"
	"runtime"
	"slices"

	"github.com/consensys/gnark-crypto/ecc/secp256k1"
	"github.com/consensys/gnark-crypto/ecc/secp256k1/fp"
	"github.com/consensys/gnark-crypto/ecc/secp256k1/fr"
)

// A sum is points with short scalars, to be multiplied and added by Pippenger's
// method. gnark-crypto's MultiExp does the same, but is laid out for scalars twice
// as long and for far more points.
type sum struct {
	points  []signed
	scalars []short
}

// signed is a point with both y and -y, so that a digit's sign picks one without a branch.
type signed struct {
	x fp.Element
	y [2]fp.Element
}

func (s *sum) add(p *secp256k1.G1Affine, k short) {
	var minus fp.Element
	s.points = append(s.points, signed{p.X, [2]fp.Element{p.Y, *minus.Neg(&p.Y)}})
	s.scalars = append(s.scalars, k)
}

// addLong adds a point with a scalar of full length, as two with short ones.
func (s *sum) addLong(p secp256k1.G1Affine, k *fr.Element) {
	parts, negative := halves(k)
	for i, q := range []secp256k1.G1Affine{p, timesLambda(p)} {
		if negative[i] {
			q.Neg(&q)
		}
		s.add(&q, parts[i])
	}
}

// plan returns the width of a digit that costs least for n points, and that cost in
// field multiplications.
func plan(n int) (width int, cost float64) {
	// A bucket is added to a row and a column, but its first point is free.
	const perPoint, perBucket, perLine = 8, 8, 16
	cost = math.Inf(1)
	for w := 2; w <= 15; w++ {
		rows, columns := gridOf(w)
		windows := (shortBits + w - 1) / w // one for the carry alone is all but empty
		if c := float64(windows) * float64(perPoint*n+perBucket*rows*columns+perLine*(rows+columns)); c < cost {
			width, cost = w, c
		}
	}
	return width, cost
}

// windowsOf leaves room for the carry of signed digits.
func windowsOf(width int) int { return shortBits/width + 1 }

// gridOf lays out the buckets of a window, one for each size of digit.
func gridOf(width int) (rows, columns int) { return 1 << ((width - 1) / 2), 1 << (width / 2) }

// digits returns the scalars' signed digits, window by window.
func (s *sum) digits(width int) []int16 {
	n, windows := len(s.scalars), windowsOf(width)
	digits := make([]int16, windows*n)
	for i := range s.scalars {
		for w, carry := 0, 0; w < windows; w++ {
			digit := s.scalars[i].bits(w*width, width) + carry
			carry = (digit + 1<<(width-1) - 1) >> width // 1 if it is over half
			digits[w*n+i] = int16(digit - carry<<width)
		}
	}
	return digits
}

func (s *sum) total() (total secp256k1.G1Jac) {
	n := len(s.points)
	width, _ := plan(n)
	digits, sums := s.digits(width), make([]secp256k1.G1Jac, windowsOf(width))

	// Small windows go together, so that each inversion is shared by many additions.
	const pointsAtOnce = 4096
	atOnce := max(pointsAtOnce/n, 1)
	workers := min(runtime.GOMAXPROCS(0), len(sums), 1+len(digits)/1024)
	Parallel(workers, 1, func(worker int) {
		var grid, lines buckets
		end := (worker + 1) * len(sums) / workers
		for from := worker * len(sums) / workers; from < end; from += atOnce {
			to := min(from+atOnce, end)
			grid.fill(s.points, digits[from*n:to*n], 1<<(width-1))
			sumWindows(sums[from:to], &grid, &lines, width)
		}
	})
	for _, window := range slices.Backward(sums) {
		for range width {
			double(&total)
		}
		total.AddAssign(&window)
	}
	return total
}

// sumWindows gives each bucket the weight of its digit: row·columns + column + 1.
func sumWindows(sums []secp256k1.G1Jac, grid, lines *buckets, width int) {
	rows, columns := gridOf(width)
	grid.collapse()
	lines.fold(grid, rows, columns)
	lines.collapse()
	for w := range sums {
		first := w * (columns + rows - 1)
		ofColumns := lines.weighted(first, columns)
		sums[w] = lines.weighted(first+columns, rows-1)
		for range width / 2 {
			double(&sums[w])
		}
		sums[w].AddAssign(&ofColumns)
	}
}
