package talk

import (
	"context"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/settings"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// SetExpiry erases each message that long after its time, and the conversation with the last.
func (t *Talk) SetExpiry(conversationID string, seconds int) error {
	if err := settings.CheckExpiry(seconds); err != nil {
		return err
	}
	return t.changeConversation(conversationID, func(_ table.Tx, _ []byte, c *conversation) error {
		c.ExpireAfter = wire.SpanOf(time.Duration(seconds) * time.Second)
		return nil
	})
}

// expiryJob needs no network, so that a laptop kept offline still forgets.
func (t *Talk) expiryJob() schedule.Job {
	var last time.Time
	return schedule.Job{
		Name: "expiry",
		Wait: func(schedule.Dice) time.Duration {
			if now := t.Clock().Round(0); now.Sub(last) >= t.expiryGap() {
				return 0
			}
			return t.expiryGap()
		},
		Run: func(context.Context, schedule.Dice) error {
			last = t.Clock().Round(0)
			return table.Update(t.Store, t.expire)
		},
	}
}

func (t *Talk) expiryGap() time.Duration { return max(t.Params().Period.Duration(), time.Minute) }

func (t *Talk) expire(tx table.Tx) {
	now := t.LocalNow()
	conversations.Each(tx, nil, func(id []byte, c conversation) {
		if c.ExpireAfter == 0 || c.LastRow == 0 {
			return
		}
		if c.UpdatedAt.Add(c.ExpireAfter) <= now {
			t.erase(tx, id, &c, t.Params(), t.Now())
			return
		}
		before := c.Stored
		messages.While(tx, id, func(key []byte, stored message) bool {
			expired := stored.At.Add(c.ExpireAfter) <= now
			if expired {
				c.forget(stored)
				messages.Delete(tx, key)
			}
			return expired
		})
		if c.Stored != before {
			conversations.Put(tx, id, c)
		}
	})
}

func (c *conversation) forget(stored message) {
	if c.Stored--; stored.Unread {
		c.Unread--
	}
	c.Thread.Withdraw(stored.ThreadID)
	delete(c.Rows, stored.ThreadID)
}
