package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const want = `Voices on "Homes on the old depot site"
              support  oppose  watching  total
  attested          2       1         0      3
  unattested        0       1         1      2
  all               2       2         1      5

Comments
  Ana: "The plan keeps the oaks."

Not counted
  kind 30800 by Dee: revoked
  kind 30800 by Dee: superseded
  kind 30800 by Ben: superseded
  kind 30850 by the library: unrelated

Refused by the relay
  kind 30800 in the name of Ana: invalid: signature does not hold
`

func TestTheDecision(t *testing.T) {
	var out strings.Builder
	require.NoError(t, run(t.Context(), &out))
	assert.Equal(t, want, out.String())
}
