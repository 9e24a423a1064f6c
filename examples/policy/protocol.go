//go:build !js

package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/kinds"
)

// longestLine is far above the 64 KiB that strfry allows an event by default.
const longestLine = 8 << 20

type policyFunc = func(context.Context, *nostr.Event) (reject bool, msg string)

type answer struct {
	ID     string `json:"id"`
	Action string `json:"action"`
	Msg    string `json:"msg"`
}

// serve reads a line of JSON for each event, and writes one with the verdict.
func serve(ctx context.Context, in io.Reader, out io.Writer, policy policyFunc) error {
	lines, answers := bufio.NewReaderSize(in, longestLine), json.NewEncoder(out)
	for {
		line, err := lines.ReadSlice('\n')
		var a answer
		if errors.Is(err, bufio.ErrBufferFull) {
			a = answer{idIn(line), "reject", fmt.Sprintf("invalid: the line is longer than %d bytes", longestLine)}
		} else if len(bytes.TrimSpace(line)) > 0 {
			a = judge(ctx, line, policy)
		}
		for errors.Is(err, bufio.ErrBufferFull) {
			if line, err = lines.ReadSlice('\n'); a.ID == "" {
				a.ID = idIn(line)
			}
		}
		if a.Action != "" {
			if err := answers.Encode(a); err != nil {
				return err
			}
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

func judge(ctx context.Context, line []byte, policy policyFunc) answer {
	var request struct{ Event json.RawMessage }
	var ev *nostr.Event
	err := json.Unmarshal(bytes.TrimPrefix(line, []byte("\ufeff")), &request)
	if err == nil {
		ev, err = moot.DecodeEvent(request.Event)
	}
	if err != nil {
		return answer{idIn(line), "reject", "invalid: " + err.Error()}
	}
	for _, check := range []policyFunc{kinds.Policy, policy} {
		if reject, msg := check(ctx, ev); reject {
			return answer{ev.ID, "reject", msg}
		}
	}
	return answer{ID: ev.ID, Action: "accept"}
}

var idMember = regexp.MustCompile(`"id"\s*:\s*"([0-9a-f]{64})"`)

// idIn finds the id in a line that cannot be read, since strfry waits for an answer that has it.
func idIn(line []byte) string {
	if match := idMember.FindSubmatch(line); match != nil {
		return string(match[1])
	}
	return ""
}
