package corpus

import (
	"iter"
	"strings"
)

// Folders are those of the machine that indexed the documents, which may run
// another system than this one, so path/filepath does not apply.

// separators returns the characters that divide a path. A backslash is an ordinary character on Unix.
func separators(path string) string {
	if strings.HasPrefix(path, "/") {
		return "/"
	}
	return `/\`
}

// cleanFolder removes trailing separators from all but a root.
func cleanFolder(folder string) string {
	if trimmed := strings.TrimRight(folder, separators(folder)); trimmed != "" || folder == "" {
		return trimmed
	}
	return folder[:1]
}

// folderOf returns the folder that holds path, or "" if path names none.
func folderOf(path string) string {
	return cleanFolder(path[:strings.LastIndexAny(path, separators(path))+1])
}

// ancestors yields a folder and every folder above it.
func ancestors(folder string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for folder := cleanFolder(folder); folder != "" && yield(folder); {
			parent := folderOf(folder)
			if parent == folder {
				return
			}
			folder = parent
		}
	}
}

// subfolderPrefixes returns what the folders below a clean folder start with.
func subfolderPrefixes(folder string) []string {
	var prefixes []string
	for _, separator := range strings.Split(separators(folder), "") {
		prefixes = append(prefixes, strings.TrimSuffix(folder, separator)+separator)
	}
	return prefixes
}
