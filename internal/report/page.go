package report

import (
	"bufio"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"errors"
	"fmt"
	"html/template"
	"io"
	"regexp"
	"strings"
	"sync"

	"github.com/apscout/apscout/internal/report/style"
	"github.com/apscout/apscout/internal/report/words"
)

var (
	//go:embed templates
	templateFiles embed.FS
	//go:embed report.css
	stylesheet string
	//go:embed report.js
	script string
)

// templates are parsed on first use, so that a command that writes no page does not wait for them.
var templates = sync.OnceValue(func() *template.Template {
	all := template.New("").Funcs(template.FuncMap{
		"alignedPercent": words.AlignedPercent,
		"base64":         base64.StdEncoding.EncodeToString,
		"capital":        words.Capital,
		"count":          words.Count,
		"dBm":            words.DBm,
		"integer":        words.Integer,
		"length":         words.Length,
		"loadHeading":    loadHeading,
		"minus":          func(a, b int) int { return a - b },
		"money":          words.Money,
		"number":         words.Number,
		"percent":        words.Percent,
		"policy":         ContentSecurityPolicy,
		"round":          func(x float64) string { return words.Number(x, 2) },
		"scale":          scaleEntries,
		"script":         func() template.JS { return template.JS(script) },
		"signed":         words.Signed,
		"sharedStyle":    sharedStyle,
		"style":          func() template.CSS { return template.CSS(stylesheet) },
		"uciCaption":     func() string { return uciCaption },
		"unserved":       unserved,
		"wholePercent":   words.WholePercent,
		"width":          func(share float64) string { return words.Number(100*min(1, share), 2) + "%" },
	})
	// Indentation would make a page a tenth larger.
	indentation := regexp.MustCompile(`(?m)^ +`)
	files, _ := templateFiles.ReadDir("templates") // They are embedded, so this cannot fail.
	for _, file := range files {
		text, _ := templateFiles.ReadFile("templates/" + file.Name())
		template.Must(all.New(file.Name()).Parse(indentation.ReplaceAllString(string(text), "")))
	}
	return all
})

func sharedStyle(name string) (template.CSS, error) {
	text, err := style.Files.ReadFile(name)
	return template.CSS(text), err
}

// ContentSecurityPolicy lets a page run its own script and nothing else, and
// load nothing. The page carries it; a server should send no stricter one.
func ContentSecurityPolicy() string {
	hash := sha256.Sum256([]byte(script))
	return fmt.Sprintf("default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-%s'; base-uri 'none'; form-action 'none'",
		base64.StdEncoding.EncodeToString(hash[:]))
}

// WriteHTML writes the whole report as one page that needs no other file.
func (r *Report) WriteHTML(w io.Writer) error {
	if err := r.check(); err != nil {
		return err
	}
	if r.Site == nil || r.Predictor == nil {
		return errors.New("write page: the report has no site to draw")
	}
	r, stopTracer := r.withTracerDeadline()
	defer stopTracer()
	out := bufio.NewWriter(w)
	if err := templates().ExecuteTemplate(lineCleaner{out}, "page.html", newPageBuilder(r)); err != nil {
		return fmt.Errorf("write page: %w", err)
	}
	return out.Flush()
}

// A lineCleaner applies [words.Clean] to each line. Escaping alone lets through
// characters with which a name could reverse the words that follow it.
type lineCleaner struct{ out io.Writer }

func (c lineCleaner) Write(text []byte) (int, error) {
	lines := strings.Split(string(text), "\n")
	for i, line := range lines {
		lines[i] = words.Clean(line)
	}
	_, err := io.WriteString(c.out, strings.Join(lines, "\n"))
	return len(text), err
}
