// Package page serves the journalist's interface from the binary itself.
//
// The dist folder is generated: run "npm run build:page" in extension/plugin.
package page

import (
	"embed"
	"io/fs"
	"net/http"
	"strings"
)

//go:embed dist
var bundle embed.FS

// The page shows strangers' text beside secrets, so it may run and load only its own files.
// Bootstrap draws check marks and arrows with data: images, which fetch nothing.
const contentSecurityPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; " +
	"connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; " +
	"require-trusted-types-for 'script'; trusted-types vue"

// Handler serves the page at "/" and its files beside it. It needs no token: the files hold no secret.
func Handler() http.Handler {
	return http.HandlerFunc(serve)
}

// The types are fixed here because Windows lets its registry override the standard library's table.
var contentTypes = map[string]string{
	"index.html": "text/html; charset=utf-8",
	"page.js":    "text/javascript; charset=utf-8",
	"page.css":   "text/css; charset=utf-8",
}

func serve(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Security-Policy", contentSecurityPolicy)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("X-Frame-Options", "DENY")
	header.Set("Referrer-Policy", "no-referrer")
	header.Set("Cross-Origin-Opener-Policy", "same-origin")
	header.Set("Cross-Origin-Resource-Policy", "same-origin")
	header.Set("Cache-Control", "no-store")

	if r.Method != http.MethodGet && r.Method != http.MethodHead {
		header.Set("Allow", "GET, HEAD")
		http.Error(w, "The page can only be read.", http.StatusMethodNotAllowed)
		return
	}
	name := strings.TrimPrefix(r.URL.Path, "/")
	if name == "" {
		name = "index.html"
	}
	content, err := fs.ReadFile(bundle, "dist/"+name)
	if err != nil {
		http.NotFound(w, r)
		return
	}
	header.Set("Content-Type", contentTypes[name])
	_, _ = w.Write(content) // A browser that has gone away needs no answer.
}
