package admin

import (
	"fmt"
	"path/filepath"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sizing"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// muchBetter is how many times quicker a new network must be for that to be worth saying.
const muchBetter = 1.5

type networkExtend struct {
	Dir     string       `required:"" type:"existingdir" help:"The folder that holds the folder 'root'." placeholder:"DIR"`
	Renewal renewalFlags `embed:""`
}

func (c *networkExtend) Run() error {
	n, err := netsetup.Load(c.Dir)
	if err != nil {
		return err
	}
	epochs, err := n.Public.Epochs()
	if err != nil {
		return err
	}
	last := epochs[len(epochs)-1]
	n.Plan, err = c.Renewal.plan(n.Plan)
	if err != nil {
		return err
	}
	extension := netsetup.Extension{Epochs: c.Renewal.count(lengthOf(last))}
	extension.Params, err = c.rules(last, n.Plan)
	if err != nil {
		return err
	}
	extension.Offers, err = c.Renewal.offers()
	if err != nil {
		return err
	}
	if err := n.Extend(extension); err != nil {
		return err
	}
	if err := n.Save(c.Dir); err != nil {
		return err
	}
	return c.report(n, last)
}

func (c *networkExtend) rules(last *wire.Epoch, plan netsetup.Plan) (wire.Params, error) {
	params := last.Params
	if c.Renewal.sizes() {
		// The gaps are chosen afresh. The search quota is never raised unasked, and is lowered only to fit.
		given := params
		given.SlotGap, given.ReplyGap = 0, 0
		if networkOf(int(plan.Members), last).Predict(params).SearchesADay > sizing.OwnersDailyCap*9/10 {
			given.Quotas[wire.ForSearch] = 0
		}
		chosen, err := c.Renewal.choose(given, plan, lengthOf(last))
		if err != nil {
			return params, err
		}
		params.SlotGap, params.ReplyGap = chosen.SlotGap, chosen.ReplyGap
		params.Quotas[wire.ForSearch] = chosen.Quotas[wire.ForSearch]
	}
	return c.Renewal.apply(params, plan, lengthOf(last), c.Renewal.sizes())
}

func (c *networkExtend) report(n *netsetup.Network, formerLast *wire.Epoch) error {
	epochs, err := n.Public.Epochs()
	if err != nil {
		return err
	}
	shown := inForce(epochs)
	if c.Renewal.sizes() {
		shown = epochs.Number(formerLast.Epoch + 1)
		fmt.Println("The rules of the new epochs:")
	}
	err = describe(n.Public.Root, epochs, shown, n.Plan, 0).print()
	if err != nil {
		return err
	}
	if c.Renewal.sizes() {
		compareWithANewNetwork(shown, n.Plan)
	}
	fmt.Printf("\nThe new epochs start on %s. Next:\n", formerLast.End.Time().Format(time.DateOnly))
	fmt.Printf("  Copy the content of the hub's and each issuer's folder in %s into the folders in use. No restart is needed.\n", c.Dir)
	if c.Renewal.sizes() && defaultStorageCap(n.Plan, epochs) > leastStorageCap {
		fmt.Println("  But restart the hub before then, for it to take its new storage cap.")
	}
	fmt.Printf("  Update every copy of %s: extending an older one would sign the same epochs twice.\n", filepath.Join(c.Dir, netsetup.RootFolder))
	return nil
}

func compareWithANewNetwork(epoch *wire.Epoch, plan netsetup.Plan) {
	network := networkOf(int(plan.Members), epoch)
	free, err := network.Choose(wire.Params{}, float64(plan.DailyMB))
	if err != nil {
		return
	}
	kept, fresh := network.Predict(epoch.Params), network.Predict(free)
	if (kept.Answer + kept.Message).Minutes() > muchBetter*(fresh.Answer+fresh.Message).Minutes() {
		fmt.Printf("\nThe delivery and the period are fixed for life. A new network would answer in %.0f min and deliver in %.0f,\n"+
			"but pseudonyms and conversations would not carry over.\n", fresh.Answer.Minutes(), fresh.Message.Minutes())
	}
}
