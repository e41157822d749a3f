package cli

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/similar"
)

const maxMentionLine = 1 << 20

var mentionCategories = []string{"PERSON", "ORGANIZATION", "LOCATION", "EMAIL", "DATE", "MONEY", "NUMBER"}

type mentionKeys struct {
	Key       string   `json:"key"`
	Published []string `json:"published"`
	Asked     []string `json:"asked"`
}

// printAllKeys answers each line of JSON with one, and skips empty lines.
func printAllKeys(from io.Reader, to io.Writer) error {
	lines := bufio.NewScanner(asUTF8(from))
	lines.Buffer(nil, maxMentionLine)
	out := json.NewEncoder(to)
	out.SetEscapeHTML(false)
	number := 1
	for ; lines.Scan(); number++ {
		if len(bytes.TrimSpace(lines.Bytes())) == 0 {
			continue
		}
		mention, category, err := readMention(lines.Bytes())
		if err != nil {
			return fmt.Errorf("line %d %w", number, err)
		}
		err = out.Encode(keysOf(mention, category))
		if err != nil {
			return err
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("line %d is longer than %d MiB: give one mention a line", number, maxMentionLine>>20)
	}
	return lines.Err()
}

func readMention(line []byte) (mention, category string, err error) {
	if !utf8.Valid(line) {
		return "", "", errors.New("is not in UTF-8: save the text as that, or as UTF-16 with a byte-order mark")
	}
	var entity struct {
		Mention  *string `json:"mention"`
		Category string  `json:"category"`
	}
	err = json.Unmarshal(line, &entity)
	if err != nil || entity.Mention == nil {
		return "", "", errors.New(`is not like {"mention":"…","category":"PERSON"}: for plain names, leave out --json`)
	}
	category = strings.ToUpper(strings.TrimSpace(entity.Category))
	if category != "" && !slices.Contains(mentionCategories, category) {
		return "", "", fmt.Errorf("has an unknown category: give none, or one of %s", strings.Join(mentionCategories, ", "))
	}
	return *entity.Mention, category, nil
}

func keysOf(mention, category string) mentionKeys {
	key := names.Key(mention)
	if key == "" {
		return mentionKeys{Published: []string{}, Asked: []string{}}
	}
	return mentionKeys{
		Key:       key,
		Published: append([]string{key}, similar.Published(mention, category)...),
		Asked:     append([]string{key}, similar.Asked(mention)...),
	}
}

type comparison struct {
	Verdict similar.Verdict `json:"verdict"`
	// Reverse is the verdict when the second spelling is the one searched for.
	Reverse similar.Verdict `json:"reverse"`
	Keys    [2]string       `json:"keys"`
}

// Compare reads two spellings, and says how a search for each finds the other.
func (c *Console) Compare() error {
	spellings, err := c.twoSpellings()
	if err != nil {
		return err
	}
	first, second := spellings[0], spellings[1]
	result := comparison{
		Verdict: similar.Compare(first, second),
		Reverse: similar.Compare(second, first),
		Keys:    [2]string{names.Key(first), names.Key(second)},
	}
	missing := slices.Index(result.Keys[:], "")
	if missing >= 0 {
		return fmt.Errorf("spelling %d cannot be searched for: give a name with a letter or digit, of at most %d bytes",
			missing+1, names.MaxLength)
	}
	return c.show(result, func() { c.printComparison(result) })
}

func (c *Console) twoSpellings() ([]string, error) {
	if c.Interactive() {
		first, err := c.ask("The name as searched for: ")
		if err != nil {
			return nil, err
		}
		second, err := c.ask("The name as the document has it: ")
		return []string{first, second}, err
	}
	text, err := interruptible(c.ctx, func() (string, error) { return readText(c.In) })
	if err != nil {
		return nil, err
	}
	isEmpty := func(line string) bool { return strings.TrimSpace(line) == "" }
	spellings := slices.DeleteFunc(strings.Split(text, "\n"), isEmpty)
	if len(spellings) != 2 {
		return nil, fmt.Errorf("give two spellings, one a line, not %d", len(spellings))
	}
	return spellings, nil
}

var verdictMeanings = map[similar.Verdict]string{
	similar.Exact:     "A search for the %s always finds the %s.",
	similar.Similar:   "A search for the %s finds the %s, if both sides use similar spellings.",
	similar.Different: "A search for the %s does not find the %s.",
}

func (c *Console) printComparison(result comparison) {
	c.say("%s", result.Verdict)
	c.say(verdictMeanings[result.Verdict], "first", "second")
	if result.Reverse != result.Verdict {
		c.say(verdictMeanings[result.Reverse], "second", "first")
	}
	c.say("Match keys: %q and %q.", result.Keys[0], result.Keys[1])
	if result.Verdict == similar.Different {
		c.say("To find both, give them as two spellings of one name: 'A | B'.")
	}
}
