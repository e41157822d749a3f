package tor

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf16"
	"unsafe"

	"golang.org/x/sys/windows"
)

// tor.exe calls the ANSI functions of Windows, so it reads every path in the system's code page.

var wideCharToMultiByte = windows.NewLazySystemDLL("kernel32.dll").NewProc("WideCharToMultiByte")

func readsAsIs(path string) bool {
	return !strings.ContainsFunc(path, func(r rune) bool { return r > unicode.MaxASCII })
}

// readablePath names an existing folder so that tor.exe can open it: by its short name or, on a volume that
// keeps none, by a name that the code page can spell.
func readablePath(path string) (string, error) {
	if readsAsIs(path) {
		return path, nil
	}
	for _, name := range []string{shortName(path), path} {
		if name != "" && fromCodePage(inTorsEncoding(name)) == name {
			return name, nil
		}
	}
	return "", fmt.Errorf("tor cannot read the letters in %s, and this disk keeps no short names: choose a data "+
		"folder whose path has only English letters, with --data-dir or Datashare's setting networkDataDir", path)
}

func shortName(path string) string {
	long, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return ""
	}
	short := make([]uint16, windows.MAX_LONG_PATH)
	_, err = windows.GetShortPathName(long, &short[0], uint32(len(short)))
	if err != nil {
		return ""
	}
	return windows.UTF16ToString(short)
}

// inTorsEncoding returns the bytes of text in the code page, with stand-ins for the letters that it lacks.
func inTorsEncoding(text string) string {
	if readsAsIs(text) {
		return text
	}
	wide := utf16.Encode([]rune(text))
	narrow := make([]byte, 4*len(wide))
	size, _, _ := wideCharToMultiByte.Call(uintptr(windows.GetACP()), 0,
		uintptr(unsafe.Pointer(&wide[0])), uintptr(len(wide)),
		uintptr(unsafe.Pointer(&narrow[0])), uintptr(len(narrow)), 0, 0)
	return string(narrow[:size])
}

func fromCodePage(narrow string) string {
	if narrow == "" {
		return ""
	}
	wide := make([]uint16, len(narrow))
	size, _ := windows.MultiByteToWideChar(windows.GetACP(), 0,
		&[]byte(narrow)[0], int32(len(narrow)), &wide[0], int32(len(wide)))
	return string(utf16.Decode(wide[:size]))
}
