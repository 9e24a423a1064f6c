package agora

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode"

	encoding "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
	"golang.org/x/text/width"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/internal/geo"
	"github.com/nostrmoot/moot/internal/wire"
)

// A Catalogue lists relays with their coordinates. The zero value routes only to [BaselineRelays].
type Catalogue struct {
	Relays  []Relay // in the order of the file, each once
	Skipped []BadRow
}

// A Relay is a row of a [Catalogue].
type Relay struct {
	URL      string
	Lat, Lon float64
}

// A BadRow is a line of a catalogue that could not be used.
type BadRow struct {
	Line int // from 1
	Err  error
}

// String is one line that is safe to print.
func (r BadRow) String() string { return fmt.Sprintf("line %d: %v", r.Line, r.Err) }

const maxCatalogueSize = 1 << 20

// ReadCatalogue reads rows of relay, latitude and longitude, as in the CSV file
// of https://github.com/permissionlesstech/georelays. A host without a scheme
// is taken as wss. A header is optional, and may name the columns in any order.
// It also reads the file as spreadsheets save it: with a byte-order mark, in
// UTF-16, or with semicolons, tabs or decimal commas.
//
// A bad row goes to Skipped and the rest are kept. It is an error if no row is
// good, or if the input is over 1 MiB (moot.ErrTooLarge).
func ReadCatalogue(r io.Reader) (Catalogue, error) {
	text, err := readText(r)
	if err != nil {
		return Catalogue{}, fmt.Errorf("reading the relay catalogue: %w", err)
	}
	var c Catalogue
	columns, known := layout{url: 0, lat: 1, lon: 2, width: 3}, map[string]Relay{}
	for i, line := range strings.Split(text, "\n") {
		if line = trimCell(line); strings.Trim(line, separators+`" `) == "" || line[0] == '#' || strings.HasPrefix(line, "sep=") {
			continue
		}
		relay, err := columns.read(line)
		switch first, repeated := known[relay.URL]; {
		case errors.Is(err, errHeader):
		case err != nil:
			c.Skipped = append(c.Skipped, BadRow{i + 1, err})
		case !repeated:
			known[relay.URL] = relay
			c.Relays = append(c.Relays, relay)
		case relay != first:
			c.Skipped = append(c.Skipped, BadRow{i + 1, wire.Invalid("relay", relay.URL, "is listed earlier at another place")})
		}
	}
	switch {
	case len(c.Relays) > 0:
		return c, nil
	case len(c.Skipped) > 0:
		return c, wire.Invalid("catalogue", "", "has no usable row ("+c.Skipped[0].String()+")")
	}
	return c, wire.Invalid("catalogue", "", "has no rows")
}

// readText decodes what a byte-order mark declares, narrows the full-width
// digits and commas of East Asian keyboards, and ends every line with \n.
func readText(r io.Reader) (string, error) {
	if r == nil {
		return "", errors.New("the reader is nil")
	}
	data, err := io.ReadAll(io.LimitReader(r, maxCatalogueSize+1))
	if err != nil {
		return "", err
	}
	if len(data) > maxCatalogueSize {
		return "", fmt.Errorf("%w: the limit is %d bytes", moot.ErrTooLarge, maxCatalogueSize)
	}
	if data, _, err = transform.Bytes(encoding.BOMOverride(encoding.UTF8.NewDecoder()), data); err != nil {
		return "", err
	}
	if head := data[:min(len(data), 4)]; slices.Contains(head, 0) {
		return "", wire.Invalid("catalogue", "", "must be text in UTF-8, or in UTF-16 with a byte-order mark")
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(width.Fold.String(string(data))), nil
}

// trimCell also drops the invisible characters that come along with pasted
// text. Tabs stay, since they may separate cells.
func trimCell(s string) string {
	return strings.TrimFunc(s, func(r rune) bool { return r != '\t' && unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
}

// A layout says which column holds what.
type layout struct{ url, lat, lon, width int }

const separators = ",;\t|"

var errHeader = errors.New("the line is a header")

// read parses a row, or updates the layout from a header. A host never contains a
// separator, so at most one separator can parse a line.
func (l *layout) read(line string) (Relay, error) {
	var failure error
	most := 0
	for _, separator := range separators {
		cells := splitRow(line, separator)
		if named, ok := readHeader(cells); ok {
			*l = named
			return Relay{}, errHeader
		}
		relay, err := l.readRow(cells)
		if err == nil {
			return relay, nil
		}
		if failure == nil || len(cells) > most {
			failure, most = err, len(cells)
		}
	}
	return Relay{}, failure
}

// splitRow works on one line, so that a stray quote cannot swallow the rows below.
func splitRow(line string, separator rune) []string {
	cells := strings.Split(line, string(separator))
	if len(cells) > 1 && strings.Contains(line, `"`) {
		r := csv.NewReader(strings.NewReader(line))
		r.Comma, r.TrimLeadingSpace = separator, separator != '\t'
		if quoted, err := r.Read(); err == nil {
			cells = quoted
		}
	}
	for i, cell := range cells {
		cell = trimCell(strings.TrimSpace(cell))
		if len(cell) > 1 && cell[0] == '"' && cell[len(cell)-1] == '"' {
			cell = trimCell(cell[1 : len(cell)-1]) // encoding/csv refuses a space after the quote
		}
		cells[i] = cell
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

func readHeader(cells []string) (layout, bool) {
	find := func(names ...string) int {
		return slices.IndexFunc(cells, func(cell string) bool {
			cell, _, _ = strings.Cut(strings.ToLower(cell), "(")
			return slices.Contains(names, strings.Map(func(r rune) rune {
				if unicode.IsSpace(r) || r == '_' || r == '-' {
					return -1
				}
				return r
			}, cell))
		})
	}
	l := layout{lat: find("latitude", "lat"), lon: find("longitude", "lon", "lng", "long"), width: len(cells)}
	if l.lat < 0 || l.lon < 0 {
		return l, false
	}
	if l.url = find("relayurl", "relay", "url", "host"); l.url < 0 {
		for l.url = 0; l.url == l.lat || l.url == l.lon; {
			l.url++
		}
	}
	return l, l.url < l.width
}

func (l layout) readRow(cells []string) (r Relay, err error) {
	// A cell too many is most likely a decimal comma, and would shift the rest.
	if len(cells) > l.width || len(cells) <= max(l.url, l.lat, l.lon) {
		return r, wire.Invalid("row", "", fmt.Sprintf("must have %d cells, with a relay, a latitude and a longitude, but has %d", l.width, len(cells)))
	}
	if r.URL, err = relayURL(cells[l.url]); err != nil {
		return r, err
	}
	if r.Lat, err = degrees("latitude", cells[l.lat]); err != nil {
		return r, err
	}
	if r.Lon, err = degrees("longitude", cells[l.lon]); err != nil {
		return r, err
	}
	return r, geo.Check(r.Lat, r.Lon)
}

// A coordinate is below 1000, so a comma in it is always a decimal point.
var decimalForms = strings.NewReplacer(",", ".", "\u2212", "-", "°", "")

func degrees(field, cell string) (float64, error) {
	plain := decimalForms.Replace(cell)
	n, err := strconv.ParseFloat(plain, 64)
	if err != nil || strings.Trim(plain, "0123456789.+-eE") != "" {
		return 0, wire.Invalid(field, cell, "must be a number of degrees, such as -74.01")
	}
	return n, nil
}

// relayURL normalises a relay's URL, so that duplicates compare equal.
func relayURL(cell string) (string, error) {
	if cell == "" {
		return "", wire.Invalid("relay", "", "is required")
	}
	text := cell
	if !strings.Contains(text, "://") {
		text = "wss://" + text
	}
	u, err := url.Parse(text)
	if err == nil && u.User != nil {
		return "", wire.Invalid("relay", "", "must not hold a user name or password")
	}
	if err != nil || u.Scheme != "wss" && u.Scheme != "ws" || !isHost(u) || u.Fragment != "" || strings.ContainsAny(text, separators+`" `) {
		return "", wire.Invalid("relay", cell, "must be a host name in ASCII, or a ws or wss URL")
	}
	usual := ":443"
	if u.Scheme == "ws" {
		usual = ":80"
	}
	u.Host = strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(u.Host), ":"), usual)
	if u.Path == "/" {
		u.Path = ""
	}
	return u.String(), nil
}

// isHost refuses a lone word or number, which is a total or a note rather than a relay.
func isHost(u *url.URL) bool {
	if port := u.Port(); port != "" {
		if n, err := wire.ParseInt(port); err != nil || n > 65535 {
			return false
		}
	}
	host := strings.ToLower(u.Hostname())
	if ip, err := netip.ParseAddr(host); err == nil {
		return ip.Zone() == "" && ip.Is6() == strings.HasPrefix(u.Host, "[")
	}
	labels := strings.Split(host, ".")
	return host == "localhost" || len(labels) > 1 && strings.Trim(labels[len(labels)-1], "0123456789") != "" &&
		!slices.ContainsFunc(labels, func(label string) bool {
			return label == "" || strings.Trim(label, "abcdefghijklmnopqrstuvwxyz0123456789-_") != ""
		})
}
