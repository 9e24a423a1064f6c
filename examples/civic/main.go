// Command civic takes a council's decision from residents' voices to a tally,
// through a relay's write check and a loader.
package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/nostrmoot/moot/civic"
)

func main() {
	if err := run(context.Background(), os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "civic:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, w io.Writer) error {
	t := &town{names: map[string]string{}, clock: time.Now().Add(-time.Minute)}
	decision, trust := t.decide(ctx)
	if t.err != nil {
		return t.err
	}
	tally, err := civic.LoadTally(ctx, &t.relay, decision.Slug, trust)
	if err != nil {
		return err
	}
	discussion, err := civic.LoadDiscussion(ctx, &t.relay, decision.Slug, trust)
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, t.show(decision, tally, discussion))
	return err
}

// show quotes the text of events, so that it cannot control the terminal.
func (t *town) show(decision civic.Entity, tally *civic.Tally, discussion *civic.Discussion) string {
	var out strings.Builder
	name := func(key string) string { return cmp.Or(t.names[key], "someone else") }
	row := func(label string, c civic.Count) {
		fmt.Fprintf(&out, "  %-10s %8d %7d %9d %6d\n", label, c.Support, c.Oppose, c.Watching, c.Total())
	}

	fmt.Fprintf(&out, "Voices on %q\n", decision.Title)
	out.WriteString("              support  oppose  watching  total\n")
	row("attested", tally.Attested)
	row("unattested", tally.Unattested)
	row("all", tally.All)

	out.WriteString("\nComments\n")
	for _, c := range discussion.Comments {
		fmt.Fprintf(&out, "  %s: %q\n", name(c.Author), c.Content)
	}

	out.WriteString("\nNot counted\n")
	for _, r := range tally.Ignored() {
		fmt.Fprintf(&out, "  kind %d by %s: %s\n", r.Event.Kind, name(r.Event.PubKey), r.Reason)
	}

	out.WriteString("\nRefused by the relay\n")
	for _, refusal := range t.refused {
		fmt.Fprintf(&out, "  %s\n", refusal)
	}
	return out.String()
}
