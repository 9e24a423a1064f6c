package hierarchy

import (
	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/option"
)

// BansVoidAwards makes a banned member's awards grant nothing, whatever their
// dates. Those who depend on that member then leave with them, and return if the
// ban is lifted; see [State.Dependents].
//
// By default, as the spec says, the awards stay valid. A banned member can then
// return for ever under new keys, and use those to ban weaker members.
func BansVoidAwards() moot.Option { return func(s *option.Set) { s.BansVoidAwards = true } }
