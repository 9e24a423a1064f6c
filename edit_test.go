package moot_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/committee"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestEditRefusesAnotherSigner(t *testing.T) {
	first := mootest.Sign("ana", 0, committee.Committee{Slug: "events"})
	c := mootest.Must(committee.ParseCommittee(first))
	c.Title = "Events"
	assert.Equal(t, moot.AddressOf(first), moot.AddressOf(mootest.Must(moot.Edit(t.Context(), mootest.Key("ana"), &c))))
	_, err := moot.Edit(t.Context(), mootest.Key("ben"), c)
	require.ErrorIs(t, err, moot.ErrNotAuthor)
	_, err = moot.Edit(t.Context(), mootest.Key("ana"), committee.Committee{Slug: "new"})
	require.ErrorIs(t, err, moot.ErrInvalid)
	assert.Equal(t, mootest.Pub("ben"), mootest.Sign("ben", 1, c).PubKey, "Sign still copies")
}
