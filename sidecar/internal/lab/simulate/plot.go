package simulate

import (
	"bytes"
	"fmt"
	"math"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sizing"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	panelWidth, panelHeight = 360, 220
	plotWidth, plotHeight   = 920, 690
	curvePoints             = 40
	// comparedDelay is where the last panel holds every mode, in hours.
	comparedDelay = 2
)

// The colours can be told apart with any colour vision, and the dashes without.
var strokes = map[wire.Delivery]struct{ colour, dashes string }{
	wire.Pooled: {"#0072b2", "none"}, wire.Pairwise: {"#d55e00", "2 4"}, wire.PIR: {"#009e73", "8 4"},
}

// axis is logarithmic from its first tick to its last.
type axis struct {
	title string
	ticks []float64
}

var (
	delayAxis   = axis{"Mean hours from send to read", []float64{0.5, 1, 2, 4, 8}}
	membersAxis = axis{"Journalists", []float64{30, 100, 300, 1000, 3000, 10_000}}
	trafficAxis = axis{"MB a day", []float64{1, 10, 100, 1000, 10_000}}
)

func (a axis) share(value float64) float64 {
	return math.Log(value/a.ticks[0]) / math.Log(a.ticks[len(a.ticks)-1]/a.ticks[0])
}

func (a axis) value(share float64) float64 {
	return a.ticks[0] * math.Pow(a.ticks[len(a.ticks)-1]/a.ticks[0], share)
}

// withTor is what hiding conversations costs a journalist, circuits included, at a mean delay.
func (s *Sample) withTor(journalists int, hours float64) float64 {
	params := s.config.Params
	perHour, _ := s.delay.at(params, params.SlotGap+wire.SpanOf(time.Hour))
	longer := (hours - s.delay.mean) / (perHour - s.delay.mean)
	report := s.scaled(journalists, params.SlotGap+wire.SpanOf(time.Duration(longer*float64(time.Hour))))
	return report.ConversationMB + report.ConversationCircuits*sizing.TorBytesPerCircuit/megabyte
}

// shortestDelay keeps the curve to slot gaps that can be simulated.
func (s *Sample) shortestDelay() float64 {
	hours, _ := s.delay.at(s.config.Params, wire.SpanOf(ShortestGap))
	return hours
}

type canvas struct{ bytes.Buffer }

func (c *canvas) draw(format string, args ...any) { fmt.Fprintf(c, format+"\n", args...) }

func (c *canvas) stroke(mode wire.Delivery, points string) {
	c.draw(`<polyline points="%s" fill="none" stroke="%s" stroke-width="2.5" stroke-dasharray="%s"/>`, points, strokes[mode].colour, strokes[mode].dashes)
}

// Plot draws traffic against delay and network size as SVG, with a curve for each sample.
func Plot(samples []*Sample) []byte {
	var c canvas
	c.draw(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" font-family="sans-serif" font-size="13" fill="#222" role="img">`, plotWidth, plotHeight)
	c.draw(`<title>What hidden conversations cost each journalist, by delivery mode, delay and network size</title>`)
	c.draw(`<rect width="100%%" height="100%%" fill="#fff"/>`)
	c.draw(`<text x="20" y="26" font-size="16" font-weight="bold">What hidden conversations cost each journalist, Tor's circuits included</text>`)
	for i, s := range samples {
		mode, x := s.config.Params.Delivery, 20+130*i
		c.stroke(mode, fmt.Sprintf("%d,50 %d,50", x, x+36))
		c.draw(`<text x="%d" y="54">%s</text>`, x+44, mode)
	}
	c.draw(`<circle cx="%d" cy="50" r="4.5"/><text x="%d" y="54">the rate that was run; the rest is scaled from it</text>`, 26+130*len(samples), 38+130*len(samples))
	for i, journalists := range []int{250, 1000, 10_000} {
		c.panel(i, fmt.Sprint(journalists, " journalists"), delayAxis, samples, func(s *Sample, hours float64) (float64, bool) {
			return s.withTor(journalists, hours), hours >= s.shortestDelay()
		}, true)
	}
	c.panel(3, fmt.Sprint(comparedDelay, " hours from send to read"), membersAxis, samples, func(s *Sample, journalists float64) (float64, bool) {
		return s.withTor(int(journalists), comparedDelay), comparedDelay >= s.shortestDelay()
	}, false)
	c.draw("</svg>")
	return c.Bytes()
}

func (c *canvas) panel(number int, title string, across axis, samples []*Sample, megabytes func(*Sample, float64) (float64, bool), markRun bool) {
	c.draw(`<g transform="translate(%d %d)">`, 80+number%2*450, 105+number/2*305)
	c.draw(`<text y="-12" font-weight="bold">%s</text>`, title)
	for _, tick := range across.ticks {
		c.draw(`<path d="M%.1f 0v%d" stroke="#ddd"/><text x="%.1[1]f" y="%[3]d" text-anchor="middle">%g</text>`, across.share(tick)*panelWidth, panelHeight, panelHeight+18, tick)
	}
	for _, tick := range trafficAxis.ticks {
		c.draw(`<path d="M0 %.1fh%d" stroke="#ddd"/><text x="-6" y="%.1[1]f" dy="4" text-anchor="end">%[3]g</text>`, (1-trafficAxis.share(tick))*panelHeight, panelWidth, tick)
	}
	c.draw(`<text x="%d" y="%d" text-anchor="middle">%s</text>`, panelWidth/2, panelHeight+38, across.title)
	c.draw(`<text transform="translate(-54 %d) rotate(-90)" text-anchor="middle">%s</text>`, panelHeight/2, trafficAxis.title)
	for _, s := range samples {
		place := func(value float64) (x, y float64, shown bool) {
			cost, possible := megabytes(s, value)
			x, y = across.share(value)*panelWidth, (1-trafficAxis.share(cost))*panelHeight
			return x, y, possible && x >= 0 && x < panelWidth+1 && y >= 0 && y <= panelHeight
		}
		var points []byte
		for step := range curvePoints + 1 {
			if x, y, shown := place(across.value(float64(step) / curvePoints)); shown {
				points = fmt.Appendf(points, "%.1f,%.1f ", x, y)
			}
		}
		c.stroke(s.config.Params.Delivery, string(bytes.TrimSpace(points)))
		if !markRun {
			continue
		}
		if x, y, shown := place(s.delay.mean); shown {
			c.draw(`<circle cx="%.1f" cy="%.1f" r="4.5" fill="%s"/>`, x, y, strokes[s.config.Params.Delivery].colour)
		}
	}
	c.draw("</g>")
}
