//go:build !js

// Forum serves a community as a web site. Without arguments it invents one, on a
// relay of its own, in which you are a moderator. Given an naddr it serves that
// community, and acts in it with the secret key in -key-file or $MOOT_KEY, if any.
//
//	go run ./examples/forum
//	go run ./examples/forum -key-file ~/.nsec naddr1...
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/live"
	"github.com/nostrmoot/moot/relays"
	"github.com/nostrmoot/moot/relays/relaytest"
	"github.com/nostrmoot/moot/store"
)

type config struct{ addr, keyFile, store, relays, link string }

func main() {
	var c config
	flag.StringVar(&c.addr, "addr", "127.0.0.1:8080", "where to listen")
	flag.StringVar(&c.keyFile, "key-file", "", "a file with your secret key; the default is the key in $MOOT_KEY")
	flag.StringVar(&c.store, "store", "forum.db", "the file that keeps a real community's events")
	flag.StringVar(&c.relays, "relays", "", "relays to use beside those that the link and the community name, with commas between")
	flag.Parse()
	if c.link = flag.Arg(0); flag.NArg() > 1 {
		log.Fatal("usage: forum [flags] [naddr]")
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, c, os.Stdout)
	if stop(); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, c config, out io.Writer) error {
	listener, err := net.Listen("tcp", c.addr)
	if err != nil {
		return fmt.Errorf("%w; choose another -addr", err)
	}
	defer func() { _ = listener.Close() }()

	f, urls := &forum{}, strings.Fields(strings.ReplaceAll(c.relays, ",", " "))
	var link moot.Link
	if c.link == "" {
		demo, err := invent(ctx)
		if err != nil {
			return err
		}
		relay := relaytest.Start(relaytest.Config{}, demo.events...)
		defer relay.Close()
		f.key, link, urls = &demo.you, demo.link, []string{relay.URL}
	} else {
		if link, err = moot.ParseLink(c.link); err != nil || link.Address.Kind != hierarchy.KindCommunity {
			return errors.Join(errors.New("give the naddr of a community, kind 34550"), err)
		}
		if f.key, err = readKey(c.keyFile); err != nil {
			return err
		}
		if f.key != nil && !listener.Addr().(*net.TCPAddr).IP.IsLoopback() {
			return errors.New("with a key, -addr must be loopback: every visitor acts as you")
		}
		db, err := store.Open(c.store)
		if err != nil {
			return err
		}
		defer func() { _ = db.Close() }()
		f.stored = []live.Option{live.WithStore(db)}
	}

	opts := []relays.Option{relays.WithDiscovery(8)}
	if f.key != nil {
		opts = append(opts, relays.WithSigner(f.key))
	}
	client, err := relays.New(urls, opts...)
	if err != nil {
		return err
	}
	defer client.Close()
	// Beside an error there may be a client. The pages then name the relays that it lacks.
	if f.client, err = client.Discover(ctx, link); f.client == nil {
		return fmt.Errorf("%w; name a relay with -relays", err)
	}
	stop, err := f.watch(ctx, link.Address)
	if err != nil {
		return err
	}
	defer stop()

	_, _ = fmt.Fprintf(out, "http://%s\n", listener.Addr())
	server := &http.Server{Handler: f.handler(), ReadHeaderTimeout: 10 * time.Second}
	context.AfterFunc(ctx, func() { _ = server.Close() })
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// readKey takes no key from a flag's value, which other users could see. It returns nil for none.
func readKey(file string) (*moot.Key, error) {
	secret := os.Getenv("MOOT_KEY")
	if file != "" {
		text, err := os.ReadFile(file)
		if err != nil {
			// Without the path, which may be a key given by mistake.
			return nil, fmt.Errorf("cannot read -key-file: %w", errors.Unwrap(err))
		}
		secret = string(text)
	} else if secret == "" {
		return nil, nil
	}
	key, err := moot.ParseKey(strings.TrimSpace(secret))
	return &key, err
}
