// Package cli is the journalist's command line: a client of the sidecar's API, and what it prints.
//
// Results go to standard output, as tables or as JSON. Prompts and progress go to standard error.
package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"unicode/utf8"

	"golang.org/x/term"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// MaxInput bounds a list or a text that is read from a file or from standard input, in bytes.
const MaxInput = 16 << 20

// Console is where a command reads and writes.
type Console struct {
	In       io.Reader
	Out, Err io.Writer
	JSON     bool

	ctx context.Context
}

// NewConsole uses this process's own streams. Reading stops when ctx ends.
func NewConsole(ctx context.Context, json bool) *Console {
	return &Console{In: os.Stdin, Out: os.Stdout, Err: os.Stderr, JSON: json, ctx: ctx}
}

func terminal(stream any) (descriptor int, is bool) {
	file, isFile := stream.(*os.File)
	if !isFile {
		return 0, false
	}
	return int(file.Fd()), term.IsTerminal(int(file.Fd()))
}

// Interactive reports whether someone can be asked.
func (c *Console) Interactive() bool {
	_, is := terminal(c.In)
	return is
}

// interruptible lets Ctrl-C end a read, which the system would otherwise just resume.
func interruptible[T any](ctx context.Context, read func() (T, error)) (none T, err error) {
	var result T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = read()
		done <- err
	}()
	select {
	case err = <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

// asUTF8 drops a byte-order mark, and converts the UTF-16 that Windows programs write.
func asUTF8(text io.Reader) io.Reader {
	buffered := bufio.NewReader(text)
	// Only a text that may start with a mark waits for three bytes, so a short typed line does not.
	switch first, err := buffered.Peek(1); {
	case errors.Is(err, io.EOF):
		return strings.NewReader("") // a terminal would wait for a second end
	case err != nil || (first[0] != 0xef && first[0] < 0xfe):
		return buffered
	}
	return transform.NewReader(buffered, unicode.BOMOverride(transform.Nop))
}

func readText(from io.Reader) (string, error) {
	content, err := io.ReadAll(io.LimitReader(asUTF8(from), MaxInput+1))
	switch {
	case err != nil:
		return "", err
	case len(content) > MaxInput:
		return "", fmt.Errorf("the text is longer than %d MiB: give less", MaxInput>>20)
	case !utf8.Valid(content) || strings.ContainsRune(string(content), 0):
		return "", errors.New("the text is not in UTF-8: save it as that, or as UTF-16 with a byte-order mark")
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(content)), nil
}

// ReadFile returns a text file's content, with Unix line ends.
func ReadFile(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	text, err := readText(file)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

// Lines returns the lines of a text that are not blank.
func Lines(text string) (lines []string) {
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line != "" {
			lines = append(lines, line)
		}
	}
	return lines
}

// ask reads one typed line.
func (c *Console) ask(prompt string) (string, error) {
	fmt.Fprint(c.Err, prompt)
	line, err := interruptible(c.ctx, func() (string, error) { return bufio.NewReader(c.In).ReadString('\n') })
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return strings.TrimSpace(line), err
}

// input reads a file or, with no path, all of standard input. An empty line does not end it:
// the rest of a pasted text would go to the shell, and into its history.
func (c *Console) input(path, prompt string) (string, error) {
	if path != "" {
		return ReadFile(path)
	}
	if c.Interactive() {
		end := "Ctrl-D"
		if runtime.GOOS == "windows" {
			end = "Ctrl-Z and Enter"
		}
		fmt.Fprintf(c.Err, "%s\nWhen done, press Enter and then %s.\n", prompt, end)
	}
	return interruptible(c.ctx, func() (string, error) { return readText(c.In) })
}

// Confirm asks before something that cannot be undone. Without a terminal, only yes will do.
func (c *Console) Confirm(yes bool, consequence string) error {
	if yes {
		return nil
	}
	if !c.Interactive() {
		return fmt.Errorf("%s Nothing was done: add --yes to go ahead.", consequence)
	}
	answer, err := c.ask(consequence + " Type yes to go ahead: ")
	if err == nil && !strings.EqualFold(answer, "yes") {
		return errors.New("nothing was done")
	}
	return err
}

// Passphrase reads one from a file or, with no path, from the terminal without showing it.
// A fresh one is typed twice.
func (c *Console) Passphrase(path, what string, fresh bool) (passphrase string, err error) {
	if path != "" {
		passphrase, err = ReadFile(path)
		passphrase = strings.TrimRight(passphrase, "\n")
	} else {
		passphrase, err = c.hidden(what + ": ")
	}
	switch {
	case err != nil:
		return "", err
	case passphrase == "":
		// The vault would take that to mean the keyring.
		return "", errors.New("the passphrase is empty: give one")
	case path != "" || !fresh:
		return passphrase, nil
	}
	if again, err := c.hidden("Once more: "); err != nil {
		return "", err
	} else if again != passphrase {
		return "", errors.New("the two passphrases differ, so nothing was done: try again")
	}
	return passphrase, nil
}

func (c *Console) hidden(prompt string) (string, error) {
	descriptor, is := terminal(c.In)
	if !is {
		return "", errors.New("a passphrase can only be typed at a terminal: give it in a file instead (see --help)")
	}
	if state, err := term.GetState(descriptor); err == nil {
		defer func() { _ = term.Restore(descriptor, state) }() // Ctrl-C would leave the echo off
	}
	fmt.Fprint(c.Err, prompt)
	defer fmt.Fprintln(c.Err)
	typed, err := interruptible(c.ctx, func() ([]byte, error) { return term.ReadPassword(descriptor) })
	return string(typed), err
}
