package cli

// Commands are the journalist's, in the order of --help. Each subject lists its own beside their code.
//
// A flag that is a choice for one command, and not a setting, carries env:"-". See settingsfile.go.
type Commands struct {
	Install installCommand `cmd:"" help:"Install this release into Datashare."`
	Sidecar sidecarCommand `cmd:"" help:"Run your sidecar, which the other commands talk to."`
	Open    openCommand    `cmd:"" help:"Open the sidecar's page in your browser."`
	Join    joinCommand    `cmd:"" help:"Join a network with an invitation."`
	Status  statusCommand  `cmd:"" help:"Show your membership, searches left and any problems."`
	shareCommands
	searchCommands
	Members       membersCommand       `cmd:"" help:"List the other pseudonyms."`
	Conversations conversationCommands `cmd:"" help:"Read and write messages."`
	memberCommands
	Bridges bridgesCommand `cmd:"" help:"Show or set the bridges that get Tor through a block."`
	Doctor  doctorCommand  `cmd:"" help:"Check the index, Tor, the hub, the clock and the vault."`
	Vault   vaultCommands  `cmd:"" help:"Back up, restore, relock or wipe the vault. Stop the sidecar first."`
	Keys    keysCommand    `cmd:"" help:"Print the match key of each name on standard input."`
}
