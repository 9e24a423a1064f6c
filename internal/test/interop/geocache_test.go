package interop

import (
	"context"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/geocache"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestAGeocacheList(t *testing.T) {
	s, list := &story{}, geocache.List{Slug: "coast", Title: "The Coast"}
	for i := range 250 {
		listing := geocache.Listing{Slug: fmt.Sprint("tin-", i), Name: "Tin", Geohash: "u4pruydqq", Difficulty: 1, Terrain: 1, Size: geocache.SizeSmall}
		list.Caches = append(list.Caches, moot.AddressOf(s.sign(fmt.Sprint("hider ", i%7), listing)))
	}
	s.remove("hider 0", s.events[0])
	address := moot.AddressOf(s.sign("walker", list))

	got := everywhere(t, s, func(ctx context.Context, src moot.Source) *geocache.Collection {
		return mootest.Must(geocache.LoadList(ctx, src, address, now))
	})
	assert.Len(t, got.Listings, 249)
	assert.Equal(t, list.Caches[:1], got.Missing)
}
