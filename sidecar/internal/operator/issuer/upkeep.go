package issuer

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/prometheus/client_golang/prometheus"
)

const (
	day = 24 * time.Hour
	// RenewalNotice is how long before the epochs run out the operator is warned.
	RenewalNotice = 90 * day
)

// Run calls Tick until ctx ends, and tells the operator at once if sign-in cannot work.
func (i *Issuer) Run(ctx context.Context) {
	if err := i.checkProvider(ctx); err != nil {
		i.log.Warn("Sign-in does not work yet. Check the provider's URL.", "error", err.Error())
	}
	for {
		if err := i.Tick(ctx); err != nil && ctx.Err() == nil {
			i.log.Error("The store could not be tidied.", "error", err.Error())
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(SessionLife):
		}
	}
}

// Tick forgets what has expired, and warns once a day if the epochs are running out.
// Nothing is accepted because a Tick was missed.
func (i *Issuer) Tick(ctx context.Context) error {
	now := i.clock()
	i.desks.expire(now)
	if left, today := i.timeLeft(), dayOf(i.now()); left < RenewalNotice && i.warnedDay.Swap(today) != today {
		i.log.Warn("The network's epochs are running out. Run 'network extend' with the root key.", "days_left", int(left/day))
	}
	var closed, lapsed int64
	for _, epoch := range i.keys.Load().epochs {
		if epoch.End <= now && !epoch.Accepts(now) {
			closed = int64(epoch.Epoch)
		}
		// Counts stay longer, so that a process whose clock runs ahead cannot reset a quota.
		if epoch.Lapse() <= now {
			lapsed = int64(epoch.Epoch)
		}
	}
	return i.db.Write(ctx, func(tx *sql.Tx) error {
		if _, err := tx.ExecContext(ctx, `DELETE FROM charges WHERE epoch <= $1`, closed); err != nil {
			return err
		}
		_, err := tx.ExecContext(ctx, `DELETE FROM quotas WHERE epoch <= $1`, lapsed)
		return err
	})
}

// Ready reports whether members can get tokens.
func (i *Issuer) Ready(ctx context.Context) error {
	if i.db.Ping(ctx) != nil {
		return errors.New("the store does not answer")
	}
	if i.timeLeft() == 0 {
		return errors.New("there are no keys for the current epoch: extend the network, and copy the new keys here")
	}
	return nil
}

func (i *Issuer) timeLeft() time.Duration {
	now := i.clock()
	return i.keys.Load().end(now).Time().Sub(now.Time())
}

func (i *Issuer) registerMetrics(metrics prometheus.Registerer) {
	metrics.MustRegister(
		prometheus.NewGaugeFunc(prometheus.GaugeOpts{
			Name: "datashare_network_issuer_keys_left_seconds", Help: "Time until the issuer has no keys for the current epoch.",
		}, func() float64 { return i.timeLeft().Seconds() }),
		prometheus.NewGaugeFunc(prometheus.GaugeOpts{
			Name: "datashare_network_issuer_renewal_due", Help: "1 if the keys run out within 90 days.",
		}, func() float64 {
			if i.timeLeft() < RenewalNotice {
				return 1
			}
			return 0
		}),
	)
}

// The store holds no time finer than these.
func dayOf(t time.Time) int64  { return t.Unix() / int64(day/time.Second) }
func hourOf(t time.Time) int64 { return t.Unix() / int64(time.Hour/time.Second) }
