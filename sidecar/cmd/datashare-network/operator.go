package main

import (
	"encoding/json"
	"errors"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

type operatorCommands struct {
	Network struct {
		Create networkCreate `cmd:"" help:"Make a network's keys and manifests."`
		Extend networkExtend `cmd:"" help:"Sign more epochs with the root key."`
		Status networkStatus `cmd:"" help:"Show a network's addresses, rules and epochs."`
	} `cmd:"" help:"Create, extend or inspect a network."`
	Issuer struct {
		Serve      issuerServe      `cmd:"" help:"Run the issuer."`
		Invite     issuerInvite     `cmd:"" help:"Print an invitation."`
		Members    issuerMembers    `cmd:"" help:"List the members and their quotas."`
		Grant      issuerGrant      `cmd:"" help:"Give a member more tokens for one epoch."`
		Suspend    issuerSuspend    `cmd:"" help:"Refuse a member further tokens."`
		Resume     issuerResume     `cmd:"" help:"End a suspension."`
		SignOut    issuerSignOut    `cmd:"" help:"End the credential on a member's computer. She may join again."`
		Revoke     issuerRevoke     `cmd:"" help:"End a pseudonym for good."`
		Offer      issuerOffer      `cmd:"" help:"Make an independent issuer's keys, and a file of their public halves."`
		ForgetKeys issuerForgetKeys `cmd:"" help:"Delete the keys of past epochs."`
		Backup     issuerBackup     `cmd:"" help:"Copy the issuer's SQLite store to a new file. The issuer may be running."`
		Restore    issuerRestore    `cmd:"" help:"Make a backup the issuer's store. Stop the issuer and move its old store away first."`
	} `cmd:"" help:"Run the issuer, and manage members."`
}

// timeSpan is a positive duration that may also be given in days.
type timeSpan time.Duration

func (s *timeSpan) UnmarshalText(text []byte) error {
	written := string(text)
	if days, err := strconv.ParseUint(strings.TrimSuffix(written, "d"), 10, 16); err == nil && strings.HasSuffix(written, "d") {
		written = strconv.FormatUint(24*days, 10) + "h"
	}
	length, err := time.ParseDuration(written)
	if err != nil || length < time.Millisecond {
		return errors.New("write a length of time like 30s, 15m, 6h or 7d")
	}
	*s = timeSpan(length)
	return nil
}

func (s timeSpan) String() string {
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

func (s timeSpan) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// override replaces a parameter if the flag was given.
func (s timeSpan) override(parameter *wire.Span) {
	if s != 0 {
		*parameter = wire.SpanOf(time.Duration(s))
	}
}

type countsByPurpose struct {
	Search  uint32 `json:"search"`
	Record  uint32 `json:"record"`
	Traffic uint32 `json:"traffic"`
}

func byPurpose(counts wire.Counts) countsByPurpose {
	return countsByPurpose{counts[wire.ForSearch], counts[wire.ForRecord], counts[wire.ForTraffic]}
}

func printReport(report any) error {
	encoder := json.NewEncoder(os.Stdout)
	encoder.SetIndent("", "  ")
	return encoder.Encode(report)
}
