package relays

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"
)

func FuzzParseFrame(f *testing.F) {
	for _, seed := range []string{
		`["EVENT","s",{"pubkey":"","created_at":1,"kind":1,"tags":[["a"]],"content":"","x":[1]}]`,
		`["EVENT","`, `["OK","id",true]`, `["CLOSED","s","error: x"]`, `[]`,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		frame, err := parseFrame(text)
		if err != nil {
			require.Zero(t, frame)
		} else if frame.event != nil {
			var items []json.RawMessage
			var members map[string]json.RawMessage
			var tags [][]string
			require.NoError(t, json.Unmarshal(text, &items))
			require.NoError(t, json.Unmarshal(items[2], &members))
			if json.Unmarshal(members["tags"], &tags) == nil && tags != nil {
				require.Len(t, frame.event.Tags, len(tags))
			}
		}
	})
}
