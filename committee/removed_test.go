package committee_test

import (
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/committee"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

var keepers = []string{mootest.Pub("ana"), mootest.Pub("ben")}

func anyRecord(t *rapid.T) func(on, name string) moot.Model {
	isMember := rapid.Bool().Draw(t, "member")
	return func(on, name string) moot.Model {
		if isMember {
			return committee.Member{Committee: address(on), Slug: "host", Name: name}
		}
		return committee.Opening{Committee: address(on), Slug: "host", Title: name}
	}
}

func pageWith(events ...*nostr.Event) []string {
	events = append(events, mootest.Sign("ana", 0, committee.Committee{Slug: "events"}))
	return page(mootest.Must(committee.Resolve(keepers, mootest.Noisy(1, events), moot.At(mootest.Epoch))))
}

func TestDeletingAnEditUncoversNothing(t *testing.T) {
	mootest.Property(t, func(t *rapid.T) {
		record, on := anyRecord(t), rapid.SampledFrom([]string{"events", "budget"}).Draw(t, "on")
		after := rapid.SampledFrom([]int{1, 3}).Draw(t, "after")
		first, second := mootest.Sign("ana", 2, record("events", "Fay")), mootest.Sign("ben", after, record(on, "Kim"))
		want := pageWith(first)
		if on == "events" && after > 2 {
			want = pageWith()
		}
		assert.Equal(t, want, pageWith(first, second, mootest.Sign("ben", 4, moot.Delete(second))))
	})
}

func TestAFarDatedRecordWaits(t *testing.T) {
	mootest.Property(t, func(t *rapid.T) {
		record := anyRecord(t)
		honest, far := mootest.Sign("ana", 0, record("events", "Fay")), mootest.Sign("ben", rapid.IntRange(301, 1e9).Draw(t, "after"), record("events", "Kim"))
		assert.Equal(t, pageWith(honest), pageWith(honest, far))
		assert.Equal(t, pageWith(honest), pageWith(honest, far, mootest.Sign("ben", 0, moot.Delete(far))))
	})
}
