package moot_test

import (
	"testing"

	"github.com/nbd-wtf/go-nostr"
	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestDeletion(t *testing.T) {
	list := mootest.Raw("ana", 50, 30000, "", nostr.Tag{"d", "x"})
	d := moot.Delete(list, nil)
	d.Reason = "mistake"
	mootest.CheckModel(t, moot.Deletion{IDs: d.IDs, Addresses: d.Addresses, Kinds: d.Kinds, Reason: d.Reason}, moot.ParseDeletion)

	ev := mootest.Sign("ana", 0, d)
	assert.Equal(t, nostr.Tags{{"e", list.ID}, {"a", "30000:" + ana + ":x"}, {"k", "30000"}}, ev.Tags)
	assert.Equal(t, list.CreatedAt, ev.CreatedAt, "must cover a version dated ahead")

	_, err := moot.Sign(t.Context(), mootest.Key("ben"), d)
	mootest.RequireProblem(t, err, "pubkey")
	mootest.RequireProblem(t, moot.Delete().Validate(), "e")

	padded := mootest.Must(moot.ParseDeletion(mootest.Raw("ana", 0, 5, "", nostr.Tag{"e", list.ID, "", ""})))
	assert.Equal(t, []string{list.ID}, padded.IDs)
	assert.NoError(t, padded.Validate())
}
