package kinds_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot/internal/test/mootest"
	"github.com/nostrmoot/moot/kinds"
)

func TestWireExamples(t *testing.T) {
	for _, row := range mootest.WireExamples(t) {
		t.Run(row.Name, func(t *testing.T) {
			require.NoError(t, kinds.Validate(row.Event))
			m, err := kinds.Parse(row.Event)
			require.NoError(t, err)
			require.NoError(t, m.Validate())
			mootest.CheckRebuilds(t, row.Event, m)
		})
	}
}
