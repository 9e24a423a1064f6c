package letter

import "github.com/nostrmoot/moot/internal/wire"

// Contents is what only the two parties can read. It needs a body or a sticker.
// Members that it does not understand survive being sealed again.
type Contents struct {
	Body       string
	Closing    string // such as "Soon,"
	Signature  string // a typed name; it proves nothing
	Stickers   []Sticker
	Stationery Stationery

	rest string
}

const ruleNotBlank = "is required when there are no stickers"

var (
	stickersType   = wire.List(wire.Nested((*Sticker).table))
	stationeryType = wire.Nested((*Stationery).table)
)

func (c *Contents) table(j *wire.JSON) {
	j.Rest(&c.rest)
	wire.OptionalMember(j, "body", &c.Body, wire.KeepEmpty(wire.JSONText))
	wire.OptionalMember(j, "closing", &c.Closing, wire.JSONText)
	wire.OptionalMember(j, "signature", &c.Signature, wire.JSONText)
	if len(c.Stickers) == 0 {
		c.Stickers = nil
	}
	wire.OptionalMember(j, "stickers", &c.Stickers, stickersType)
	wire.OptionalMember(j, "stationery", &c.Stationery, stationeryType)
	j.Check(!c.isBlank(), "body", "", ruleNotBlank)
}

func (c *Contents) isBlank() bool { return c.Body == "" && len(c.Stickers) == 0 }

// Validate reports every problem at once, without quoting the contents.
func (c Contents) Validate() error { return wire.ValidateJSON(c, (*Contents).table) }
