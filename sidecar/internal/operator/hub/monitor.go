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
	// warningShare of the storage cap is where the hub starts to warn.
	warningShare = 0.8
)

// monitor tells the operator how the hub stands. It looks only when a block is due.
type monitor struct {
	log        *slog.Logger
	storageCap int64
	warnedIn   atomic.Int64 // the last window with a warning

	blockNumber, blockTime, stored, manifestsEnd, manifestsLow prometheus.Gauge
	failedTicks                                                prometheus.Counter
}

func newMonitor(log *slog.Logger, metrics prometheus.Registerer, storageCap int64) *monitor {
	const prefix = "datashare_network_hub_"
	gauge := func(name, help string) prometheus.Gauge {
		return promauto.With(metrics).NewGauge(prometheus.GaugeOpts{Name: prefix + name, Help: help})
	}
	gauge("storage_cap_bytes", "The storage cap, or 0 for none.").Set(float64(storageCap))
	return &monitor{
		log: log, storageCap: storageCap,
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

func (m *monitor) observe(last wire.Header, stored int64, epochs wire.Epochs, current *wire.Epoch) {
	end := epochs[len(epochs)-1].End
	runningOut := end-last.Time <= warningEpochs*(current.End-current.Start)
	filling := m.storageCap > 0 && float64(stored) >= warningShare*float64(m.storageCap)
	m.blockNumber.Set(float64(last.Number))
	m.blockTime.Set(float64(last.Time.Time().Unix()))
	m.stored.Set(float64(stored))
	m.manifestsEnd.Set(float64(end.Time().Unix()))
	if runningOut {
		m.manifestsLow.Set(1)
	} else {
		m.manifestsLow.Set(0)
	}

	window := int64(last.Time.Floor(current.Params.Window))
	if (!runningOut && !filling) || m.warnedIn.Swap(window) == window {
		return
	}
	if runningOut {
		m.log.Warn("The manifests are running out. Extend the network, and copy the new manifests to the hub.", "end", end.Time().Format(time.RFC3339))
	}
	if filling {
		m.log.Warn("The store is near its cap, at which the hub refuses writes. Raise the cap.", "stored_bytes", stored, "cap_bytes", m.storageCap)
	}
}
