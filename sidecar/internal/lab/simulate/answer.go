package simulate

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

var errUnanswered = errors.New("a simulated search was never answered")

// measureAnswers makes one search after another, and times the other member's result.
func measureAnswers(ctx context.Context, config Config) (measured delay, err error) {
	params := withFreeTraffic(config.Params)
	params.Quotas[wire.ForSearch] = uint32(config.Searches)
	world, err := newWorld(ctx, params, config.Seed, 2)
	if err != nil {
		return measured, err
	}
	defer func() { err = errors.Join(err, world.Close()) }()
	dice, period := rand.New(rand.NewPCG(config.Seed, 2)), params.Period.Duration()
	hours := make([]float64, config.Searches)
	for i := range hours {
		// Uneven pauses keep the searches out of step with the blocks.
		if err := world.Run(time.Duration(dice.Int64N(int64(period)))); err != nil {
			return measured, err
		}
		took, err := timeAnswer(world, world.Members[i%2], period/16)
		if err != nil {
			return measured, err
		}
		hours[i] = took.Hours()
	}
	return summarize(hours), nil
}

func timeAnswer(world *virtualnet.World, querier *virtualnet.Member, step time.Duration) (time.Duration, error) {
	start := world.Now()
	found, err := querier.Search([][]string{{"Tess Harrow"}})
	for err == nil && found.Answered == 0 {
		if world.Now().Sub(start) > patience {
			return 0, errUnanswered
		}
		if err := world.Run(step); err != nil {
			return 0, err
		}
		found, err = querier.GetSearch(found.ID)
	}
	// The result came at some time in the last step.
	return world.Now().Sub(start) - step/2, err
}
