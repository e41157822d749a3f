package cli

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"time"
	"unicode"
	"unicode/utf16"

	"github.com/rivo/uniseg"
)

// steersTerminal reports whether a character could move the cursor, start a line or reorder what stands around it.
func steersTerminal(r rune) bool {
	return unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// Plain makes anyone's text safe to print within a line.
func Plain(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case !steersTerminal(r):
			return r
		case unicode.IsSpace(r):
			return ' '
		case r == '\u200e' || r == '\u200f' || r == '\u061c':
			return -1 // ordinary in right-to-left text, and not worth a mark
		}
		return unicode.ReplacementChar
	}, text)
}

// say prints a line. Every line for people goes through here or note, so none can skip Plain.
func (c *Console) say(format string, arguments ...any) {
	fmt.Fprintln(c.Out, Plain(fmt.Sprintf(format, arguments...)))
}

func (c *Console) note(format string, arguments ...any) {
	fmt.Fprintln(c.Err, Plain(fmt.Sprintf(format, arguments...)))
}

// show prints a value as JSON, or else has it printed for people.
func (c *Console) show(value any, forPeople func()) error {
	if !c.JSON {
		forPeople()
		return nil
	}
	return c.PrintJSON(value)
}

// PrintJSON prints one line that keeps every character, with those that steer a terminal escaped.
func (c *Console) PrintJSON(value any) error {
	encoded, err := json.Marshal(value)
	if err != nil {
		return err
	}
	var line strings.Builder
	for _, r := range string(encoded) {
		if !steersTerminal(r) {
			line.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&line, `\u%04x`, unit)
		}
	}
	_, err = fmt.Fprintln(c.Out, line.String())
	return err
}

// table lines cells up by their width on screen, which text/tabwriter gets wrong for Chinese and for accents.
func (c *Console) table(rows [][]string) {
	widths := map[int]int{}
	for _, row := range rows {
		for column, cell := range row {
			widths[column] = max(widths[column], uniseg.StringWidth(Plain(cell)))
		}
	}
	for _, row := range rows {
		var line strings.Builder
		for column, cell := range row {
			line.WriteString(Plain(cell) + strings.Repeat(" ", widths[column]-uniseg.StringWidth(Plain(cell))+2))
		}
		c.say("%s", strings.TrimRight(line.String(), " "))
	}
}

func row(cells ...any) []string {
	texts := make([]string, len(cells))
	for i, cell := range cells {
		texts[i] = fmt.Sprint(cell)
	}
	return texts
}

func count(n int, thing string) string {
	switch {
	case n == 1:
		return "1 " + thing
	case strings.HasSuffix(thing, "ch"):
		return fmt.Sprintf("%d %ses", n, thing)
	}
	return fmt.Sprintf("%d %ss", n, thing)
}

func when(t time.Time) string { return t.Local().Format("2006-01-02 15:04") }

// roughly gives seconds in the largest unit of which there are about two or more.
func roughly(seconds float64) string {
	for _, unit := range []struct {
		name    string
		seconds float64
	}{{"month", 30 * 86400}, {"day", 86400}, {"hour", 3600}, {"minute", 60}} {
		if seconds >= 1.5*unit.seconds || seconds == unit.seconds {
			return count(int(math.Round(seconds/unit.seconds)), unit.name)
		}
	}
	return count(int(math.Round(seconds)), "second")
}
