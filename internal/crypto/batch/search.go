package batch

import (
	"github.com/consensys/gnark-crypto/ecc/secp256k1"
)

// Costs are in units of one check by single. A batch may spend budget on each item.
// It sets 1 aside for each, and gets that back for those it settles. So however many
// are forged, and wherever they are, the budget holds, but for the sample.
const budget = 1.4

// sumCost is fitted to BenchmarkSum.
func (b *batch) sumCost(terms int) float64 {
	const perSingle, doublings = 2100, 0.5 // field multiplications; and the sum's own 130
	_, cost := plan(b.points(terms))
	return doublings + cost/perSingle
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
	s := &search{batch: b, holds: holds, credit: (budget-1)*float64(n) - b.sumCost(n)}
	if total := b.sum(b.terms); !total.Z.IsZero() && b.hasManyForgeries() {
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
		s.credit += float64(len(terms))
		return
	}
	left, right := terms[:len(terms)/2], terms[len(terms)/2:]
	cost := s.sumCost(len(left))
	if cost > s.credit || cost > float64(len(left)) {
		s.giveUp(terms)
		return
	}
	s.credit -= cost
	part := s.sum(left)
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
