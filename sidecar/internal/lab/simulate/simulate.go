// Package simulate measures what a day in a network costs a journalist, and how long her messages take.
//
// It runs a few whole sidecars with the real hub and issuer on a virtual clock, records each
// exchange, and scales the parts of it that grow with the network.
package simulate

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/settings"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/talk"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/issuer"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/pir"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	MaxJournalists = 100_000
	MaxSidecars    = 100
	MaxSearches    = 2000
	MaxWeeks       = 8
	// ShortestGap keeps a run to minutes. LongestGap leaves it something to count.
	ShortestGap = time.Minute
	LongestGap  = 12 * time.Hour
)

// Config needs Journalists and Params.
type Config struct {
	Journalists int
	Params      wire.Params
	// AlwaysOnline replaces the paper's mix of online hours.
	AlwaysOnline bool
	// Sized says that Params has the traffic quota that package sizing chose.
	Sized bool
	// Sidecars is how many journalists run in full, Weeks how long they are measured, and Messages
	// and Searches how many are timed. The defaults take a minute or two.
	Sidecars, Weeks, Messages, Searches int
	Seed                                uint64
}

// Cost is one journalist's day, sent and received, with HTTP headers.
type Cost struct {
	// ConversationMB is slots, real or cover, and all that serves them: cover keys, notices, fetches,
	// traffic tokens and polling the chain.
	ConversationMB       float64 `json:"conversation_mb_per_day"`
	TotalMB              float64 `json:"total_mb_per_day"`
	Circuits             float64 `json:"circuits_per_day"`
	ConversationCircuits float64 `json:"conversation_circuits_per_day"`
	// TorMB comes on top of TotalMB.
	TorMB float64 `json:"tor_mb_per_day"`
}

// Group is the journalists who keep the same hours.
type Group struct {
	Online      string `json:"online"`
	Journalists int    `json:"journalists"`
	Cost
}

// Report's own Cost is the mean over all journalists.
type Report struct {
	Cost
	DeliveryHours float64 `json:"mean_delivery_hours"`
	// DeliveryError is the standard error of that mean.
	DeliveryError float64 `json:"delivery_error_hours"`
	Messages      int     `json:"messages_timed"`
	// AnswerMinutes is from making a search to holding one online owner's result.
	AnswerMinutes float64 `json:"mean_answer_minutes"`
	AnswerError   float64 `json:"answer_error_minutes"`
	Searches      int     `json:"searches_timed"`
	// WithTorMB is the whole of a journalist's day.
	WithTorMB float64  `json:"total_with_tor_mb_per_day"`
	Schedule  Schedule `json:"schedule"`

	Delivery    wire.Delivery `json:"delivery"`
	Journalists int           `json:"journalists"`
	Sidecars    int           `json:"full_sidecars"`
	Groups      []Group       `json:"groups"`
	// HubSlots counts the slots or mailboxes that the hub takes, and PIREntries those that a request covers.
	HubSlots   float64  `json:"hub_slots_per_day"`
	PIREntries int      `json:"pir_entries,omitempty"`
	Notes      []string `json:"notes"`
}

// Schedule is the one that ran, in minutes.
type Schedule struct {
	Period   float64 `json:"period_minutes"`
	SlotGap  float64 `json:"slot_gap_minutes"`
	ReplyGap float64 `json:"reply_gap_minutes"`
}

// Sample is a finished run.
type Sample struct {
	config        Config
	traffic       traffic
	delay, answer delay
}

func (c Config) withDefaults() Config {
	sidecars, weeks, messages := 10, 2, 2000
	if c.Params.Period.Duration() < 10*time.Minute {
		// A quick schedule gives as many exchanges to count in less time.
		sidecars, weeks = len(habits), 1
	}
	switch c.Params.Delivery {
	case wire.Pairwise:
		messages = 600
	case wire.PIR:
		// Its slots are many and each costs lattice arithmetic.
		sidecars, messages = len(habits), 150
	}
	c.Sidecars, c.Weeks, c.Messages = min(cmp.Or(c.Sidecars, sidecars), c.Journalists), cmp.Or(c.Weeks, weeks), cmp.Or(c.Messages, messages)
	c.Searches = cmp.Or(c.Searches, 200)
	return c
}

func (c Config) validate() error {
	switch {
	case c.Journalists < 2 || c.Journalists > MaxJournalists:
		return fmt.Errorf("give 2 to %d journalists", MaxJournalists)
	case c.Sidecars < min(len(habits), c.Journalists) || c.Sidecars > MaxSidecars:
		return fmt.Errorf("give %d to %d full sidecars", len(habits), MaxSidecars)
	case c.Weeks < 1 || c.Weeks > MaxWeeks:
		return fmt.Errorf("give 1 to %d weeks", MaxWeeks)
	case c.Messages < 2 || c.Messages > talk.MaxMessages:
		return fmt.Errorf("give 2 to %d messages", talk.MaxMessages)
	case c.Searches < 2 || c.Searches > MaxSearches:
		return fmt.Errorf("give 2 to %d searches", MaxSearches)
	}
	for _, gap := range []wire.Span{c.Params.Period, c.Params.SlotGap, c.Params.ReplyGap} {
		if gap.Duration() < ShortestGap || gap.Duration() > LongestGap {
			return fmt.Errorf("the period and the gaps must be between %s and %s", ShortestGap, LongestGap)
		}
	}
	return c.Params.Validate()
}

// Run measures traffic, messages and answers side by side, in a world each.
func Run(ctx context.Context, config Config) (*Sample, error) {
	s := &Sample{config: config.withDefaults()}
	if err := s.config.validate(); err != nil {
		return nil, err
	}
	runs, ctx := errgroup.WithContext(ctx)
	runs.Go(func() (err error) { s.traffic, err = measureTraffic(ctx, s.config); return err })
	runs.Go(func() (err error) { s.delay, err = measureDelay(ctx, s.config); return err })
	runs.Go(func() (err error) { s.answer, err = measureAnswers(ctx, s.config); return err })
	return s, runs.Wait()
}

// Report describes the network that was asked for.
func (s *Sample) Report() Report {
	c := s.config
	report := s.scaled(c.Journalists, c.Params.SlotGap)
	report.AnswerMinutes, report.AnswerError, report.Searches = 60*s.answer.mean, 60*s.answer.standardError, s.answer.count
	report.WithTorMB = report.TotalMB + report.TorMB
	report.Schedule = Schedule{c.Params.Period.Duration().Minutes(), c.Params.SlotGap.Duration().Minutes(), c.Params.ReplyGap.Duration().Minutes()}
	note := func(when bool, format string, args ...any) {
		if when {
			report.Notes = append(report.Notes, fmt.Sprintf(format, args...))
		}
	}
	note(c.Sidecars < c.Journalists, "Traffic is scaled to %d journalists from %d full sidecars over %d days.", c.Journalists, c.Sidecars, 7*c.Weeks)
	note(c.Sidecars == c.Journalists, "All %d sidecars ran in full over %d days.", c.Sidecars, 7*c.Weeks)
	note(true, "Each journalist searches once a day and publishes nothing new. Bytes are encoded bodies and HTTP headers; traffic tokens are added by their size.")
	note(true, "Delays are timed on real searches and messages between two sidecars that stay online and have one conversation.")
	note(c.Params.Delivery == wire.PIR, "Private fetches are answered where messages are timed. For traffic they are counted at their size for the whole store.")
	note(c.Journalists > settings.DefaultDailyCap, "This assumes that owners raise their daily cap of %d answers.", settings.DefaultDailyCap)
	note(c.Journalists > issuer.MaxMembers, "An issuer refuses more than %d members, so this network cannot run.", issuer.MaxMembers)
	note(report.PIREntries >= pir.MaxEntries, "A private fetch covers the newest %d slots only, which is less than the retention.", pir.MaxEntries)
	note(!c.Sized && netsetup.TrafficQuota(c.Params, netsetup.DefaultEpochLength) > wire.MaxQuota, "These rates need more traffic tokens than an epoch may have.")
	return report
}

func days(span time.Duration) float64 { return float64(span) / float64(virtualnet.Day) }
