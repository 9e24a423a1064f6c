package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/kinds"
)

// show describes a community. Text from events is quoted, so that it cannot control the terminal.
func show(state *hierarchy.State, names map[string]string) string {
	var out strings.Builder
	name := func(key string) string { return cmp.Or(names[key], "someone else") }

	fmt.Fprintf(&out, "Members of %q\n", state.Community().Name)
	// Sorting by the names along each chain puts everyone under their sponsor.
	var chains [][]string
	titles := map[string]string{}
	for _, m := range state.Members() {
		var chain []string
		for _, link := range state.Chain(m.PubKey) {
			chain = append(chain, name(link.PubKey))
		}
		chains = append(chains, chain)
		titles[name(m.PubKey)] = title(state, m)
	}
	slices.SortFunc(chains, slices.Compare)
	for _, chain := range chains {
		last := chain[len(chain)-1]
		fmt.Fprintf(&out, "%s%s, %s\n", strings.Repeat("  ", len(chain)), last, titles[last])
	}

	out.WriteString("\nBanned\n")
	for _, key := range state.Banned() {
		fmt.Fprintf(&out, "  %s\n", name(key))
	}

	out.WriteString("\nFeed\n")
	for _, item := range state.Feed() {
		fmt.Fprintf(&out, "  %s: %q", name(item.Event.PubKey), item.Event.Content)
		for _, warning := range item.Warnings {
			fmt.Fprintf(&out, " [reported as %s]", warning.Type)
		}
		out.WriteString("\n")
	}

	out.WriteString("\nIgnored\n")
	for _, r := range state.Ignored() {
		info, _ := kinds.Identify(r.Event)
		fmt.Fprintf(&out, "  %s by %s: %s\n", cmp.Or(info.Name, "event"), name(r.Event.PubKey), r.Reason)
	}
	return out.String()
}

func title(state *hierarchy.State, m hierarchy.Member) string {
	switch badge, _ := state.Badge(m.Rank); {
	case m.PubKey == state.Community().Author:
		return "founder"
	case m.Rank == 0:
		return "moderator"
	default:
		return fmt.Sprintf("rank %d %q", m.Rank, badge.Name)
	}
}
