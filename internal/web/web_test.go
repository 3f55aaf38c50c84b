package web

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"image"
	"image/png"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apscout/apscout/internal/fleet/server"
	"github.com/apscout/apscout/internal/report"
	"github.com/apscout/apscout/internal/report/style"
)

const room = `# A room.
floors: [{name: ground, walls: [{material: metal, points: [[10, -50], [10, 50]]}]}]
aps: [{name: hall, at: [2, 5], radios: [{bssids: ["02:00:00:00:00:01"]}]}]
zones: [{name: all, polygon: [[0, 0], [20, 0], [20, 10], [0, 10]]}]
`

type idlePlanner struct{ requests int }

func (p *idlePlanner) Request()             { p.requests++ }
func (*idlePlanner) Status() PlanStatus     { return PlanStatus{} }
func (*idlePlanner) Latest() *report.Report { return nil }

// A rig is the page's server on a folder of its own.
type rig struct {
	t       *testing.T
	dir     string
	router  *server.Router
	planner idlePlanner
	Settings
}

func newRig(t *testing.T, site string) *rig {
	r := &rig{t: t, dir: t.TempDir()}
	r.Settings = Settings{
		SitePath: filepath.Join(r.dir, "site.yaml"), WalkPath: filepath.Join(r.dir, "walk.csv"), Listen: "127.0.0.1:9841", Access: server.Access{Token: "secret"},
	}
	if site != "" {
		r.write("site.yaml", []byte(site))
	}
	r.router = server.NewRouter(func() server.Access { return r.Access })
	Mount(r.router, Config{Settings: func() Settings { return r.Settings }, Limits: RouterLimits, Planner: &r.planner, Confine: throughPipes})
	return r
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (r *rig) write(name string, data []byte) {
	if err := os.WriteFile(filepath.Join(r.dir, name), data, 0o600); err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) read(name string) string { return string(must(os.ReadFile(filepath.Join(r.dir, name)))) }

// send takes a route such as "GET /", a body of bytes or anything for JSON, and pairs of header and value.
func (r *rig) send(route string, body any, headers ...string) *httptest.ResponseRecorder {
	method, path, _ := strings.Cut(route, " ")
	data, isRaw := body.([]byte)
	if !isRaw && body != nil {
		data = must(json.Marshal(body))
	}
	request := httptest.NewRequestWithContext(context.Background(), method, path, bytes.NewReader(data))
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	reply := httptest.NewRecorder()
	r.router.ServeHTTP(reply, request)
	return reply
}

func ask[T any](r *rig, route string, body any) (value T) {
	r.t.Helper()
	reply := r.send(route, body, "Authorization", "Bearer secret")
	if err := json.Unmarshal(reply.Body.Bytes(), &value); err != nil || reply.Code != http.StatusOK {
		r.t.Fatalf("%s: %d %s", route, reply.Code, reply.Body)
	}
	return value
}

func (r *rig) refused(route string, body any, status int, cause string) {
	r.t.Helper()
	if reply := r.send(route, body, "Authorization", "Bearer secret"); reply.Code != status || !strings.Contains(reply.Body.String(), cause) {
		r.t.Errorf("%s: got %d %.200s, want %d and %q", route, reply.Code, reply.Body, status, cause)
	}
}

type object = map[string]any

func pictureOf(width int) []byte {
	var data bytes.Buffer
	_ = png.Encode(&data, image.NewGray(image.Rect(0, 0, width, 10)))
	return data.Bytes()
}

func TestThePageIsLightAndReachesNothingOutside(t *testing.T) {
	const budget = 300_000
	r, sent := newRig(t, room), 0
	for _, files := range []fs.FS{assets, style.Files} {
		err := fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			data := must(fs.ReadFile(files, name))
			if text := strings.ReplaceAll(string(data), "http://www.w3.org/2000/svg", ""); strings.Contains(text, "://") || contentTypes[filepath.Ext(name)] == "" {
				t.Errorf("%s names another server, or has no content type", name)
			}
			route := "GET /assets/" + strings.TrimPrefix(name, "assets/")
			reply := r.send(route, nil, "Accept-Encoding", "br, gzip")
			if reply.Code == http.StatusNotFound && !strings.HasPrefix(name, "assets/") {
				return nil // A style that only the report has.
			}
			sent += reply.Body.Len()
			var body io.Reader = reply.Body
			if reply.Header().Get("Content-Encoding") == "gzip" {
				body = must(gzip.NewReader(body))
			}
			if !bytes.Equal(must(io.ReadAll(body)), data) || !bytes.Equal(r.send(route, nil).Body.Bytes(), data) {
				t.Errorf("%s does not arrive whole, both compressed and plain", name)
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	if t.Logf("%d bytes, as sent", sent); sent > budget {
		t.Errorf("over the budget of %d", budget)
	}
}

func TestOnlyTheAssetsAreOpen(t *testing.T) {
	r := newRig(t, room)
	for _, route := range []string{"GET /", "GET /web/site", "PUT /web/site", "GET /web/picture", "GET /web/walk.csv", "POST /web/pairing", "POST /web/import"} {
		if code := r.send(route, nil).Code; code != http.StatusUnauthorized {
			t.Errorf("%s with no token: %d", route, code)
		}
	}
	if code := r.send("POST /web/plan", nil, "Authorization", "Bearer secret", "Sec-Fetch-Site", "cross-site").Code; code != http.StatusForbidden {
		t.Errorf("a write from another site: %d", code)
	}
	script := r.send("GET /assets/main.js", nil)
	if script.Code != http.StatusOK || script.Header().Get("Content-Security-Policy") != policy {
		t.Errorf("a script: %d %v", script.Code, script.Header())
	}
	if code := r.send("GET /assets/main.js", nil, "If-None-Match", script.Header().Get("ETag")).Code; code != http.StatusNotModified {
		t.Errorf("a script that the browser has: %d", code)
	}
}

func TestPlanningNeedsSomethingToPlan(t *testing.T) {
	r := newRig(t, "")
	r.refused("POST /web/plan", nil, http.StatusBadRequest, "nothing to plan")
	r.write("site.yaml", []byte(room))
	if ask[PlanStatus](r, "POST /web/plan", nil); r.planner.requests != 1 {
		t.Errorf("%d plans were asked for", r.planner.requests)
	}
}

// throughPipes sends a job and its outcome as they would go to another process and back.
func throughPipes(ctx context.Context, job io.Reader) ([]byte, error) {
	var out bytes.Buffer
	run, err := ReadFileJob(job)
	if err == nil {
		err = run(ctx, &out)
	}
	return out.Bytes(), err
}
