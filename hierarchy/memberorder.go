package hierarchy

import (
	"slices"
	"strings"
)

// members lists the founder, then the others by rank and key. Comparing two keys costs
// two cache misses, so it sorts by their leading digits, and compares only where those tie.
func (s rankTable) members(founder string) []Member {
	others, order := make([]Member, 0, len(s)), make([]memberKey, 0, len(s))
	var next []int // by depth: how many have it, and later where the next of them goes
	for key, g := range s {
		if g.award == nil && key == founder {
			continue
		}
		order = append(order, memberKey{g.digits, g.depth, int32(len(others))})
		others = append(others, Member{key, g.rank, g.award})
		for len(next) <= int(g.depth) {
			next = append(next, 0)
		}
		next[g.depth]++
	}
	end := 1
	for depth, count := range next {
		next[depth] = end
		end += count
	}
	members := make([]Member, end)
	members[0].PubKey = founder
	for _, k := range sortByKey(order, others) {
		members[next[k.depth]] = others[k.index]
		next[k.depth]++
	}
	return members
}

// A memberKey stands for a member while sorting.
type memberKey struct {
	digits       uint32
	depth, index int32
}

// sortByKey is a radix sort of the digits, a byte at a time. Keys that were mined to
// share them cost no more than an ordinary sort.
func sortByKey(order []memberKey, members []Member) []memberKey {
	spare := make([]memberKey, len(order))
	for shift := 0; shift < 32; shift += 8 {
		var next [257]int
		for _, k := range order {
			next[k.digits>>shift&0xff+1]++
		}
		for i := range 256 {
			next[i+1] += next[i]
		}
		for _, k := range order {
			spare[next[k.digits>>shift&0xff]] = k
			next[k.digits>>shift&0xff]++
		}
		order, spare = spare, order
	}
	for start, end := 0, 0; start < len(order); start = end {
		for end < len(order) && order[end].digits == order[start].digits {
			end++
		}
		slices.SortFunc(order[start:end], func(a, b memberKey) int {
			return strings.Compare(members[a.index].PubKey, members[b.index].PubKey)
		})
	}
	return order
}

// leadingDigits returns the value of the first eight digits of a key in lower-case hex.
func leadingDigits(key string) (value uint32) {
	for _, digit := range []byte(key[:8]) {
		value = value<<4 | uint32(digit&15+9*(digit>>6))
	}
	return value
}
