package cli

import (
	"github.com/schollz/progressbar/v3"
)

// progress is a bar at a terminal, and elsewhere one line for each stage.
type progress struct {
	console *Console
	stage   string
	bar     *progressbar.ProgressBar
}

func (c *Console) progress() *progress { return &progress{console: c} }

func (p *progress) show(stage string, done, total int) {
	const steps = 1000
	if stage != p.stage {
		p.end()
		p.stage = stage
		if _, is := terminal(p.console.Err); !is {
			p.console.note("%s...", stage)
			return
		}
		p.bar = progressbar.NewOptions(steps,
			progressbar.OptionSetWriter(p.console.Err), progressbar.OptionSetDescription(Plain(stage)), progressbar.OptionSetWidth(30),
			progressbar.OptionSetRenderBlankState(true), progressbar.OptionSetPredictTime(false), progressbar.OptionClearOnFinish())
	}
	// A bar that cannot be drawn is no reason to stop. It stays short of full, which would end it.
	if p.bar != nil && total > 0 {
		_ = p.bar.Set(min(done*steps/total, steps-1))
	}
}

func (p *progress) end() {
	if p.bar != nil {
		_ = p.bar.Finish()
	}
	p.bar, p.stage = nil, ""
}
