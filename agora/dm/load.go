package dm

import (
	"context"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/fetch"
	"github.com/nostrmoot/moot/internal/resolve/option"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// margin is how many seconds before a message its retraction or its other copy may be
// dated, since clocks differ.
const margin = nostr.Timestamp(moot.MaxClockSkew/time.Second) + maxCopyGap

// Load fetches and resolves the reader's messages that are dated at or after a time.
// Inbox relays often demand that the reader log in.
func Load(ctx context.Context, src moot.Source, cipher nostr.Cipher, reader string, since nostr.Timestamp, opts ...moot.Option) (*Inbox, error) {
	if err := model.CheckCipher(cipher, "reader", reader); err != nil {
		return nil, err
	}
	since = max(since, option.Apply(opts).Since)
	f := fetch.Run(ctx, src, opts, func(f *fetch.Fetcher) {
		found := f.Fetch(InboxFilters(reader, since-margin))
		requests := f.DeletionsOf(found)
		if since > 0 {
			requests = append(requests, fetch.ByAuthor(discardFilters(reader, found)))
		}
		f.FetchWith(requests...)
	})
	inbox, err := Resolve(ctx, cipher, reader, f.Events(), append(f.Options(), moot.Since(since))...)
	return fetch.Result(f, inbox, err)
}

// LoadRoutes fetches and resolves where the users receive messages.
func LoadRoutes(ctx context.Context, src moot.Source, users []string, opts ...moot.Option) (*Routes, error) {
	if err := model.CheckKeys("users", users...); err != nil {
		return nil, err
	}
	f := fetch.Current(ctx, src, opts, RouteFilters(users...))
	routes, err := ResolveRoutes(users, f.Events(), f.Options()...)
	return fetch.Result(f, routes, err)
}
