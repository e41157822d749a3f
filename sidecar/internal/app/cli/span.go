package cli

import (
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Span is a positive duration that may also be given in days.
type Span time.Duration

func (s *Span) UnmarshalText(text []byte) error {
	written := string(text)
	if days, err := strconv.ParseUint(strings.TrimSuffix(written, "d"), 10, 16); err == nil && strings.HasSuffix(written, "d") {
		written = strconv.FormatUint(24*days, 10) + "h"
	}
	length, err := time.ParseDuration(written)
	if err != nil || length < time.Millisecond {
		return errors.New("write a length of time like 30s, 15m, 6h or 7d")
	}
	*s = Span(length)
	return nil
}

func (s Span) String() string {
	for _, unit := range []struct {
		length time.Duration
		suffix string
	}{{24 * time.Hour, "d"}, {time.Hour, "h"}, {time.Minute, "m"}} {
		if time.Duration(s)%unit.length == 0 {
			return strconv.FormatInt(int64(time.Duration(s)/unit.length), 10) + unit.suffix
		}
	}
	return time.Duration(s).String()
}

func (s Span) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// Override replaces a parameter if the flag was given.
func (s Span) Override(parameter *wire.Span) {
	if s != 0 {
		*parameter = wire.SpanOf(time.Duration(s))
	}
}

// expirySeconds is a length of time, or "never".
type expirySeconds int

func (e *expirySeconds) UnmarshalText(text []byte) error {
	var span Span
	if string(text) != "never" && (span.UnmarshalText(text) != nil || time.Duration(span) < time.Second) {
		return errors.New("write a length of time like 30m, 12h or 90d, or never")
	}
	*e = expirySeconds(time.Duration(span) / time.Second)
	return nil
}
