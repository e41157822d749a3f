package journalist

import (
	"net/http"
	"sync"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/wallet"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// NoticeCode names something that the journalist should know.
type NoticeCode string

const (
	HubUnreachable      NoticeCode = "hub_unreachable"
	HubFull             NoticeCode = "hub_full"
	HubStale            NoticeCode = "hub_stale"
	HubInconsistent     NoticeCode = "hub_inconsistent"
	HistoryChanged      NoticeCode = "history_changed"
	MissedHistory       NoticeCode = "missed_history"
	RecordOvertaken     NoticeCode = "record_overtaken"
	ClockWrong          NoticeCode = "clock_wrong"
	ManifestConflict    NoticeCode = "manifest_conflict"
	ManifestsRunningOut NoticeCode = "manifests_running_out"
	IssuerUnreachable   NoticeCode = "issuer_unreachable"
	IssuerMisbehaving   NoticeCode = "issuer_misbehaving"
	BadInvitation       NoticeCode = "bad_invitation"
	NotMember           NoticeCode = "not_member"
	Suspended           NoticeCode = "suspended"
	SignInNeeded        NoticeCode = "sign_in_needed"
	SignInRefused       NoticeCode = "sign_in_refused"
	NoTrafficTokens     NoticeCode = "no_traffic_tokens"
	NoRecordTokens      NoticeCode = "no_record_tokens"
	TokensLost          NoticeCode = "tokens_lost"
	CapReached          NoticeCode = "cap_reached"
	StorageFailing      NoticeCode = "storage_failing"
)

var advice = map[NoticeCode]string{
	HubUnreachable:      "The hub cannot be reached. Your work is queued and nothing is sent any other way. Check your connection and Tor.",
	HubFull:             "The hub is full and refuses new entries. Your work is queued. Tell your organisation.",
	HubStale:            "The hub has shown nothing new for a long time, or this computer's clock jumped. Check the clock, then tell your organisation.",
	HubInconsistent:     "The hub gave answers that contradict each other, and they were not trusted. Tell your organisation by another channel.",
	HistoryChanged:      "The hub's history has changed. If your organisation did not just restore it from a backup, tell them, and make no searches meanwhile.",
	MissedHistory:       "You were offline for longer than the hub keeps things. Some searches and replies were missed. Messages will be sent again.",
	RecordOvertaken:     "The network shows a newer record of yours than this vault made. If you restored a backup, check what you share: answering is paused if that has changed since. If you did not, someone else has your key, so revoke your pseudonym.",
	ClockWrong:          "This computer's clock is far from the network's, or the network's keys have run out. Set the clock. If it is right, tell your organisation.",
	ManifestConflict:    "The hub showed network settings that differ from yours or are not signed by your organisation. They were refused, and new searches wait until you dismiss this. Tell your organisation by another channel.",
	ManifestsRunningOut: "The network's keys run out soon and no new ones are published. Tell your organisation.",
	IssuerUnreachable:   "Your organisation's membership service cannot be reached. It is tried again automatically.",
	IssuerMisbehaving:   "The membership service gave keys or allowances that differ from the network's settings, which could single someone out. Tell your organisation by another channel.",
	BadInvitation:       "The invitation is unknown, used or expired. Ask your organisation for a new one.",
	NotMember:           "Your organisation no longer recognises this installation. Ask for a new invitation.",
	Suspended:           "Your membership is suspended, so you get no new searches. Ask your organisation.",
	SignInNeeded:        "Sign in with your organisation to continue.",
	SignInRefused:       "Your organisation's sign-in did not admit you. Ask to be added to the right group, then refresh and sign in again.",
	NoTrafficTokens:     "This month's allowance for sending is used up, so messages and replies wait. Ask your organisation for more, then refresh.",
	NoRecordTokens:      "This month's allowance for publishing is used up, so your latest change is not on the network. Ask your organisation for more, then refresh.",
	TokensLost:          "Part of this month's allowance bought nothing, as happens after restoring a backup. If you run short, ask your organisation for more.",
	CapReached:          "Your daily cap on answered searches is reached. The rest wait until tomorrow, or until you raise it.",
	StorageFailing:      "The vault cannot be written. Free some disk space. Nothing that was saved is lost.",
}

// Notice is a problem and what to do about it.
type Notice struct {
	Code        NoticeCode `json:"code"`
	Detail      string     `json:"detail"`
	Since       time.Time  `json:"since"`
	Dismissible bool       `json:"dismissible"`
}

// warnings are events. They stay, across restarts, until the journalist dismisses them.
const warnings table.Of[wire.Time] = "warning"

func (j *Journalist) warn(tx table.Tx, code NoticeCode) {
	if !warnings.Has(tx, []byte(code)) {
		warnings.Put(tx, []byte(code), j.localNow())
	}
}

// lossSeen is the count of lost tokens that the journalist has been told of.
type lossSeen struct {
	Epoch uint32
	Lost  wire.Counts
}

const dismissedLoss table.One[lossSeen] = "dismissed-loss"

func (j *Journalist) Dismiss(code NoticeCode) error {
	if advice[code] == "" {
		return wire.Refuse(http.StatusNotFound, wire.CodeNotFound, "There is no such warning. The status lists the current ones.")
	}
	return table.Update(j.store, func(tx table.Tx) {
		warnings.Delete(tx, []byte(code))
		if epoch := j.nearestEpoch(); code == TokensLost && epoch != nil {
			dismissedLoss.Set(tx, lossSeen{epoch.Epoch, wallet.LedgerOf(tx, epoch.Epoch).Lost})
		}
	})
}

// troubles are conditions. They go when their cause does.
type troubles struct {
	mutex sync.Mutex
	since map[NoticeCode]time.Time
	// issuersDown has a bit for each issuer that last failed to answer.
	issuersDown uint8
}

func (t *troubles) set(code NoticeCode, present bool, now time.Time) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.setLocked(code, present, now)
}

func (t *troubles) setLocked(code NoticeCode, present bool, now time.Time) {
	if t.since == nil {
		t.since = map[NoticeCode]time.Time{}
	}
	if _, known := t.since[code]; !present {
		delete(t.since, code)
	} else if !known {
		t.since[code] = now
	}
}

func (t *troubles) raise(code NoticeCode, now time.Time) { t.set(code, true, now) }

func (t *troubles) clear(codes ...NoticeCode) {
	for _, code := range codes {
		t.set(code, false, time.Time{})
	}
}

func (t *troubles) setIssuer(index uint8, down bool, now time.Time) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.issuersDown &^= 1 << index; down {
		t.issuersDown |= 1 << index
	}
	t.setLocked(IssuerUnreachable, t.issuersDown != 0, now)
}

func (t *troubles) list() (notices []Notice) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for code, since := range t.since {
		notices = append(notices, Notice{Code: code, Detail: advice[code], Since: since.UTC()})
	}
	return notices
}
