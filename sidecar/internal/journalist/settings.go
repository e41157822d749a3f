package journalist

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

const settings table.One[Settings] = "settings"

func (s Settings) expiry() wire.Span {
	return wire.SpanOf(time.Duration(s.ExpireAfterSeconds) * time.Second)
}

func (j *Journalist) Settings() (current Settings, err error) {
	err = table.View(j.store, func(tx table.Tx) { current = settings.Get(tx) })
	return current, err
}

func (j *Journalist) SetSettings(chosen Settings) error {
	if chosen.DailyCap < 1 || chosen.DailyCap > MaxDailyCap {
		return wire.Refuse(http.StatusUnprocessableEntity, "bad_cap", "The daily cap must be between 1 and %d. To answer nothing, pause.", MaxDailyCap)
	}
	if err := checkExpiry(chosen.ExpireAfterSeconds); err != nil {
		return err
	}
	return table.Update(j.store, func(tx table.Tx) { settings.Set(tx, chosen) })
}
