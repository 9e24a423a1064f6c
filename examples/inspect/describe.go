package main

import (
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/kinds"
)

// describe returns a heading and indented lines, and whether the event is valid.
func describe(record moot.Record) (text string, valid bool) {
	if errors.Is(record.Err, moot.ErrInvalid) {
		return "invalid event\n" + problems(record.Err), false
	} else if record.Err != nil {
		return "invalid\n" + problems(record.Err), false
	}
	ev := record.Event
	name := fmt.Sprintf("event (kind %d)", ev.Kind)
	if info, ok := kinds.Identify(ev); ok {
		name = fmt.Sprintf("%s (kind %d)", info.Name, ev.Kind)
	}
	switch err := kinds.Validate(ev); {
	case errors.Is(err, kinds.ErrUnknownKind):
		return name + " of an unknown kind; its id and signature hold\n", true
	case err != nil:
		return "invalid " + name + "\n" + problems(err), false
	}
	m, err := kinds.Parse(ev)
	if err != nil {
		return name + " of other software; valid under its base NIP\n", true
	}
	var out strings.Builder
	out.WriteString(name + "\n")
	writeFields(&out, reflect.ValueOf(m), "  ")
	return out.String(), true
}

func problems(err error) string {
	invalid, ok := errors.AsType[*moot.InvalidError](err)
	if !ok {
		return "  " + printable(err.Error()) + "\n"
	}
	var out strings.Builder
	for _, p := range invalid.Problems {
		out.WriteString("  " + printable(p.String()) + "\n")
	}
	return out.String()
}

// writeFields writes the fields of a struct that are set, one to a line.
func writeFields(out *strings.Builder, v reflect.Value, indent string) {
	for field, value := range v.Fields() {
		switch {
		case !field.IsExported() || field.Name == "Event" && v.Type() == reflect.TypeFor[moot.Meta]():
		case field.Anonymous && value.Kind() == reflect.Struct:
			writeFields(out, value, indent)
		case !value.IsZero():
			writeValue(out, field.Name, value, indent)
		}
	}
}

func writeValue(out *strings.Builder, name string, v reflect.Value, indent string) {
	if v = reflect.Indirect(v); !v.IsValid() {
		return
	}
	if text, ok := oneLine(v); ok {
		out.WriteString(indent + name + ": " + text + "\n")
		return
	}
	if v.Kind() == reflect.Struct {
		out.WriteString(indent + name + ":\n")
		writeFields(out, v, indent+"  ")
		return
	}
	for i := range v.Len() {
		writeValue(out, fmt.Sprintf("%s[%d]", name, i), v.Index(i), indent)
	}
}

// oneLine formats all but structs, and lists of anything but strings and numbers.
func oneLine(v reflect.Value) (string, bool) {
	switch value := v.Interface().(type) {
	case nostr.Timestamp:
		return value.Time().UTC().Format(time.RFC3339), true
	case time.Time:
		return value.Format(time.RFC3339), true
	case moot.Address:
		return strconv.Quote(value.String()), true
	}
	kind := v.Kind()
	isList := kind == reflect.Slice || kind == reflect.Array
	if isList {
		kind = v.Type().Elem().Kind()
	}
	switch kind {
	case reflect.Struct, reflect.Slice, reflect.Array, reflect.Pointer:
		return "", false
	case reflect.String:
		return fmt.Sprintf("%q", v), true
	default:
		return printable(fmt.Sprint(v)), true
	}
}

// printable escapes characters that could control a terminal or reverse the text.
func printable(s string) string {
	var out strings.Builder
	for _, r := range s {
		if quoted := strconv.QuoteRune(r); strconv.IsPrint(r) {
			out.WriteRune(r)
		} else {
			out.WriteString(quoted[1 : len(quoted)-1])
		}
	}
	return out.String()
}
