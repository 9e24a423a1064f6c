package hierarchy_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func person(i int) string { return mootest.ID(fmt.Sprint("person ", i)) }

// asFetched shuffles events and passes them through JSON, so that they share no memory.
func asFetched(events []*nostr.Event) []*nostr.Event {
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(events), func(i, j int) { events[i], events[j] = events[j], events[i] })
	for i, ev := range events {
		if ev.Sig == "" {
			ev.Sig = strings.Repeat("0", 128)
		}
		events[i] = &nostr.Event{}
		if err := events[i].UnmarshalJSON([]byte(ev.String())); err != nil {
			panic(err)
		}
	}
	return events
}

// tree returns a community of n awards: 1% staff, 9% members, 90% recruits.
func tree(n int) []*nostr.Event {
	s := newStory()
	for i := range n {
		author, rank := pub("founder"), 1
		if i >= n/10 {
			author, rank = person(i%(n/10)), 3
		} else if i >= n/100 {
			author, rank = person(i%(n/100)), 2
		}
		s.events = append(s.events, mootest.Unsigned(author, i, s.Award(rank, person(i))))
	}
	return asFetched(s.events)
}

func resolving(events []*nostr.Event, members int, opts ...moot.Option) func() {
	if got := len(mootest.Must(hierarchy.Resolve(guard, events, opts...)).Members()); got != members {
		panic(fmt.Sprint(got, " members, want ", members))
	}
	return func() { mootest.Must(hierarchy.Resolve(guard, events, opts...)) }
}

// fiveRanks returns a community of n awards, in which each rank has about four times
// the members of the one above, who sponsor them.
func fiveRanks(n int) []*nostr.Event {
	c := hierarchy.Community{Slug: "guard", Name: "Guard", Moderators: []string{pub("mod")}}
	var events []*nostr.Event
	sponsors := []string{pub("founder")}
	for rank := 1; rank <= 5; rank++ {
		tier := hierarchy.Tier{Rank: rank, Badge: badge(fmt.Sprint(rank))}
		c.Tiers = append(c.Tiers, tier)
		var members []string
		for i := len(events); i < n>>(2*(5-rank)); i++ {
			members = append(members, person(i))
			events = append(events, mootest.Unsigned(sponsors[i%len(sponsors)], i, hierarchy.Award{Badge: tier.Badge, Recipients: []string{person(i)}}))
		}
		sponsors = members
	}
	return asFetched(append(events, mootest.Unsigned(pub("founder"), 0, c)))
}

// BenchmarkResolveAgainstDecoding includes listing the members.
func BenchmarkResolveAgainstDecoding(b *testing.B) {
	mootest.Cores(b, 1)
	events := fiveRanks(100_000)
	mootest.Compare(b, func() {
		if got := len(mootest.Must(hierarchy.Resolve(guard, events, moot.AssumeVerified())).Members()); got != 100_002 {
			b.Fatal(got, "members")
		}
	}, mootest.Decoding(events))
}

func BenchmarkResolveAmongStrangers(b *testing.B) {
	s := newStory()
	for i := range 2000 {
		sponsor, rank := "founder", 1
		if i >= 100 {
			sponsor, rank = fmt.Sprint(i%100), 2
		}
		s.award(sponsor, rank, fmt.Sprint(i))
	}
	quiet := asFetched(slices.Clone(s.events))
	for i := range 100_000 {
		switch stranger := fmt.Sprint("stranger ", i/4); i % 4 {
		case 0:
			s.award(stranger, 1, stranger)
		case 1:
			s.ban(stranger, "7")
		case 2:
			s.raw(stranger, 5, nostr.Tag{"e", s.events[i%2000].ID})
		default:
			s.post(stranger)
		}
	}
	loud := asFetched(s.events)
	for _, cores := range []int{1, 2} {
		b.Run(fmt.Sprint("cores=", cores), func(b *testing.B) {
			mootest.Cores(b, cores)
			mootest.Compare(b, resolving(loud, 2002), resolving(quiet, 2002))
		})
	}
}

func BenchmarkScaleResolve(b *testing.B) {
	mootest.Scale(b, func(n int) func() { return resolving(tree(n), n+2, moot.AssumeVerified()) })
}

func BenchmarkScaleMemberships(b *testing.B) {
	mootest.Scale(b, func(n int) func() {
		events := tree(n)
		return func() { mootest.Must(hierarchy.ResolveMemberships(person(n-1), events, moot.AssumeVerified())) }
	})
}

// chain returns a community of depth ranks, in which each member admits the next.
func chain(depth int) []*nostr.Event {
	c := hierarchy.Community{Slug: "guard", Name: "Deep", Moderators: []string{person(0)}}
	var events []*nostr.Event
	for rank := 1; rank <= depth; rank++ {
		c.Tiers = append(c.Tiers, hierarchy.Tier{Rank: rank, Badge: badge(fmt.Sprint(rank))})
		events = append(events, mootest.Unsigned(person(rank-1), rank, hierarchy.Award{Badge: c.Tiers[rank-1].Badge, Recipients: []string{person(rank)}}))
	}
	return asFetched(append(events, mootest.Unsigned(pub("founder"), 0, c)))
}

// BenchmarkDeepChain compares 10,000 ranks with 1,000.
func BenchmarkDeepChain(b *testing.B) {
	mootest.Compare(b, resolving(chain(10_000), 10_002, moot.AssumeVerified()), resolving(chain(1000), 1002, moot.AssumeVerified()))
}
