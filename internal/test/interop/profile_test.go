package interop

import (
	"context"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/profile"
)

func TestManyProfiles(t *testing.T) {
	s, keys := &story{}, []string{pub("silent")}
	for i := range 250 {
		who := fmt.Sprint("neighbour ", i)
		keys = append(keys, pub(who))
		s.sign(who, profile.Profile{Name: who})
	}
	s.remove("neighbour 0", s.events[0])
	s.sign("neighbour 1", profile.Profile{Name: "Renamed"})
	s.sign("neighbour 2", profile.RelayList{Relays: []profile.Relay{{URL: "wss://home.example.com"}}})

	got := everywhere(t, s, func(ctx context.Context, src moot.Source) *profile.Directory {
		return mootest.Must(profile.Load(ctx, src, keys, now))
	})
	assert.Regexp(t, "^npub1", got.Name(pub("silent")))
	assert.Regexp(t, "^npub1", got.Name(pub("neighbour 0")))
	assert.Equal(t, "Renamed", got.Name(pub("neighbour 1")))
	assert.Equal(t, "neighbour 249", got.Name(pub("neighbour 249")))
	list, _ := got.RelayList(pub("neighbour 2"))
	assert.Equal(t, []string{"wss://home.example.com"}, list.URLs(profile.UseWrite))
}
