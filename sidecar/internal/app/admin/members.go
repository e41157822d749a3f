package admin

import (
	"context"
	"errors"
	"fmt"
	"os"
	"text/tabwriter"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/cli"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/issuer"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

type issuerInvite struct {
	Issuer   issuerStore `embed:""`
	Name     string      `arg:"" optional:"" help:"Who it is for. An existing member's name moves her to a new computer."`
	SignIn   bool        `help:"Print the invitation that all who can sign in may share. It holds no secret."`
	ValidFor cli.Span    `default:"14d" help:"How long it can wait to be used."`
}

func (c *issuerInvite) Run(ctx context.Context) error {
	if c.SignIn == (c.Name != "") {
		return errors.New("give either a member's name or --sign-in")
	}
	return c.Issuer.use(ctx, true, func(i *issuer.Issuer, _ issuer.Config) error {
		if c.SignIn {
			fmt.Println(i.SignInInvitation())
			return nil
		}
		known, err := i.HasJoined(ctx, c.Name)
		if err != nil {
			return err
		}
		invitation, err := i.Invite(ctx, c.Name, time.Duration(c.ValidFor))
		if err != nil {
			return err
		}
		fmt.Println(invitation)
		fmt.Fprintf(os.Stderr, "Send this privately. It admits whoever uses it first, within %v.\n", c.ValidFor)
		if known {
			fmt.Fprintln(os.Stderr, "That member has joined before. Using it ends her old credential, and does not bring back tokens that she has fetched: see 'issuer grant'.")
		}
		return warnIfOutgrown(ctx, i, c.Issuer.Folder.Dir)
	})
}

type issuerMembers struct {
	Issuer issuerStore `embed:""`
	JSON   bool        `help:"Print JSON."`
}

func (c *issuerMembers) Run(ctx context.Context) error {
	type row struct {
		Name     string          `json:"name"`
		Standing issuer.Standing `json:"standing"`
		JoinsBy  string          `json:"joinsBy"`
		Granted  countsByPurpose `json:"granted"`
		Issued   countsByPurpose `json:"issued"`
	}
	return c.Issuer.use(ctx, false, func(i *issuer.Issuer, _ issuer.Config) error {
		members, err := i.Members(ctx)
		if err != nil {
			return err
		}
		rows := make([]row, len(members))
		for n, m := range members {
			if rows[n] = (row{m.Name, m.Standing, "invitation", byPurpose(m.Granted), byPurpose(m.Issued)}); m.SignsIn {
				rows[n].JoinsBy = "sign-in"
			}
		}
		if c.JSON {
			return printReport(rows)
		}
		table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
		fmt.Fprintln(table, "NAME\tSTANDING\tJOINS BY\tSEARCHES\tRECORDS\tTRAFFIC")
		for _, r := range rows {
			fmt.Fprintf(table, "%s\t%s\t%s\t%d/%d\t%d/%d\t%d/%d\n", r.Name, r.Standing, r.JoinsBy,
				r.Issued.Search, r.Granted.Search, r.Issued.Record, r.Granted.Record, r.Issued.Traffic, r.Granted.Traffic)
		}
		return table.Flush()
	})
}

// issuerMember is for the commands that change one member.
type issuerMember struct {
	Issuer issuerStore `embed:""`
	Name   string      `arg:"" help:"The name that 'issuer members' shows."`
}

func (m issuerMember) change(ctx context.Context, change func(*issuer.Issuer, context.Context, string) error, outcome string) error {
	err := m.Issuer.use(ctx, false, func(i *issuer.Issuer, _ issuer.Config) error { return change(i, ctx, m.Name) })
	if err == nil {
		fmt.Println(outcome)
	}
	return err
}

type (
	issuerSuspend struct{ issuerMember }
	issuerResume  struct{ issuerMember }
	issuerSignOut struct{ issuerMember }
)

func (c *issuerSuspend) Run(ctx context.Context) error {
	return c.change(ctx, (*issuer.Issuer).Suspend, "Suspended. The tokens that she holds work until their epoch ends.")
}

func (c *issuerResume) Run(ctx context.Context) error {
	return c.change(ctx, (*issuer.Issuer).Resume, "Resumed.")
}

func (c *issuerSignOut) Run(ctx context.Context) error {
	return c.change(ctx, (*issuer.Issuer).SignOut, "Signed out. She can join again with a new invitation, or by signing in.")
}

type issuerGrant struct {
	Member   issuerMember `embed:""`
	Searches uint32       `help:"Extra searches." placeholder:"N"`
	Records  uint32       `help:"Extra records." placeholder:"N"`
	Traffic  uint32       `help:"Extra traffic tokens." placeholder:"N"`
	Epoch    uint32       `help:"The epoch's number (the current one)." placeholder:"N"`
}

func (c *issuerGrant) Run(ctx context.Context) error {
	report, err := describeFolder(c.Member.Issuer.Folder.Dir, 0)
	if err != nil {
		return err
	}
	if c.Epoch == 0 {
		c.Epoch = report.Epoch
	}
	outcome := fmt.Sprintf("Granted for epoch %d.", c.Epoch)
	if len(report.Issuers) > 1 {
		outcome += " That is this issuer's share: make the same grant at the others, as she fetches only what all have granted."
	}
	return c.Member.change(ctx, func(i *issuer.Issuer, ctx context.Context, name string) error {
		return i.GrantAll(ctx, name, c.Epoch, wire.Counts{c.Searches, c.Records, c.Traffic})
	}, outcome)
}
