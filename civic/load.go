package civic

import (
	"cmp"
	"context"
	"slices"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/fetch"
	"github.com/nostrmoot/moot/internal/load/query"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// LoadEntities fetches and resolves what the publishers have in a jurisdiction.
func LoadEntities(ctx context.Context, src moot.Source, jurisdiction string, publishers []string, opts ...moot.Option) (*Entities, error) {
	if err := checkPublishers(jurisdiction, publishers); err != nil {
		return nil, err
	}
	f := fetch.Current(ctx, src, opts, EntityFilters(jurisdiction, publishers))
	entities, err := ResolveEntities(jurisdiction, publishers, f.Events(), f.Options()...)
	return fetch.Result(f, entities, err)
}

// LoadTally fetches and counts the voices on the entity with a slug. Beside a
// moot.IncompleteError it returns what it has, which may lack a revocation.
func LoadTally(ctx context.Context, src moot.Source, entity string, trust Trust, opts ...moot.Option) (*Tally, error) {
	return only(LoadTallies(ctx, src, []string{entity}, trust, opts...))
}

// LoadTallies is [LoadTally] for each of the entities' slugs, in shared queries.
func LoadTallies(ctx context.Context, src moot.Source, entities []string, trust Trust, opts ...moot.Option) ([]*Tally, error) {
	if _, err := checkSubjects(entities, trust); err != nil {
		return nil, err
	}
	f := fetchAttested(ctx, src, VoiceFilters(entities...), trust, opts)
	tallies, err := ResolveTallies(entities, trust, f.Events(), f.Options()...)
	_, err = fetch.Result(f, cmp.Or(tallies...), err) // they have one input
	return tallies, err
}

// LoadDiscussion fetches and resolves the comments on the entity with a slug.
func LoadDiscussion(ctx context.Context, src moot.Source, entity string, trust Trust, opts ...moot.Option) (*Discussion, error) {
	if _, err := checkSubjects([]string{entity}, trust); err != nil {
		return nil, err
	}
	f := fetchAttested(ctx, src, CommentFilters(entity), trust, opts)
	discussion, err := ResolveDiscussion(entity, trust, f.Events(), f.Options()...)
	return fetch.Result(f, discussion, err)
}

// fetchAttested fetches events and their authors' attestations. The authors are
// not verified: a forgery only adds a key to a list, as a new key's real voice would.
func fetchAttested(ctx context.Context, src moot.Source, filters nostr.Filters, trust Trust, opts []moot.Option) *fetch.Fetcher {
	return fetch.Run(ctx, src, opts, func(f *fetch.Fetcher) {
		found := f.Fetch(filters)
		var authors []string
		for _, ev := range found {
			if model.CheckKeys("pubkey", ev.PubKey) == nil {
				authors = append(authors, ev.PubKey)
			}
		}
		f.FetchDeletions(append(found, f.FetchWith(append(f.DeletionsOf(found), fetch.ByAuthor(AttestationFilters(trust, authors...)))...)...))
	})
}

// LoadProgress fetches and resolves an action's progress. Beside a
// moot.IncompleteError it returns what it has, or nil if that lacks the action.
func LoadProgress(ctx context.Context, src moot.Source, action moot.Address, opts ...moot.Option) (*Progress, error) {
	if err := checkAction(action); err != nil {
		return nil, err
	}
	f := fetch.Run(ctx, src, opts, func(f *fetch.Fetcher) {
		f.FetchRemovals(actionAddresses(action)...)
		a, err := selectAction(f.Input(), action)
		if err != nil {
			return
		}
		found := f.FetchCurrent(responseFilters(action))
		// A relay that honours a deletion has dropped the response that it names.
		copies := slices.Concat(responsesTo(action, a, commitments).copiesAmong(found), responsesTo(action, a, completions).copiesAmong(found))
		f.FetchWith(fetch.ByAuthor(query.DeletionsAt(copies...)))
	})
	progress, err := ResolveProgress(action, f.Events(), f.Options()...)
	return fetch.Result(f, progress, err)
}

// LoadRoll fetches and resolves who is attested in a jurisdiction.
func LoadRoll(ctx context.Context, src moot.Source, trust Trust, opts ...moot.Option) (*Roll, error) {
	if err := trust.check(); err != nil {
		return nil, err
	}
	f := fetch.Current(ctx, src, opts, RollFilters(trust))
	roll, err := ResolveRoll(trust, f.Events(), f.Options()...)
	return fetch.Result(f, roll, err)
}

// LoadVouchers fetches and resolves who vouches for a key.
func LoadVouchers(ctx context.Context, src moot.Source, key string, opts ...moot.Option) (*Vouchers, error) {
	if err := model.CheckKeys("key", key); err != nil {
		return nil, err
	}
	f := fetch.Current(ctx, src, opts, VouchFilters(key))
	vouchers, err := ResolveVouchers(key, f.Events(), f.Options()...)
	return fetch.Result(f, vouchers, err)
}

// LoadKeyLinks fetches and resolves every key link.
func LoadKeyLinks(ctx context.Context, src moot.Source, opts ...moot.Option) (*KeyLinks, error) {
	f := fetch.Current(ctx, src, opts, KeyLinkFilters())
	links, err := ResolveKeyLinks(f.Events(), f.Options()...)
	return fetch.Result(f, links, err)
}

// LoadHistory fetches and resolves a key's history.
func LoadHistory(ctx context.Context, src moot.Source, key string, trusts []Trust, old []OldRecord, opts ...moot.Option) (*History, error) {
	if _, _, err := checkHistory(key, trusts, old); err != nil {
		return nil, err
	}
	f := fetch.Run(ctx, src, opts, func(f *fetch.Fetcher) {
		own := f.FetchCurrent(HistoryFilters(key, trusts))
		if slices.ContainsFunc(own, func(ev *nostr.Event) bool { return ev.Kind == KindKeyLink }) {
			f.FetchCurrent(KeyLinkFilters())
		}
	})
	history, err := ResolveHistory(key, trusts, old, f.Events(), f.Options()...)
	return fetch.Result(f, history, err)
}

// LoadInbox fetches and resolves the notifications that match a subscription.
// signers are the public keys of the relays that you trust.
func LoadInbox(ctx context.Context, src moot.Source, s Subscription, signers []string, opts ...moot.Option) (*Inbox, error) {
	if err := model.CheckKeys("signers", signers...); err != nil {
		return nil, err
	}
	f := fetch.Run(ctx, src, opts, func(f *fetch.Fetcher) {
		f.FetchCurrent(NotificationFilters(s, signers))
		n := selectNews(f.Input(), s, signers)
		f.FetchCurrent(query.At(n.entities...), VoiceFilters(n.counted...))
	})
	inbox, err := ResolveInbox(s, signers, f.Events(), f.Options()...)
	return fetch.Result(f, inbox, err)
}
