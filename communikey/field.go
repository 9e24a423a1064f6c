package communikey

import (
	"cmp"
	"encoding/json"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot/internal/wire"
)

// A Field is one question of a [Form].
type Field struct {
	ID       string
	Type     FieldType
	Label    string
	Choices  []Choice
	Required bool
	Element  string // how to draw it, such as "radioButton" or "checkboxes"
	Default  string // only in a legacy form

	config string // as parsed, for the members not known here
	inline bool   // it is of a legacy form, but has its choices where the default goes
}

// A FieldType is the sort of a [Field]. Apps have further ones, which are kept.
type FieldType string

// The types of NIP-101.
const (
	FieldText   FieldType = "text"
	FieldOption FieldType = "option"
	FieldLabel  FieldType = "label" // shown, not answered
)

// A Choice is a possible answer. A [Response] gives its ID.
type Choice struct {
	ID    string
	Label string

	config string // its JSON settings, as parsed
}

// A fieldLayout is how one form has its fields.
type fieldLayout struct {
	legacy   bool
	required bool // unless a field says otherwise, as in Budabit
}

func (l fieldLayout) tagType() wire.Type[Field] {
	return wire.Type[Field]{Read: l.read, Write: l.write}
}

func (l fieldLayout) read(tag nostr.Tag) (Field, error) {
	f := Field{ID: wire.At(tag, 1), Type: FieldType(wire.At(tag, 2)), Label: wire.At(tag, 3), config: wire.At(tag, 5)}
	if f.ID == "" || f.Type == "" {
		return Field{}, wire.Rule("must have an id and a type")
	}
	var flaw error
	config, err := wire.ParseObject(cmp.Or(f.config, "{}"))
	if err != nil {
		flaw = wire.Flaw("must have a JSON object as its settings")
	}
	// A member of another type reads as absent.
	f.Required = l.required && f.Type != FieldLabel
	_ = json.Unmarshal(config.Get("required"), &f.Required)
	_ = json.Unmarshal(config.Get("renderElement"), &f.Element)

	var ok bool
	f.Choices, ok = readChoices([]byte(cmp.Or(wire.At(tag, 4), "[]")))
	switch {
	case l.legacy && f.Choices == nil:
		f.Choices, _ = readChoices(config.Get("options"))
		if !ok {
			f.Default = tag[4]
		}
	case l.legacy:
		f.inline = true
	case !ok:
		flaw = wire.Flaw("must have a JSON array of [id, label] as its options")
	}
	return f, flaw
}

// readChoices reads [id, label, settings], and the legacy strings and objects.
// It skips a choice that it cannot read, and then ok is false.
func readChoices(text []byte) (choices []Choice, ok bool) {
	var list []json.RawMessage
	if json.Unmarshal(text, &list) != nil {
		return nil, false
	}
	ok = true
	for _, raw := range list {
		var (
			items  []string
			label  string
			object struct{ ID, Value, Label string }
		)
		switch {
		case string(raw) == "null":
		case json.Unmarshal(raw, &items) == nil && len(items) >= 2:
			choices = append(choices, Choice{items[0], items[1], wire.At(items, 2)})
		case json.Unmarshal(raw, &label) == nil:
			choices = append(choices, Choice{ID: label, Label: label})
		case json.Unmarshal(raw, &object) == nil:
			choices = append(choices, Choice{ID: cmp.Or(object.ID, object.Value, object.Label), Label: object.Label})
		default:
			ok = false
		}
	}
	return choices, ok
}

func (l fieldLayout) write(f Field) []string {
	config, _ := wire.ParseObject(f.config)
	set := func(name string, keep bool, raw json.RawMessage) {
		if keep {
			config.Set(name, raw)
		} else if old := string(config.Get(name)); old != "false" {
			config.Delete(name)
		}
	}
	set("required", f.Required, json.RawMessage("true"))
	if l.required && !f.Required && f.Type != FieldLabel {
		config.Set("required", json.RawMessage("false"))
	}
	set("renderElement", f.Element != "", wire.QuoteJSON(f.Element))

	rows := make([][]string, len(f.Choices))
	for i, c := range f.Choices {
		rows[i] = []string{c.ID, c.Label}
		if c.config != "" {
			rows[i] = append(rows[i], c.config)
		}
	}
	choices, _ := wire.Marshal(rows) // strings always encode
	if !l.legacy {
		return []string{f.ID, string(f.Type), f.Label, string(choices), config.String()}
	}
	item, inline := f.Default, f.inline && f.Default == "" && len(rows) > 0
	if inline {
		item = string(choices)
	}
	if old, _ := readChoices(config.Get("options")); (!inline || old != nil) && !slices.Equal(old, f.Choices) {
		set("options", len(rows) > 0, choices)
	}
	return []string{f.ID, string(f.Type), f.Label, item, config.String()}
}
