package simulate

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// traffic is every exchange of the full sidecars with the hub, over whole weeks.
type traffic struct {
	sidecars  headcount
	days      float64
	exchanges []exchange
}

// population is a world whose members keep their hours and search once a day.
type population struct {
	*virtualnet.World
	people map[*virtualnet.Member]person
	dice   *rand.Rand
}

type person struct {
	habit int
	// zone spreads members around the globe.
	zone time.Duration
}

// settleLimit is many times what joining takes at the slowest rates allowed.
const settleLimit = 2 * virtualnet.Week

// newWorld uses Abe's tokens, which are the size of RSA's and quicker to issue.
func newWorld(ctx context.Context, params wire.Params, seed uint64, members int) (*virtualnet.World, error) {
	const epochs = 120
	world, err := virtualnet.New(ctx, virtualnet.Config{Spec: netsetup.Spec{Params: params, Scheme: token.Abe, Epochs: epochs}, Seed: seed})
	if err != nil {
		return nil, err
	}
	world.Intercept = skipPrivateFetches
	for i := 0; i < members && err == nil; i++ {
		_, err = world.Add(fmt.Sprint("Fictional member ", i), nil)
	}
	if err == nil {
		err = world.RunUntil(settleLimit, world.Settled)
	}
	if err != nil {
		return nil, errors.Join(err, world.Close())
	}
	return world, nil
}

// skipPrivateFetches spares the hub's arithmetic while no message waits. A sidecar's schedule ignores the outcome.
func skipPrivateFetches(request virtualnet.Request, forward func(virtualnet.Request) virtualnet.Response) virtualnet.Response {
	if request.Route == wire.RoutePIR {
		return virtualnet.Response{Err: virtualnet.ErrLost}
	}
	return forward(request)
}

// withFreeTraffic spares issuing thousands of tokens to each member.
func withFreeTraffic(params wire.Params) wire.Params {
	params.Quotas[wire.ForTraffic] = 0
	return params
}

func newPopulation(ctx context.Context, config Config) (*population, error) {
	world, err := newWorld(ctx, config.Params, config.Seed, config.Sidecars)
	if err != nil {
		return nil, err
	}
	p := &population{World: world, people: map[*virtualnet.Member]person{}, dice: rand.New(rand.NewPCG(config.Seed, 0))}
	for habit, count := range headcountOf(config.Sidecars, config.AlwaysOnline) {
		for range count {
			p.people[world.Members[len(p.people)]] = person{habit, time.Duration(p.dice.IntN(24)) * time.Hour}
		}
	}
	return p, nil
}

// live lets days pass. A search made offline goes out when the laptop is next online.
func (p *population) live(days int) error {
	for range days {
		searchHour := make([]int, len(p.Members))
		for i := range searchHour {
			searchHour[i] = p.dice.IntN(24)
		}
		for hour := range 24 {
			for i, member := range p.Members {
				who := p.people[member]
				member.Asleep = !habits[who.habit].online(p.Now().Sub(virtualnet.Genesis) + who.zone)
				if searchHour[i] != hour {
					continue
				}
				if _, err := member.Search([][]string{{"Tess Harrow"}}); err != nil {
					return err
				}
			}
			if err := p.Run(time.Hour); err != nil {
				return err
			}
		}
	}
	return nil
}

// observe first lets a search's whole life pass, so that as many are open as on any later day.
func (p *population) observe(config Config, see func(habit int, counts bool, request virtualnet.Request, response virtualnet.Response)) error {
	counts := false
	p.Observe = func(request virtualnet.Request, response virtualnet.Response) {
		see(p.people[request.From].habit, counts, request, response)
	}
	if err := p.live(int(days((2*config.Params.Retention + config.Params.Window).Duration())) + 1); err != nil {
		return err
	}
	counts = true
	return p.live(7 * config.Weeks)
}

func measureTraffic(ctx context.Context, config Config) (measured traffic, err error) {
	config.Params = withFreeTraffic(config.Params)
	// A very large network's quota is less than the one search a day that is counted.
	quota := &config.Params.Quotas[wire.ForSearch]
	*quota = max(*quota, uint32(days(netsetup.DefaultEpochLength))+1)
	p, err := newPopulation(ctx, config)
	if err != nil {
		return measured, err
	}
	measured = traffic{sidecars: headcountOf(config.Sidecars, config.AlwaysOnline), days: float64(7 * config.Weeks)}
	var failure error
	read := repliesRead{}
	err = p.observe(config, func(habit int, counts bool, request virtualnet.Request, response virtualnet.Response) {
		// An issuer is visited once an epoch, which a few weeks would miss or overrate. See addTokens.
		if request.Issuer >= 0 || failure != nil {
			return
		}
		var seen exchange
		if seen, failure = dissect(request, response, read); counts {
			seen.habit = habit
			measured.exchanges = append(measured.exchanges, seen)
		}
	})
	return measured, errors.Join(err, failure, p.Close())
}
