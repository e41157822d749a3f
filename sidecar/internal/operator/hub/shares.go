package hub

import (
	"net/http"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// share is a part of the storage cap, so that a flood of one kind leaves room for the others.
// The store holds these numbers.
type share int

const (
	boardShare    share = iota // searches, records, checkpoints and small filters
	signedShare                // replies by listed pseudonyms
	unsignedShare              // other replies
	filterShare                // large filters
	mailShare                  // slots, mailboxes and cover keys
	shares
)

func (s share) String() string {
	return [shares]string{"board", "signed_replies", "unsigned_replies", "large_filters", "mail"}[s]
}

func shareOfFilter(size int) share {
	if size <= wire.SmallFilterSize {
		return boardShare
	}
	return filterShare
}

const (
	// Each share has one in reserveParts of the cap to itself. The rest is common.
	reserveParts = 32
	// A share that one member can flood takes at most this many times the common room that it leaves.
	takenPerLeft = 8
)

// usage is the bytes that each share holds.
type usage [shares]int64

func (u usage) total() (bytes int64) {
	for _, held := range u {
		bytes += held
	}
	return bytes
}

// storage is the cap, and each share's reserve. A zero cap sets no bound.
type storage struct{ cap, reserve int64 }

func newStorage(storageCap int64) storage { return storage{storageCap, storageCap / reserveParts} }

// room is how much more a share may take. Each may also return to what it held when the last window
// ended: a window's data expires at once, and a flood would otherwise take its place day after day.
func (s storage) room(used, before usage, wanted share) int64 {
	if wanted == boardShare {
		// Quotas keep the board small, so it need not leave free what others may want again.
		before = usage{boardShare: before[boardShare]}
	}
	var claimed usage
	for each := range shares {
		claimed[each] = max(used[each], before[each], s.reserve)
	}
	common := s.cap - claimed.total()
	if wanted != boardShare && wanted != signedShare {
		taken := claimed[wanted] - s.reserve
		common = (takenPerLeft*common - taken) / (takenPerLeft + 1)
	}
	own := claimed[wanted] - used[wanted]
	return max(min(own+max(common, 0), s.cap-used.total()), 0)
}

// usage sums all charges, this session's included.
func (s *session) usage() usage {
	used := s.byShare("SELECT share, CAST(sum(bytes) AS BIGINT) FROM usage GROUP BY share")
	for account, bytes := range s.charges {
		used[account.share] += bytes
	}
	return used
}

func (s *session) usageBefore() usage { return s.byShare("SELECT share, bytes FROM last_window") }

// closeWindow must come before the window's expiry.
func (s *session) closeWindow() {
	s.exec("DELETE FROM last_window")
	s.exec("INSERT INTO last_window (share, bytes) SELECT share, sum(bytes) FROM usage GROUP BY share")
}

func (s *session) byShare(query string) (read usage) {
	var charged share
	var bytes int64
	s.each(columns{&charged, &bytes}, func() { read[charged] = bytes }, query)
	return read
}

// account is a row of the table of usage.
type account struct {
	share   share
	expires wire.Time
}

// charge counts bytes towards a share until they expire. A negative charge gives them back.
func (s *session) charge(to share, expires wire.Time, bytes int) {
	if bytes != 0 {
		s.charges[account{to, expires}] += int64(bytes)
	}
}

func (s *session) saveCharges() {
	for account, bytes := range s.charges {
		s.exec(`INSERT INTO usage (expires, share, bytes) VALUES ($1, $2, $3)
			ON CONFLICT (expires, share) DO UPDATE SET bytes = usage.bytes + excluded.bytes`,
			account.expires, int(account.share), bytes)
	}
}

// reserve is a write's last chance to be refused.
func (g *group) reserve(in share, bytes int) error {
	if g.storage.cap == 0 || int64(bytes+rowOverhead) <= g.storage.room(g.used, g.before, in) {
		return nil
	}
	return wire.Refuse(http.StatusInsufficientStorage, wire.CodeFull, "The hub's storage cap leaves no room in the share %s. "+
		"Try again once older data has expired, or ask its operator to raise the cap.", in)
}

func (g *group) charge(to share, expires wire.Time, bytes int) {
	g.session.charge(to, expires, bytes)
	g.used[to] += int64(bytes)
}
