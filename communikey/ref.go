package communikey

import (
	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Ref is the address of a list, badge or form, and a relay that may have it.
type Ref struct {
	Address moot.Address
	Relay   string
}

var (
	listRef  = refType(KindProfileList)
	badgeRef = refType(hierarchy.KindBadge)
	formRef  = refType(KindForm)
)

func refType(kind int) wire.Type[Ref] {
	parse := model.ParseAddressOf(kind)
	return wire.Type[Ref]{
		Read: func(tag nostr.Tag) (r Ref, err error) {
			r.Address = wire.Item(tag, 1, parse, &err)
			r.Relay = wire.Item(tag, 2, wire.ParseHint, &err)
			return r, err
		},
		Write: func(r Ref) []string { return []string{r.Address.String(), r.Relay} },
	}
}

// rejectForeign makes an address of another kind a problem, for a tag that has no other use.
func rejectForeign[T any](typ wire.Type[T]) wire.Type[T] {
	read := typ.Read
	typ.Read = func(tag nostr.Tag) (T, error) {
		v, err := read(tag)
		if wire.IsForeign(err) {
			err = wire.Rule(err.Error())
		}
		return v, err
	}
	return typ
}

func addresses(refs []Ref) []moot.Address {
	list := make([]moot.Address, len(refs))
	for i, r := range refs {
		list[i] = r.Address
	}
	return list
}
