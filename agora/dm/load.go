package dm

import (
	"context"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/above/fetch"
	"github.com/nostrmoot/moot/internal/above/model"
)

// Load fetches and resolves the reader's inbox since a time; some older
// messages may come too. Inbox relays often demand that the reader log in.
func Load(ctx context.Context, src moot.Source, cipher nostr.Cipher, reader string, since nostr.Timestamp, opts ...moot.Option) (*Inbox, error) {
	if err := model.CheckCipher(cipher, "reader", reader); err != nil {
		return nil, err
	}
	f := fetch.Current(ctx, src, opts, InboxFilters(reader, since))
	inbox, err := Resolve(ctx, cipher, reader, f.Events(), f.Options()...)
	return inbox, f.Err(err)
}

// LoadRoutes fetches and resolves where the users receive messages.
func LoadRoutes(ctx context.Context, src moot.Source, users []string, opts ...moot.Option) (*Routes, error) {
	if err := model.CheckKeys("users", users...); err != nil {
		return nil, err
	}
	f := fetch.Current(ctx, src, opts, RouteFilters(users...))
	routes, err := ResolveRoutes(users, f.Events(), f.Options()...)
	return routes, f.Err(err)
}
