//go:build !js

package main

import (
	"cmp"
	"context"
	"errors"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
)

// sign returns the events that do what a form asks, or says why the key cannot.
func sign(ctx context.Context, s *hierarchy.State, key moot.Key, form url.Values, opts ...moot.Option) ([]*nostr.Event, error) {
	me, text := key.PubKey(), strings.TrimSpace(strings.ReplaceAll(form.Get("text"), "\r\n", "\n"))
	post, who := find(s, form.Get("post")), form.Get("who")
	change, err := hierarchy.Change{Author: me}, error(nil)
	if form.Has("who") {
		who, err = moot.ParsePubKey(who)
	}
	switch do := form.Get("do"); {
	case err != nil:
	case form.Has("post") && post == nil:
		err = errors.New("that post is gone")
	case do == "post" && text != "":
		p := hierarchy.Post{Community: s.Community().Address(), Content: text}
		if post != nil {
			p.Parent = moot.TargetOf(post)
		}
		change.Models = []moot.Model{p}
	case do == "approve" && post != nil:
		change.Models = []moot.Model{s.Community().Approve(post)}
	case do == "report":
		change, err = s.Report(me, post, hierarchy.ReportType(form.Get("type")), text)
	case do == "remove":
		change, err = s.BanPost(me, post, text)
	case do == "ban":
		change, err = s.Ban(me, who, text)
	case do == "unban":
		change, err = s.Unban(me, who)
	case do == "award":
		rank, _ := strconv.Atoi(form.Get("rank")) // Award refuses rank 0
		change, err = s.Award(me, rank, who)
	default:
		err = errors.New("there is nothing to send")
	}
	if err != nil {
		return nil, err
	}
	events, err := change.Sign(ctx, key, opts...)
	for _, ev := range events {
		err = cmp.Or(err, s.Admit(ev)) // a relay may well take what the community would ignore
	}
	return events, err
}

// find returns a post that is shown or awaits approval, or nil.
func find(s *hierarchy.State, id string) *nostr.Event {
	for _, item := range slices.Concat(s.Feed(), s.Pending()) {
		if item.Event.ID == id {
			return item.Event
		}
	}
	return nil
}
