// Package wire holds the mechanics behind every model, so that a kind's file
// is little more than its spec's tag table.
//
// A model describes itself once, in a function that binds fields to tags:
//
//	func (c *Committee) table(t *wire.Table) {
//		model.Kind(t, &c.Meta, KindCommittee)
//		wire.Essential(t, "d", &c.Slug, wire.Text)
//		wire.Optional(t, "image", &c.Image, wire.URL)
//		wire.Repeated(t, "t", &c.Topics, wire.Text)
//		t.Content(&c.Content)
//	}
//
// [Parse] runs it to fill the fields, [Build] to write them, and [Validate] to
// collect problems. Build reads its own output back, so it cannot write what a
// reader would refuse.
//
// When writing, a table works on a shallow copy of the model: it may assign
// to fields, but must not write through a slice or pointer.
package wire
