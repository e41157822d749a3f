// Package settings holds the choices that a journalist makes for her whole sidecar.
package settings

import (
	"net/http"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	// DefaultDailyCap is above what 1,000 members can ask at the default quota.
	DefaultDailyCap = 2000
	MaxDailyCap     = 100_000
)

// Settings are the owner's own guards, and the expiry of new conversations.
type Settings struct {
	Paused             bool `json:"paused"`
	DailyCap           int  `json:"dailyCap"`
	ExpireAfterSeconds int  `json:"expireAfterSeconds"`
}

// Row is where they are stored.
const Row table.One[Settings] = "settings"

func (s Settings) Expiry() wire.Span {
	return wire.SpanOf(time.Duration(s.ExpireAfterSeconds) * time.Second)
}

// Check refuses values outside the limits.
func (s Settings) Check() error {
	if s.DailyCap < 1 || s.DailyCap > MaxDailyCap {
		return wire.Refuse(http.StatusUnprocessableEntity, "bad_cap", "The daily cap must be between 1 and %d. To answer nothing, pause.", MaxDailyCap)
	}
	return CheckExpiry(s.ExpireAfterSeconds)
}

// MaxExpirySeconds is ten years.
const MaxExpirySeconds = 10 * 365 * 24 * 3600

func CheckExpiry(seconds int) error {
	if seconds < 0 || seconds > MaxExpirySeconds {
		return wire.Refuse(http.StatusUnprocessableEntity, "bad_expiry", "The expiry must be between 0 (never) and %d seconds.", MaxExpirySeconds)
	}
	return nil
}
