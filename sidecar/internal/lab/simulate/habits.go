package simulate

import (
	"math"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
)

// habit is when a laptop is online.
type habit struct {
	name         string
	share        float64
	hours, aWeek int
}

// habits are from the paper's survey, which does not say how many "a few hours" are.
var habits = [...]habit{
	{"always", 0.38, 24, 7},
	{"office hours", 0.53, 8, 5},
	{"3 hours a day", 0.09, 3, 7},
}

// headcount is how many journalists keep each habit.
type headcount [len(habits)]int

// headcountOf leaves no habit out if there are enough journalists.
func headcountOf(journalists int, alwaysOnline bool) (count headcount) {
	count[0] = journalists
	for i := 1; i < len(habits) && i < journalists && !alwaysOnline; i++ {
		count[i] = max(1, int(math.Round(habits[i].share*float64(journalists))))
		count[i] = min(count[i], count[0]-1-min(len(habits)-1-i, count[0]-2))
		count[0] -= count[i]
	}
	return count
}

// online takes the time since the start of one of the journalist's working weeks.
func (h habit) online(elapsed time.Duration) bool {
	return elapsed%virtualnet.Day < time.Duration(h.hours)*time.Hour && elapsed%virtualnet.Week < time.Duration(h.aWeek)*virtualnet.Day
}

func (h habit) onlineShare() float64 { return float64(h.hours*h.aWeek) / virtualnet.Week.Hours() }
