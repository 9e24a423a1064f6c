package agora

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/nostrmoot/moot/internal/wire"
)

const pinnedMember = "pinnedEvents"

var (
	eventIDsType = wire.List(wire.Quoted(wire.Hex))
	elementsType = wire.Plain("must be an array of event ids", func(list []json.RawMessage) bool { return len(list) <= wire.MaxTags })
)

// pinnedTable binds the content of a list of pins. An element that is no id fails
// Validate, but spoils no other, and survives an edit.
func pinnedTable(t *wire.Table, ids *[]string) {
	t.JSON(func(j *wire.JSON) {
		if !j.Reading() {
			writePinned(j, t.Event().Content, *ids)
			return
		}
		var elements []json.RawMessage
		if !wire.OptionalMember(j, pinnedMember, ids, eventIDsType) && wire.EssentialMember(j, pinnedMember, &elements, elementsType) {
			*ids, _ = splitPinned(elements)
		}
	})
}

func writePinned(j *wire.JSON, oldContent string, ids []string) {
	var elements []json.RawMessage
	if old, err := wire.ParseObject(oldContent); err == nil {
		_ = json.Unmarshal(old.Get(pinnedMember), &elements) // without an array there is nothing to keep
	}
	if oldIDs, unreadable := splitPinned(elements); elements == nil || !slices.Equal(ids, oldIDs) {
		elements = make([]json.RawMessage, 0, len(ids)+len(unreadable))
		for i, id := range ids {
			if _, err := wire.ParseHex(id); err != nil {
				j.Check(false, fmt.Sprintf("%s[%d]", pinnedMember, i), id, err.Error())
			}
			elements = append(elements, wire.QuoteJSON(id))
		}
		elements = append(elements, unreadable...)
	}
	wire.EssentialMember(j, pinnedMember, &elements, elementsType)
}

func splitPinned(elements []json.RawMessage) (ids []string, unreadable []json.RawMessage) {
	ids = []string{}
	for _, element := range elements {
		var id string
		if json.Unmarshal(element, &id) == nil && wire.IsHex(id, 64) {
			ids = append(ids, id)
		} else {
			unreadable = append(unreadable, element)
		}
	}
	return ids, unreadable
}
