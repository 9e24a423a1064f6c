package blobbi_test

import (
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/blobbi"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

const (
	epoch = mootest.Epoch
	hour  = 3600
)

var ana = mootest.Pub("ana")

func egg() blobbi.Pet { return mootest.Must(blobbi.NewEgg(ana, "0123456789", "Pebble", epoch, nil)) }

func baby() blobbi.Pet { return mootest.Must(egg().Hatch(epoch, nil)) }

// stored returns the pet as read back from an event signed at the epoch.
func stored(p blobbi.Pet) blobbi.Pet { return mootest.Must(blobbi.ParsePet(mootest.Sign("ana", 0, p))) }

// tags makes tags from "name=value=more" words.
func tags(words string) nostr.Tags {
	var made nostr.Tags
	for word := range strings.FieldsSeq(words) {
		made = append(made, strings.Split(word, "="))
	}
	return made
}

func raw(after, kind int, content, words string) *nostr.Event {
	return mootest.Raw("ana", after, kind, content, tags(words)...)
}

// with returns ev with its tags of those names replaced.
func with(ev *nostr.Event, words string) *nostr.Event {
	changes := tags(words)
	kept := slices.DeleteFunc(slices.Clone(ev.Tags), func(tag nostr.Tag) bool {
		return slices.ContainsFunc(changes, func(change nostr.Tag) bool { return change[0] == tag[0] })
	})
	return mootest.Raw("ana", int(ev.CreatedAt-epoch), ev.Kind, ev.Content, append(kept, changes...)...)
}

func without(ev *nostr.Event, name string) *nostr.Event {
	kept := slices.DeleteFunc(slices.Clone(ev.Tags), func(tag nostr.Tag) bool { return tag[0] == name })
	return mootest.Raw("ana", int(ev.CreatedAt-epoch), ev.Kind, ev.Content, kept...)
}

func interact(name string, after int, pet blobbi.Pet, action blobbi.Action, item string) *nostr.Event {
	return mootest.Sign(name, after, blobbi.Interaction{Pet: pet.Address(), Action: action, Origin: "companion", Item: item})
}
