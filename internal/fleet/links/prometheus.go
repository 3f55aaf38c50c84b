package links

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"
)

const (
	// queryTimeout is Prometheus's own default limit.
	queryTimeout  = 2 * time.Minute
	maxQueryBytes = 16 << 20
)

// Prometheus is a server with Prometheus's query API that holds the agents' metrics.
type Prometheus struct {
	URL   string
	Token string
	// Tenant is sent as X-Scope-OrgID, which Mimir and Cortex ask for.
	Tenant string
	// Selector narrows every query by label matchers, such as site="depot".
	Selector string
}

const matcher = `\s*[a-zA-Z_]\w*\s*(=|!=|=~|!~)\s*"([^"\\\n]|\\.)*"\s*`

// CheckSelector accepts only label matchers, so that a selector cannot change
// the rest of a query.
func CheckSelector(selector string) error {
	if ok, _ := regexp.MatchString(`^`+matcher+`(,`+matcher+`)*$`, selector); !ok && selector != "" {
		return fmt.Errorf(`%.80q is not a list of label matchers such as job="apscout",site="depot"`, selector)
	}
	return nil
}

// selected writes a metric, narrowed by the selector and by a filter that may be empty.
func (p Prometheus) selected(metric, filter string) string {
	matchers := slices.DeleteFunc([]string{p.Selector, filter}, func(m string) bool { return m == "" })
	return fmt.Sprintf("%s{%s}", metric, strings.Join(matchers, ","))
}

// series writes a range of what [Prometheus.selected] does.
func (p Prometheus) series(metric, filter string, span time.Duration) string {
	return fmt.Sprintf("%s[%gh]", p.selected(metric, filter), span.Hours())
}

func (p Prometheus) query(ctx context.Context, client *http.Client, server *url.URL, expression string) (samples []sample, warnings []string, err error) {
	call := Call{
		URL: server.JoinPath("/api/v1/query"), Token: p.Token, Timeout: queryTimeout, MaxBytes: maxQueryBytes,
		Header: http.Header{"Content-Type": {"application/x-www-form-urlencoded"}},
		// No time is given: the server's clock is the one that stamped the samples.
		Body: []byte(url.Values{"query": {expression}}.Encode()),
	}
	if p.Tenant != "" {
		call.Header.Set("X-Scope-OrgID", p.Tenant)
	}
	err = call.Read(ctx, client, func(body io.Reader) (err error) {
		samples, warnings, err = readVector(body)
		return err
	})
	return samples, warnings, err
}
