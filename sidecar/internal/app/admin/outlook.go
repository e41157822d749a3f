package admin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math"
	"os"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/hub"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/issuer"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sizing"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	mebibyte = 1 << 20
	gibibyte = 1 << 30
	// leastStorageCap is the hub's default unless the plan needs more.
	leastStorageCap = 20 * gibibyte
	resizeAdvice    = "Size the next epochs with 'network extend --members N'."
)

// outlook is what an epoch's rules mean for so many members.
type outlook struct {
	Members              int      `json:"members"`
	AnswerMinutes        float64  `json:"answerMinutes"`
	MessageMinutes       float64  `json:"messageMinutes"`
	DailyMB              float64  `json:"dailyMB"`
	SearchesADay         int      `json:"searchesADay"`
	StorageMiB           int64    `json:"storageMiB"`
	HubRequestsPerSecond float64  `json:"hubRequestsPerSecond"`
	PIRCores             float64  `json:"pirCores,omitempty"`
	SigningMinutes       float64  `json:"signingMinutes,omitempty"`
	Strains              []string `json:"strains,omitempty"`
}

func networkOf(members int, epoch *wire.Epoch) sizing.Network {
	return sizing.Network{Members: members, EpochLength: lengthOf(epoch)}
}

// lookAhead holds a network with no plan to no budget. A storage cap of zero is none.
func lookAhead(members int, epoch *wire.Epoch, plan netsetup.Plan, storageCap int64) *outlook {
	network := networkOf(members, epoch)
	forecast := network.Predict(epoch.Params)
	o := &outlook{
		Members: members, AnswerMinutes: forecast.Answer.Minutes(), MessageMinutes: forecast.Message.Minutes(),
		DailyMB: forecast.DailyMB, SearchesADay: forecast.SearchesADay, StorageMiB: forecast.StorageCap / mebibyte,
		HubRequestsPerSecond: forecast.HubRequestsPerSecond, PIRCores: forecast.PIRCores,
		Strains: network.Strains(epoch.Params, cmp.Or(float64(plan.DailyMB), math.Inf(1))),
	}
	if epoch.Scheme == token.RSA {
		o.SigningMinutes = forecast.Signing.Minutes()
	}
	if storageCap > 0 && forecast.StorageCap > storageCap {
		const strain = "Whole quotas need a storage cap of %d MiB, above %d: give the hub --storage-cap-mib."
		o.Strains = append(o.Strains, fmt.Sprintf(strain, o.StorageMiB+1, storageCap/mebibyte))
	}
	return o
}

// defaultStorageCap suits the planned members in every epoch that is not over.
func defaultStorageCap(plan netsetup.Plan, epochs wire.Epochs) int64 {
	needed := int64(leastStorageCap)
	for _, epoch := range epochs {
		if plan.Members > 0 && epoch.End.Time().After(time.Now()) {
			needed = max(needed, networkOf(int(plan.Members), epoch).Predict(epoch.Params).StorageCap)
		}
	}
	return needed
}

// inForce is the current epoch, or the last if none is current.
func inForce(epochs wire.Epochs) *wire.Epoch {
	return cmp.Or(epochs.At(wire.TimeOf(time.Now())), epochs[len(epochs)-1])
}

// print writes rows for a tabwriter.
func (o *outlook) print(table io.Writer) {
	fmt.Fprintf(table, "Forecast\tfor %d members who stay online\n", o.Members)
	fmt.Fprintf(table, "  Each feels\tan answer in %.0f min, a message in %.0f min, %.0f MB a day with Tor\n",
		o.AnswerMinutes, o.MessageMinutes, o.DailyMB)
	fmt.Fprintf(table, "  Each answers\tup to %d searches a day\n", o.SearchesADay)
	fmt.Fprintf(table, "  The hub needs\t%.1f GiB of content and twice that of disk, %.1f requests a second",
		float64(o.StorageMiB)*mebibyte/gibibyte, o.HubRequestsPerSecond)
	if o.PIRCores > 0 {
		fmt.Fprintf(table, ", %.1f cores for PIR", o.PIRCores)
	}
	fmt.Fprintln(table)
	if o.SigningMinutes > 0 {
		fmt.Fprintf(table, "  Signing takes\t%.0f min of one core an epoch\n", math.Ceil(o.SigningMinutes))
	}
	for _, strain := range o.Strains {
		fmt.Fprintf(table, "Outgrown\t%s\n", strain)
	}
	if len(o.Strains) > 0 {
		fmt.Fprintf(table, "\t%s\n", resizeAdvice)
	}
}

// countMembers leaves out the suspended.
func countMembers(ctx context.Context, i *issuer.Issuer) (count int, err error) {
	members, err := i.Members(ctx)
	for _, member := range members {
		if member.Standing != issuer.Suspended {
			count++
		}
	}
	return count, err
}

// warnIfOutgrown is for the moment at which a network grows.
func warnIfOutgrown(ctx context.Context, i *issuer.Issuer, dir string) error {
	members, err := countMembers(ctx, i)
	if err != nil {
		return err
	}
	report, err := describeFolder(dir, members)
	if err != nil || report.Forecast == nil || len(report.Forecast.Strains) == 0 {
		return err
	}
	fmt.Fprintf(os.Stderr, "Warning: with %d members, the network has outgrown its schedule.\n", members)
	for _, line := range append(report.Forecast.Strains, resizeAdvice) {
		fmt.Fprintln(os.Stderr, " ", line)
	}
	return nil
}

// watchGrowth warns once a window. The hub knows no members, so it counts pseudonyms.
func watchGrowth(ctx context.Context, h *hub.Hub, dir string, storageCap int64, log *slog.Logger) {
	for {
		epoch := inForce(h.Epochs())
		listed, countErr := h.Listed(ctx)
		plan, planErr := netsetup.LoadPlan(dir)
		if err := errors.Join(countErr, planErr); err != nil && ctx.Err() == nil {
			log.Warn("The network's growth could not be checked.", "error", err.Error())
		} else if strains := lookAhead(listed, epoch, plan, storageCap).Strains; listed > 1 && len(strains) > 0 {
			log.Warn("The network has outgrown its schedule. "+resizeAdvice, "pseudonyms", listed, "strains", strains)
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(epoch.Params.Window.Duration()):
		}
	}
}
