package letter

import (
	"context"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/load/fetch"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Load fetches and resolves the reader's letters.
func Load(ctx context.Context, src moot.Source, reader string, opts ...moot.Option) (*Mailbox, error) {
	if err := model.CheckKeys("reader", reader); err != nil {
		return nil, err
	}
	f := fetch.Current(ctx, src, opts, ReceivedFilters(reader), SentFilters(reader))
	mailbox, err := Resolve(reader, f.Events(), f.Options()...)
	return fetch.Result(f, mailbox, err)
}
