package batch

import (
	"math"

	"github.com/consensys/gnark-crypto/ecc/secp256k1"
)

// Costs are in units of one [Item.Holds]. A batch may spend budget on each item.
// It sets singleCost aside for each, and gets that back for those it settles. So
// however many are forged, and wherever they stand, the budget holds.
const (
	budget     = 1.12
	singleCost = 0.8
	liftCost   = 0.04
)

// sumCost is fitted to BenchmarkSum. A key's scalar is twice as long as a weight.
func (b *batch) sumCost(terms int) float64 {
	size := float64(terms+2*min(terms, len(b.keys))) / 3
	return 1.6 + 0.3*math.Pow(size, 0.86)
}

type search struct {
	*batch
	holds     []bool
	credit    float64
	unsettled []*term
}

// search marks the items that hold, and returns those to be checked singly.
func (b *batch) search(holds []bool) (unsettled []*term) {
	n := len(b.terms)
	s := &search{batch: b, holds: holds, credit: (budget-singleCost)*float64(n) - liftCost*float64(n+len(b.keys)) - b.sumCost(n)}
	if total, err := b.sum(b.terms); err != nil {
		s.giveUp(b.terms)
	} else {
		s.halve(b.terms, total)
	}
	return s.unsettled
}

// halve settles terms whose sum is known. One half's sum gives the other's.
func (s *search) halve(terms []term, total secp256k1.G1Jac) {
	if whole := total.Z.IsZero(); whole || len(terms) == 1 {
		for i := range terms {
			s.holds[terms[i].item] = whole
		}
		s.credit += singleCost * float64(len(terms))
		return
	}
	left, right := terms[:len(terms)/2], terms[len(terms)/2:]
	cost := s.sumCost(len(left))
	if cost > s.credit || cost > singleCost*float64(len(left)) {
		s.giveUp(terms)
		return
	}
	s.credit -= cost
	part, err := s.sum(left)
	if err != nil {
		s.giveUp(terms)
		return
	}
	total.SubAssign(&part)
	// A clean half goes first: it pays for the search of the other.
	if total.Z.IsZero() {
		left, right, part, total = right, left, total, part
	}
	s.halve(left, part)
	s.halve(right, total)
}

func (s *search) giveUp(terms []term) {
	for i := range terms {
		s.unsettled = append(s.unsettled, &terms[i])
	}
}
