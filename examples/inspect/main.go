// Command inspect prints the typed fields of events, or what is wrong with them.
//
//	go run ./examples/inspect [file ...]
//
// With no file, or "-", it reads standard input. It takes one event per line, a
// JSON array, pretty-printed objects and ["EVENT",…] frames, in any mix, and gzip. It
// exits with 1 if an event is invalid, and with 2 if a file cannot be read.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"

	"github.com/nostrmoot/moot"
)

func main() {
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: inspect [file ...]\nPrints the typed fields of Nostr events, or their problems. With no file it reads standard input.")
	}
	flag.Parse()
	os.Exit(run(flag.Args(), os.Stdin, os.Stdout, os.Stderr))
}

func run(files []string, stdin io.Reader, stdout, stderr io.Writer) (status int) {
	if len(files) == 0 {
		files = []string{"-"}
	}
	for _, name := range files {
		n, err := inspectFile(name, stdin, stdout)
		var complaint string
		switch {
		case err != nil:
			complaint, status = err.Error(), 2
		case n.invalid > 0:
			complaint, status = fmt.Sprintf("%s: %d of %d not valid", name, n.invalid, n.all), max(status, 1)
		case n.all == 0:
			complaint = name + ": no events"
		default:
			continue
		}
		_, _ = fmt.Fprintln(stderr, "inspect:", printable(complaint)) // nowhere left to report a failure
	}
	return status
}

type count struct{ all, invalid int }

func inspectFile(name string, stdin io.Reader, out io.Writer) (count, error) {
	if name == "-" {
		return inspect("stdin", stdin, out)
	}
	file, err := os.Open(name)
	if err != nil {
		return count{}, err
	}
	n, err := inspect(name, file, out)
	return n, errors.Join(err, file.Close())
}

func inspect(name string, in io.Reader, out io.Writer) (n count, err error) {
	for record, err := range moot.ReadEvents(in) {
		if err != nil {
			return n, fmt.Errorf("%s: %w", name, err)
		}
		text, valid := describe(record)
		n.all++
		if !valid {
			n.invalid++
		}
		if _, err := fmt.Fprintf(out, "%s:%d: %s", printable(name), record.Line, text); err != nil {
			return n, err
		}
	}
	return n, nil
}
