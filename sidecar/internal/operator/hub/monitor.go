package hub

import (
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	// warningEpochs is how long before the last manifest ends the hub starts to warn.
	warningEpochs = 3
	// warningLevel of what a share may hold is where the hub starts to warn.
	warningLevel = 0.8
)

// monitor tells the operator how the hub stands. It looks only when a block is due.
type monitor struct {
	log      *slog.Logger
	storage  storage
	warnedIn atomic.Int64 // the last window with a warning

	blockNumber, blockTime, stored, manifestsEnd, manifestsLow prometheus.Gauge
	shareHeld, shareRoom                                       *prometheus.GaugeVec
	failedTicks                                                prometheus.Counter
}

func newMonitor(log *slog.Logger, metrics prometheus.Registerer, storage storage) *monitor {
	const prefix = "datashare_network_hub_"
	gauge := func(name, help string) prometheus.Gauge {
		return promauto.With(metrics).NewGauge(prometheus.GaugeOpts{Name: prefix + name, Help: help})
	}
	byShare := func(name, help string) *prometheus.GaugeVec {
		return promauto.With(metrics).NewGaugeVec(prometheus.GaugeOpts{Name: prefix + name, Help: help}, []string{"share"})
	}
	gauge("storage_cap_bytes", "The storage cap, or 0 for none.").Set(float64(storage.cap))
	return &monitor{
		log: log, storage: storage,
		shareHeld:    byShare("share_bytes", "Bytes that each share of the cap held at the last block."),
		shareRoom:    byShare("share_room_bytes", "Bytes more that each share could take then, if there is a cap."),
		blockNumber:  gauge("block_number", "The number of the last block."),
		blockTime:    gauge("block_timestamp_seconds", "The time of the last block."),
		stored:       gauge("stored_bytes", "Bytes that counted towards the storage cap at the last block."),
		manifestsEnd: gauge("manifests_end_timestamp_seconds", "When the last manifest ends, and the network stops."),
		manifestsLow: gauge("manifests_running_out", "1 if it is time to extend the network."),
		failedTicks: promauto.With(metrics).NewCounter(prometheus.CounterOpts{
			Name: prefix + "failed_ticks_total", Help: "Failed attempts to seal a block or delete expired data.",
		}),
	}
}

func (m *monitor) observe(last wire.Header, filling []string, epochs wire.Epochs, current *wire.Epoch) {
	end := epochs[len(epochs)-1].End
	runningOut := end-last.Time <= warningEpochs*(current.End-current.Start)
	m.blockNumber.Set(float64(last.Number))
	m.blockTime.Set(float64(last.Time.Time().Unix()))
	m.manifestsEnd.Set(float64(end.Time().Unix()))
	if runningOut {
		m.manifestsLow.Set(1)
	} else {
		m.manifestsLow.Set(0)
	}

	window := int64(last.Time.Floor(current.Params.Window))
	if (!runningOut && len(filling) == 0) || m.warnedIn.Swap(window) == window {
		return
	}
	if runningOut {
		m.log.Warn("The manifests are running out. Extend the network, and copy the new manifests to the hub.", "end", end.Time().Format(time.RFC3339))
	}
	if len(filling) > 0 {
		m.log.Warn("A share of the store is near its limit, at which the hub refuses its writes. Raise the cap.",
			"shares", filling, "cap_bytes", m.storage.cap)
	}
}

// observeShares names those that are nearly full.
func (m *monitor) observeShares(used, before usage) (filling []string) {
	m.stored.Set(float64(used.total()))
	for each := range shares {
		m.shareHeld.WithLabelValues(each.String()).Set(float64(used[each]))
		if m.storage.cap == 0 {
			continue
		}
		room := m.storage.room(used, before, each)
		m.shareRoom.WithLabelValues(each.String()).Set(float64(room))
		if float64(used[each]) >= warningLevel*float64(used[each]+room) {
			filling = append(filling, each.String())
		}
	}
	return filling
}
