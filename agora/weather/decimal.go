package weather

import (
	"strconv"
	"strings"

	"github.com/nostrmoot/moot/internal/wire"
)

const errDecimal wire.Rule = "must be a decimal number"

// cutDecimal reads the number that s starts with. Unlike strconv it refuses NaN,
// infinity, exponents and hex.
func cutDecimal(s string) (value float64, rest string, err error) {
	rest = strings.TrimLeft(s, "+-.0123456789")
	if value, err = strconv.ParseFloat(s[:len(s)-len(rest)], 64); err != nil {
		return 0, "", errDecimal
	}
	return value, rest, nil
}

func parseDecimal(s string) (float64, error) {
	value, rest, err := cutDecimal(s)
	if err != nil || rest != "" {
		return 0, errDecimal
	}
	return value, nil
}

func formatDecimal(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }
