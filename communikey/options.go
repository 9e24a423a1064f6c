package communikey

import (
	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/below/option"
)

// ListOrBadge also admits a section's badge holders when it has lists. By
// default the lists alone decide.
func ListOrBadge() moot.Option { return func(s *option.Set) { s.ListOrBadge = true } }

// SameAuthorOnly counts a [Targeting] only if the publication's author signed
// it. By default someone else may, if the section admits them both.
func SameAuthorOnly() moot.Option { return func(s *option.Set) { s.SameAuthorOnly = true } }

// SignerOnly lets those whom a section admits share anyone's publication in it.
func SignerOnly() moot.Option { return func(s *option.Set) { s.SignerOnly = true } }
