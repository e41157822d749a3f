package enrolment

import (
	"slices"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/wallet"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// A visit is a short time in which one issuer may be asked.
const (
	VisitLength = time.Hour
	// MaxVisitTries bounds a visit's attempts, and those for an epoch's first tokens.
	MaxVisitTries = 8
	// MaxVisits bounds the visits for one epoch's tokens that the journalist did not ask for.
	MaxVisits = 3
	// windowsBetweenVisits is the least time from any visit to one that she did not ask for.
	windowsBetweenVisits = 2
)

// visitLog is one issuer's. Its times are the laptop's.
type visitLog struct {
	// BeganAt and Tries describe the latest visit.
	BeganAt wire.Time
	Tries   int
	// Uncounted marks a planned visit of which the issuer has seen nothing yet.
	Uncounted bool
	// SeenAt is when the issuer last saw her.
	SeenAt wire.Time
	// Visits counts planned visits, for each epoch whose tokens were due at them.
	Visits map[uint32]int
	// ArrivalTries counts attempts since an access key came without its first tokens.
	ArrivalTries int
}

const visitLogs table.Of[visitLog] = "visit-log"

func beginVisit(tx table.Tx, index uint8, now wire.Time, planned bool) {
	log, _ := visitLogs.Get(tx, []byte{index})
	log.BeganAt, log.Tries, log.Uncounted = now, 0, planned
	visitLogs.Put(tx, []byte{index}, log)
}

// standing is how things are with one issuer at one moment.
type standing struct {
	account
	log visitLog
	now wire.Time
	// epoch is the one in force by the laptop's clock. It is nil if there is none, or no account.
	epoch *wire.Epoch
	// due are the epochs whose tokens are still to fetch.
	due wire.Epochs
	// outside means that she cannot use the hub, so no identity of hers is active.
	outside  bool
	arriving bool
}

func (e *Enrolment) standingWith(tx table.Tx, index uint8) standing {
	member := enrolment.Get(tx)
	own, known := member.Issuers[index]
	s := standing{account: own, now: e.LocalNow()}
	s.log, _ = visitLogs.Get(tx, []byte{index})
	if known {
		s.epoch = e.View().Epochs.At(s.now)
	}
	if s.epoch == nil {
		return s
	}
	ledger := wallet.LedgerOf(tx, s.epoch.Epoch)
	s.arriving = ledger.Arriving
	s.outside = ledger.Access == nil || ledger.Arriving || !member.Admitted
	for _, epoch := range e.View().Epochs {
		// Issuers open a window earlier still, for clocks that are ahead.
		opens := epoch.Start.Add(epoch.Params.Window - epoch.Params.Retention)
		listed := int(index) < len(epoch.Issuers)
		if listed && opens <= s.now && s.now < epoch.End && !wallet.LedgerOf(tx, epoch.Epoch).Issuers[index].Complete {
			s.due = append(s.due, epoch)
		}
	}
	return s
}

// hasBusiness reports whether there is anything to ask. A suspension may have been lifted, but other
// refusals need the journalist.
func (s standing) hasBusiness() bool {
	if s.epoch == nil || (s.Refused != "" && s.Refused != notice.Suspended) {
		return false
	}
	return !s.Joined || len(s.due) > 0 || s.outside
}

func (s standing) visitEnds() wire.Time { return s.log.BeganAt.Add(wire.SpanOf(VisitLength)) }

func (s standing) visiting() bool {
	return s.log.BeganAt <= s.now && s.now < s.visitEnds() && s.log.Tries < MaxVisitTries
}

// mayPlan reports whether a visit that she did not ask for may begin.
func (s standing) mayPlan() bool {
	if !s.hasBusiness() || s.outside || s.visiting() {
		return false
	}
	// A time seen in the future comes from a clock that has since been corrected.
	apart := max(s.now-s.log.SeenAt, s.log.SeenAt-s.now)
	return wire.Span(apart) >= windowsBetweenVisits*s.epoch.Params.Window && len(s.unspent()) > 0
}

// unspent are the due epochs that have visits left.
func (s standing) unspent() wire.Epochs {
	return slices.DeleteFunc(slices.Clone(s.due), func(epoch *wire.Epoch) bool { return s.log.Visits[epoch.Epoch] >= MaxVisits })
}

// leftShort reports whether a visit has ended without the tokens that it was for.
func (s standing) leftShort() bool {
	if s.outside || s.visiting() {
		return false
	}
	return slices.ContainsFunc(s.due, func(epoch *wire.Epoch) bool { return epoch == s.epoch || s.log.Visits[epoch.Epoch] > 0 })
}

// seen is the log once the issuer has seen this attempt.
func (s standing) seen() visitLog {
	log := s.log
	log.SeenAt, log.Uncounted = s.now, false
	log.Visits = map[uint32]int{}
	for _, epoch := range s.due {
		log.Visits[epoch.Epoch] = s.log.Visits[epoch.Epoch]
		if s.log.Uncounted {
			log.Visits[epoch.Epoch]++
		}
	}
	if s.arriving {
		log.ArrivalTries++
	} else {
		log.ArrivalTries = 0
	}
	return log
}
