package agora

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/resolve/input"
	"github.com/nostrmoot/moot/internal/wire"
)

// These keep a snapshot small enough for relays, whatever strangers post.
const (
	leaderboardRows = 20
	longestHashtag  = 100 // bytes
)

// ComputeStats computes the stats of a country, or of all with [Global], from
// comments, actions, submissions and zap receipts. The result is ready to sign.
// Posts and zaps dated after the clock are left out. So moot.At with the time of a
// published snapshot audits that snapshot, unless a deletion, an edited action or a
// new list of organizers came later.
//
// It counts the comments whose root is the country, the submissions to its trusted
// actions (late ones too), and the zaps on both. A leaderboard has up to 20 rows.
func ComputeStats(country Country, admins []string, providers Providers, events []*nostr.Event, opts ...moot.Option) (*Snapshot, error) {
	trust, err := selectTrust(country, admins, events, opts)
	if err != nil {
		return nil, err
	}
	in, l := trust.input, selectLedger(trust, country)
	scope := onPosts(l.posts())
	l.zaps, err = selectZaps(in, providers, func(receipt *nostr.Event) (string, moot.Reason) {
		author, reason := scope(receipt)
		if reason == input.Wanted && receipt.CreatedAt > in.Now() {
			reason = moot.ReasonFuture
		}
		return author, reason
	})
	if err != nil {
		return nil, err
	}
	const day = 24 * 60 * 60
	return &Snapshot{input: in, Stats: Stats{
		Country:    country,
		AllTime:    l.since(0),
		Last7Days:  l.since(in.Now() - 7*day),
		Last30Days: l.since(in.Now() - 30*day),
		Last90Days: l.since(in.Now() - 90*day),
	}}, nil
}

// A ledger holds the events that count towards a country's stats.
type ledger struct {
	comments, submissions []*nostr.Event
	zaps                  []Zap

	actions map[string]*Action      // by address
	byID    map[string]*nostr.Event // comments and submissions
	entered map[string]string       // the action's address, by a submission's id
}

// selectLedger selects everything except the zaps.
func selectLedger(trust *Trust, country Country) *ledger {
	in := trust.input
	l := &ledger{actions: map[string]*Action{}, byID: map[string]*nostr.Event{}, entered: map[string]string{}}
	actions := trust.selectActions(country, isAction)
	for i := range actions {
		l.actions[actions[i].Address().String()] = &actions[i]
	}
	submissions, _ := selectSubmissions(in, actions...)
	ids := input.Set(country.ids()...)
	comments := in.Select(func(ev *nostr.Event) moot.Reason {
		return input.WantIf(ev.Kind == moot.KindComment && ids[wire.Value(ev.Tags, "I")])
	})
	future := func(ev *nostr.Event) bool {
		if ev.CreatedAt > in.Now() {
			in.Reject(ev, moot.ReasonFuture, nil)
			return true
		}
		l.byID[ev.ID] = ev
		return false
	}
	l.comments, l.submissions = slices.DeleteFunc(comments, future), slices.DeleteFunc(submissions, future)
	for _, ev := range l.submissions {
		l.entered[ev.ID] = wire.Value(ev.Tags, "A")
	}
	return l
}

func (l *ledger) posts() []*nostr.Event { return slices.Concat(l.comments, l.submissions) }

// since computes the period that starts at a time.
func (l *ledger) since(start nostr.Timestamp) Period {
	var all score
	var submissions int64
	posters, hashtags, zapped, donors, actions := leaderboard{}, leaderboard{}, leaderboard{}, leaderboard{}, leaderboard{}
	for _, ev := range l.comments {
		if ev.CreatedAt >= start {
			all.posts++
			posters.of(ev.PubKey).posts++
			for _, hashtag := range hashtagsOf(ev) {
				hashtags.of(hashtag).posts++
			}
		}
	}
	for _, ev := range l.submissions {
		if ev.CreatedAt >= start {
			submissions++
			actions.of(l.entered[ev.ID]).posts++
		}
	}
	seen := map[*nostr.Event]bool{}
	for i := range l.zaps {
		zap := &l.zaps[i]
		if zap.Receipt.CreatedAt < start {
			continue
		}
		post := l.byID[zap.Receipt.EventID]
		all.pay(zap)
		donors.of(zap.Payer).pay(zap)
		zapped.of(post.PubKey).pay(zap)
		if !seen[post] {
			seen[post] = true
			zapped.of(post.PubKey).posts++
		}
		if action, ok := l.entered[post.ID]; ok {
			actions.of(action).pay(zap)
		}
	}

	return Period{
		Comments: new(all.posts), Authors: new(int64(len(posters))), ZapSats: new(all.sats()), Zaps: new(all.zaps), Submissions: &submissions,

		TopPosters:  top(posters, byPosts, func(s *score) TopPoster { return TopPoster{s.key, s.posts} }),
		TopHashtags: top(hashtags, byPosts, func(s *score) TopHashtag { return TopHashtag{s.key, s.posts} }),
		TopZapped:   top(zapped, bySats, func(s *score) TopZapped { return TopZapped{s.key, s.sats(), s.posts, s.sats() / s.posts, s.zaps} }),
		TopDonors:   top(donors, bySats, func(s *score) TopDonor { return TopDonor{s.key, s.sats(), s.zaps} }),
		TopActions: top(actions, byPosts, func(s *score) TopAction {
			a := l.actions[s.key]
			return TopAction{a.Address(), a.Title, s.posts, a.BountySats, s.sats()}
		}),
	}
}

// hashtagsOf returns each "t" of a comment once, in lower case. It skips values that
// are not a single word, so that an indexer never signs a stranger's line breaks or
// terminal codes.
func hashtagsOf(ev *nostr.Event) (hashtags []string) {
	for tag := range ev.Tags.FindAll("t") {
		hashtag := strings.TrimLeft(strings.TrimSpace(tag[1]), "#")
		if hashtag != "" && len(hashtag) <= longestHashtag && !strings.ContainsFunc(hashtag, func(r rune) bool { return unicode.IsSpace(r) || isControl(r) }) {
			hashtags = append(hashtags, strings.ToLower(hashtag))
		}
	}
	slices.Sort(hashtags)
	return slices.Compact(hashtags)
}

// A score is a row of any leaderboard, being added up.
type score struct {
	key                    string
	posts, zaps, millisats int64
}

func (s *score) pay(zap *Zap) {
	s.zaps, s.millisats = s.zaps+1, saturatingAdd(s.millisats, zap.Millisats)
}
func (s *score) sats() int64 { return s.millisats / 1000 }

func bySats(a, b *score) int  { return cmp.Compare(b.millisats, a.millisats) }
func byPosts(a, b *score) int { return cmp.Or(cmp.Compare(b.posts, a.posts), bySats(a, b)) }

type leaderboard map[string]*score

func (b leaderboard) of(key string) *score {
	if b[key] == nil {
		b[key] = &score{key: key}
	}
	return b[key]
}

// top returns the first rows of a leaderboard, with ties in the order of their keys.
func top[T any](b leaderboard, order func(a, b *score) int, row func(*score) T) (rows []T) {
	var best []*score
	for _, s := range b {
		i, _ := slices.BinarySearchFunc(best, s, func(a, b *score) int { return cmp.Or(order(a, b), strings.Compare(a.key, b.key)) })
		best = slices.Insert(best, i, s)
		best = best[:min(len(best), leaderboardRows)]
	}
	for _, s := range best {
		rows = append(rows, row(s))
	}
	return rows
}
