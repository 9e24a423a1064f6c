//go:build !js

package main

import (
	"cmp"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"html/template"
	"log"
	"net"
	"net/http"
	"net/url"
	"strings"

	"github.com/nostrmoot/moot/hierarchy"
	"github.com/nostrmoot/moot/profile"
	"github.com/nostrmoot/moot/thread"
)

//go:embed static pages.html demo.tsv
var files embed.FS

var pages = template.Must(template.ParseFS(files, "pages.html"))

const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

func (f *forum) handler() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /static/", http.FileServerFS(files))
	for _, path := range []string{"/{$}", "/thread/{id}", "/members", "/reports", "/api/feed"} {
		mux.HandleFunc("GET "+path, f.show)
	}
	mux.HandleFunc("GET /api/changes", func(w http.ResponseWriter, _ *http.Request) { _, _ = fmt.Fprint(w, f.changes.Load()) })
	mux.HandleFunc("POST /act", func(w http.ResponseWriter, r *http.Request) {
		if err := f.act(r); err != nil {
			http.Error(w, "Not done: "+err.Error(), http.StatusUnprocessableEntity)
			return
		}
		http.Redirect(w, r, "/", http.StatusSeeOther)
	})
	guarded := http.MaxBytesHandler(http.NewCrossOriginProtection().Handler(mux), 1<<18)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// Another site can point its own name at this address, and is then not cross-origin.
		if host := (&url.URL{Host: r.Host}).Hostname(); host != "localhost" && net.ParseIP(host) == nil {
			http.Error(w, "Use an IP address or localhost.", http.StatusForbidden)
			return
		}
		w.Header().Set("Content-Security-Policy", policy)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")
		guarded.ServeHTTP(w, r)
	})
}

func (f *forum) show(w http.ResponseWriter, r *http.Request) {
	p := &page{Path: r.URL.Path, Changes: f.changes.Load(), People: f.people.Load()}
	state, err := f.view.Current()
	if err != nil {
		p.Incomplete = err.Error()
	} else if unasked := state.UnaskedRelays(); len(unasked) > 0 {
		p.Incomplete = "not asked: " + strings.Join(unasked, ", ")
	}
	if f.key != nil {
		p.Me = f.key.PubKey()
	}
	status := http.StatusOK
	if p.State = state; state == nil {
		status = http.StatusServiceUnavailable
	} else if t, ok := state.Thread(r.PathValue("id")); ok {
		p.Threads = []thread.Thread{t}
	} else if r.PathValue("id") != "" {
		status = http.StatusNotFound
	} else if p.Page, err = state.Threads(thread.Cursor(r.FormValue("after")), 10); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	if p.Path == "/api/feed" {
		w.Header().Set("Content-Type", "application/json")
		w.WriteHeader(status)
		err = json.NewEncoder(w).Encode(p)
	} else {
		w.WriteHeader(status)
		err = pages.ExecuteTemplate(w, "page", p)
	}
	if err != nil && r.Context().Err() == nil {
		log.Print(err)
	}
}

func (f *forum) act(r *http.Request) error {
	state, _ := f.view.Current()
	if err := r.ParseForm(); err != nil || f.key == nil || state == nil {
		return cmp.Or(err, errors.New("this needs a key, and a community that has loaded"))
	}
	events, err := sign(r.Context(), state, *f.key, r.PostForm)
	for i := 0; i < len(events) && err == nil; i++ {
		_, err = f.view.Publish(r.Context(), events[i])
	}
	return err
}

// A page is what the templates see, and the JSON of /api/feed.
type page struct {
	thread.Page
	State      *hierarchy.State   `json:"community"`
	People     *profile.Directory `json:"people"`
	Incomplete string             `json:"incomplete,omitempty"`
	Me, Path   string             `json:"-"`
	Changes    int64              `json:"-"`
}

// About passes a value to a template, together with the page.
func (p *page) About(it any) map[string]any { return map[string]any{"Page": p, "It": it} }

func (p *page) Profile(key string) profile.Profile {
	found, _ := p.People.Profile(key)
	return found
}

func (p *page) Badge(rank int) hierarchy.Badge {
	found, _ := p.State.Badge(rank)
	return found
}

func (p *page) Tree() template.HTML { return template.HTML(p.State.SVG(p.People.Name)) } // SVG escapes names
