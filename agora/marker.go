package agora

import (
	"cmp"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// appMarker is the "t" value that puts an event in the app's activity feed.
const appMarker = "agora"

// isAppMarker also accepts the other spelling that the feed asks for.
func isAppMarker(value string) bool { return value == appMarker || value == "Agora" }

func isMarkerTag(tag nostr.Tag) bool { return wire.At(tag, 0) == "t" && isAppMarker(wire.At(tag, 1)) }

// markerOf returns the spelling of the marker in ev, or "". ev may be nil.
func markerOf(ev *nostr.Event) string {
	if ev != nil {
		if i := slices.IndexFunc(ev.Tags, isMarkerTag); i >= 0 {
			return ev.Tags[i][1]
		}
	}
	return ""
}

// markerTable binds the marker. source is the event that the model was parsed from.
func markerTable(t *wire.Table, source *nostr.Event, marked *bool) {
	old := markerOf(source)
	switch {
	case t.Reading():
		*marked = old != "" && t.Fixed("t", old)
	case *marked:
		t.Fixed("t", cmp.Or(old, appMarker))
	case old != "":
		t.Drop(isMarkerTag)
	}
}

// topicsTable binds the "t" tags: the marker and the topics. A marker among the
// topics is written as the marker.
func topicsTable(t *wire.Table, source *nostr.Event, marked *bool, topics *[]string, typ wire.Type[string]) {
	if slices.ContainsFunc(*topics, isAppMarker) {
		*marked = true
		*topics = slices.DeleteFunc(slices.Clone(*topics), isAppMarker)
	}
	markerTable(t, source, marked)
	wire.Repeated(t, "t", topics, typ)
}

// topicsExcept is the type of a "t" tag that is neither the marker nor one of the others.
func topicsExcept(others ...string) wire.Type[string] {
	return wire.String(func(s string) (string, error) {
		if isAppMarker(s) || slices.Contains(others, s) {
			return "", wire.Foreign("marks the sort of event, and is no topic")
		}
		return s, nil
	})
}

// withMarker is [markerTable] for a model that writes through another's Extra.
func withMarker(meta moot.Meta, marked bool) moot.Meta {
	switch {
	case marked && !slices.ContainsFunc(meta.Extra, isMarkerTag):
		meta.Extra = append(slices.Clip(meta.Extra), nostr.Tag{"t", appMarker})
	case !marked && markerOf(meta.Event) != "":
		meta.Extra = slices.DeleteFunc(slices.Clone(meta.Extra), isMarkerTag)
	}
	return meta
}
