package geocache_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/geocache"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestShortClaimLinks(t *testing.T) {
	tin, longest := mootest.Key("tin"), mill
	longest.Identifier = strings.Repeat("x", 255)
	for cache, want := range map[moot.Address]moot.Address{mill: mill, oldMill: mill, longest: longest} {
		link := mootest.Must(geocache.ShortClaimLink("https://example.com/", cache, tin))
		for _, suffix := range []string{"", "/", "=", "?from=qr/1", "#top"} {
			got, key, err := geocache.ParseClaimLink(link + suffix)
			require.NoError(t, err)
			assert.Equal(t, want, got)
			assert.Equal(t, tin.Nsec(), key.Nsec())
		}
		for n := range link {
			_, _, err := geocache.ParseClaimLink(link[:n])
			require.ErrorIs(t, err, moot.ErrInvalid, "cut at %d", n)
			assert.NotContains(t, err.Error(), link[len(link)-40:len(link)-30])
		}
	}
	longest.Identifier += "x"
	_, err := geocache.ShortClaimLink("https://example.com", longest, tin)
	mootest.RequireProblem(t, err, "cache")
	_, _, err = geocache.ParseClaimLink("https://example.com/c/" + strings.Repeat("A", 428))
	assert.ErrorIs(t, err, moot.ErrTooLarge)
}
