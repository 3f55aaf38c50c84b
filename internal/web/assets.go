package web

import (
	"bytes"
	"compress/gzip"
	"embed"
	"fmt"
	"hash/crc32"
	"io/fs"
	"net/http"
	"path"
	"sync"
	"time"

	"github.com/apscout/apscout/internal/fleet/server"
	"github.com/apscout/apscout/internal/report/style"
)

//go:embed assets
var assets embed.FS

// policy lets the page run only its own files and reach only its own server.
// Trusted types make it an error to turn any text into markup.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; connect-src 'self'; frame-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'"

// The system's own table of types may be absent, or wrong about scripts.
var contentTypes = map[string]string{
	".html": "text/html; charset=utf-8", ".js": "text/javascript; charset=utf-8", ".css": "text/css; charset=utf-8", ".svg": "image/svg+xml",
}

// mountAssets leaves the scripts and styles open: they are the same everywhere,
// and a phone needs some of them to sign in.
func mountAssets(router *server.Router) {
	router.Handle("GET /{$}", func(w http.ResponseWriter, r *http.Request) { serveAsset(w, r, assets, "assets/index.html") })
	router.HandleOpen("GET /pair", func(w http.ResponseWriter, r *http.Request) { serveAsset(w, r, assets, "assets/pair.html") })
	router.HandleOpen("GET /assets/base.css", func(w http.ResponseWriter, r *http.Request) { serveAsset(w, r, style.Files, "base.css") })
	router.HandleOpen("GET /assets/{name...}", func(w http.ResponseWriter, r *http.Request) {
		serveAsset(w, r, assets, "assets/"+r.PathValue("name"))
	})
}

// packedAssets holds each file compressed, by its name. It is made once, at the
// first visit, since a compressor takes a megabyte and the files a tenth of that.
var packedAssets = sync.OnceValue(func() map[string][]byte {
	packed := map[string][]byte{}
	var buffer bytes.Buffer
	compressor := gzip.NewWriter(&buffer)
	// Neither embedded files nor a buffer can fail.
	_ = fs.WalkDir(assets, ".", func(name string, _ fs.DirEntry, _ error) error {
		if data, err := assets.ReadFile(name); err == nil {
			buffer.Reset()
			compressor.Reset(&buffer)
			_, _ = compressor.Write(data)
			_ = compressor.Close()
			packed[name] = bytes.Clone(buffer.Bytes())
		}
		return nil
	})
	return packed
})

func serveAsset(w http.ResponseWriter, r *http.Request, files fs.FS, name string) {
	data, err := fs.ReadFile(files, name)
	if err != nil {
		server.Fail(w, http.StatusNotFound, "there is no such file")
		return
	}
	header := w.Header()
	header.Set("Content-Type", contentTypes[path.Ext(name)])
	header.Set("Content-Security-Policy", policy)
	header.Set("Cache-Control", "private, no-cache")
	header.Set("Vary", "Accept-Encoding")
	if packed, ok := packedAssets()[name]; ok && server.AcceptsGzip(r) {
		header.Set("Content-Encoding", "gzip")
		data = packed
	}
	header.Set("ETag", fmt.Sprintf(`"%x"`, crc32.ChecksumIEEE(data)))
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(data))
}
