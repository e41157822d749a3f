// Package notice keeps what the journalist should be told, and the advice that goes with it.
package notice

import (
	"fmt"
	"time"
)

// Code names something that the journalist should know.
type Code string

const (
	HubUnreachable      Code = "hub_unreachable"
	HubFull             Code = "hub_full"
	HubStale            Code = "hub_stale"
	HeldBack            Code = "held_back"
	MailDelayed         Code = "mail_delayed"
	HubInconsistent     Code = "hub_inconsistent"
	HistoryChanged      Code = "history_changed"
	MissedHistory       Code = "missed_history"
	RecordOvertaken     Code = "record_overtaken"
	ClockWrong          Code = "clock_wrong"
	ClockDisagrees      Code = "clock_disagrees"
	UpgradeNeeded       Code = "upgrade_needed"
	ManifestConflict    Code = "manifest_conflict"
	ManifestsRunningOut Code = "manifests_running_out"
	IssuerUnreachable   Code = "issuer_unreachable"
	IssuerMisbehaving   Code = "issuer_misbehaving"
	BadInvitation       Code = "bad_invitation"
	NotMember           Code = "not_member"
	Suspended           Code = "suspended"
	SignInNeeded        Code = "sign_in_needed"
	SignInRefused       Code = "sign_in_refused"
	SignInBroken        Code = "sign_in_broken"
	SignInPortBusy      Code = "sign_in_port_busy"
	NoTrafficTokens     Code = "no_traffic_tokens"
	NoRecordTokens      Code = "no_record_tokens"
	TokensIncomplete    Code = "tokens_incomplete"
	GrantUneven         Code = "grant_uneven"
	TokensLost          Code = "tokens_lost"
	NeverSharePublished Code = "never_share_published"
	SharedDeleted       Code = "shared_deleted"
	ShareUnchecked      Code = "share_unchecked"
	CapReached          Code = "cap_reached"
	CollectionsWaiting  Code = "collections_waiting"
	StorageFailing      Code = "storage_failing"
)

var advice = map[Code]string{
	HubUnreachable:      "The hub cannot be reached. Your work is queued and nothing is sent any other way. Check your connection and Tor.",
	HubFull:             "The hub is full and refuses new entries. Your work is queued. Tell your organisation.",
	HubStale:            "The hub's latest news has not arrived for a long time, or this computer's clock jumped. Answers and messages wait. Check the clock and your connection, then tell your organisation.",
	HeldBack:            "For a while the hub answered but did not let this computer catch up, so your answers and messages paused. A very slow or lost connection can cause that. If yours was neither, tell your organisation by another channel: it is a way to learn which conversations are yours.",
	MailDelayed:         "Messages to you have been waiting in a long queue. After days offline that is normal. Otherwise the hub or a member may be slowing them to learn which conversations are yours: tell your organisation by another channel.",
	HubInconsistent:     "The hub gave answers that contradict each other, and they were not trusted. Tell your organisation by another channel.",
	HistoryChanged:      "The hub's history has changed. If your organisation did not just restore it from a backup, tell them, and make no searches meanwhile.",
	MissedHistory:       "You were offline for longer than the hub keeps things. Some searches and replies were missed. Messages will be sent again.",
	RecordOvertaken:     "The network shows a newer record of yours than this vault made. If you restored a backup, check what you share: answering is paused if that has changed since. If you did not, someone else has your key, so revoke your pseudonym.",
	ClockWrong:          "This computer's clock is far from the network's, or the network's keys have run out. Set the clock. If it is right, tell your organisation.",
	ClockDisagrees:      "This computer's clock and the hub's differ, or lately did. If yours is wrong, set it. If it is right, the hub may be trying to single you out: tell your organisation by another channel. While they differ, your work pauses when the network's keys change.",
	UpgradeNeeded:       "Your organisation is moving to a newer version of Datashare Network. Upgrade to keep working.",
	ManifestConflict:    "The hub showed network settings that differ from yours or are not signed by your organisation. They were refused, and new searches wait until you dismiss this. Tell your organisation by another channel.",
	ManifestsRunningOut: "The network's keys run out soon and no new ones are published. Tell your organisation.",
	IssuerUnreachable:   "Your organisation's membership service cannot be reached. It is tried again automatically, but perhaps not for days.",
	IssuerMisbehaving:   "The membership service gave keys or allowances that differ from the network's settings, which could single someone out. Tell your organisation by another channel.",
	BadInvitation:       "The invitation is unknown, used or expired. Ask your organisation for a new one.",
	NotMember:           "Your organisation no longer recognises this installation. Ask for a new invitation.",
	Suspended:           "Your membership is suspended, so you get no new searches. Ask your organisation.",
	SignInNeeded:        "Sign in with your organisation to continue. If no link is shown, refresh. Each sign-in shows it, by name, that you are online, which can help it to guess your pseudonym. If you are asked again and again, stop and report it.",
	SignInRefused:       "Your organisation's sign-in did not admit you. Ask to be added to the right group, then refresh and sign in again.",
	SignInBroken:        "Your organisation's sign-in is not set up correctly, and your account is not at fault. Tell your organisation. When it is mended, refresh and sign in again.",
	SignInPortBusy:      "Another program on this computer holds the port that signing in needs. Close other programs that are signing in, or restart the computer, then refresh.",
	NoTrafficTokens:     "This month's allowance for sending is used up, so messages and replies wait. Ask your organisation for more, then refresh.",
	NoRecordTokens:      "This month's allowance for publishing is used up, so your latest change is not on the network. Ask your organisation for more, then refresh.",
	TokensIncomplete:    "Your organisation's membership service has not given all of your allowance. It is asked again only a few times, days apart, so that it cannot learn your working hours. Tell your organisation, and refresh once they have mended it.",
	GrantUneven:         "Only some of your organisation's membership services have granted you extra. Using it could single you out, so it waits. If you asked for it, have each of them grant the same, then refresh.",
	TokensLost:          "Part of this month's allowance bought nothing, as happens after restoring a backup. If you did not, a server may be trying to single you out: tell your organisation by another channel. If you run short, ask for more.",
	NeverSharePublished: "Your publication holds a spelling that your never-share list covers, and members can find it. Publish the removals now.",
	SharedDeleted:       "Something that you share has been deleted or hidden in your documents, and members can still find it. Publish the removals, or withdraw.",
	ShareUnchecked:      "Your publication could not be compared with your documents, so it may hold names that you have since removed or listed. Check the sidecar's source.",
	CapReached:          "Your daily cap on answered searches is reached. The rest wait until tomorrow, or until you raise it.",
	CollectionsWaiting:  "Unusually many large collections were published, so some are downloaded over the coming days. Until then their owners show as not having answered. If this lasts over a week, tell your organisation.",
	StorageFailing:      "The vault cannot be written. Free some disk space. Nothing that was saved is lost.",
}

// Notice is a problem and what to do about it.
type Notice struct {
	Code        Code      `json:"code"`
	Detail      string    `json:"detail"`
	Since       time.Time `json:"since"`
	Dismissible bool      `json:"dismissible"`
	// Before is when to have acted by, if there is such a time.
	Before time.Time `json:"before,omitzero"`
}

// New gives a code its advice.
func New(code Code, since time.Time, dismissible bool) Notice {
	return Notice{Code: code, Detail: advice[code], Since: since.UTC(), Dismissible: dismissible}
}

// UpgradeBefore says when this program stops being able to follow the network.
func UpgradeBefore(deadline, now time.Time) Notice {
	upgrade := New(UpgradeNeeded, now, false)
	upgrade.Before = deadline.UTC()
	upgrade.Detail = fmt.Sprintf(
		"Your organisation is moving to a newer version of Datashare Network. Upgrade before %s. Until then everything works as usual.",
		upgrade.Before.Format(time.DateOnly))
	return upgrade
}
