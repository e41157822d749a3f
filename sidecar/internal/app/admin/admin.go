// Package admin is the operator's command line: it makes a network, and runs and tends its hub and issuers.
package admin

import (
	"encoding/json"
	"os"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Commands are the operator's, in the order of --help.
type Commands struct {
	Hub struct {
		Serve   hubServe   `cmd:"" help:"Run the hub."`
		Backup  hubBackup  `cmd:"" help:"Copy the hub's SQLite store to a new file. The hub may be running."`
		Restore hubRestore `cmd:"" help:"Make a backup the hub's store. Stop the hub and move its old store away first."`
	} `cmd:"" help:"Run, back up or restore the hub."`
	Network struct {
		Create      networkCreate      `cmd:"" help:"Make a network's keys and manifests."`
		Extend      networkExtend      `cmd:"" help:"Sign more epochs with the root key."`
		Recover     networkRecover     `cmd:"" help:"After a theft, replace the later epochs' keys and addresses."`
		Status      networkStatus      `cmd:"" help:"Show a network's addresses, rules and epochs."`
		ExportOnion networkExportOnion `cmd:"" help:"Write a service's onion keys for another tor to publish."`
	} `cmd:"" help:"Create, extend, recover or inspect a network."`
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
