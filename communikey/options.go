package communikey

import (
	"slices"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/option"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// ListOrBadge also admits a section's badge holders when it has lists. By
// default the lists alone decide.
func ListOrBadge() moot.Option { return func(s *option.Set) { s.ListOrBadge = true } }

// SameAuthorOnly counts a [Targeting] only if the publication's author signed
// it. By default someone else may, if the section admits them both.
func SameAuthorOnly() moot.Option { return func(s *option.Set) { s.SameAuthorOnly = true } }

// SignerOnly lets those whom a section admits share anyone's publication in it.
func SignerOnly() moot.Option { return func(s *option.Set) { s.SignerOnly = true } }

// RoleHolders says who holds a role in a community, which no event does. Give it
// once for each role, with no keys if nobody holds it. A role that is not given is
// unknown, as a missing list is: see [ReasonListMissing].
func RoleHolders(community, role string, keys ...string) moot.Option {
	keys = slices.Clone(keys)
	return func(s *option.Set) {
		if s.RoleHolders == nil {
			s.RoleHolders = map[[2]string][]string{}
		}
		name := [2]string{community, role}
		s.RoleHolders[name] = append(s.RoleHolders[name], keys...)
	}
}

// checkOptions makes an npub among the role holders an error, rather than nobody.
func checkOptions(opts []moot.Option) error {
	for name, keys := range option.Apply(opts).RoleHolders {
		if err := model.CheckKeys("role holders", append(keys, name[0])...); err != nil {
			return err
		}
	}
	return nil
}
