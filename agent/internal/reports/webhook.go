package reports

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net/http"
	"strings"
	"time"

	"github.com/apscout/apscout/agent/internal/archive"
	"github.com/apscout/apscout/agent/internal/daemon"
	"github.com/apscout/apscout/internal/checkup"
	"github.com/apscout/apscout/internal/fleet/links"
)

const (
	webhookTimeout = 15 * time.Second
	webhookTries   = 3
)

func (r *Reporter) postReport(ctx context.Context, config daemon.Config, summary archive.Summary) error {
	data, err := r.Archive.Read(summary.ID, archive.PartJSON, archive.MaxPartBytes)
	if err != nil {
		return err
	}
	lines := append([]string{fmt.Sprintf("apscout, %s: %s", summary.Site, summary.Answer)}, summary.Changes...)
	var made struct{ Checkup *checkup.Result }
	if json.Unmarshal(data, &made) == nil && made.Checkup != nil && len(made.Checkup.Alarms()) > 0 {
		lines = append(lines, "Check-up: "+strings.TrimSpace(made.Checkup.Text(math.MaxInt)))
	}
	return post(ctx, config, data, strings.Join(lines, "\n"))
}

// post sends a JSON object, or the same in words, in the form that the webhook takes.
func post(ctx context.Context, config daemon.Config, data []byte, text string) error {
	target, err := links.ParseURL(config.Webhook)
	if err != nil {
		return err
	}
	format := config.WebhookFormat
	if format == daemon.WebhookAuto {
		format = formatOf(target)
	}
	body, contentType, err := webhookBody(format, data, text)
	if err != nil {
		return err
	}
	client, err := links.NewClient(config.CAFile)
	if err != nil {
		return err
	}
	defer client.CloseIdleConnections()
	// Unlike a peer, a chat service may be out of reach without the system's proxy.
	client.Transport.(*http.Transport).Proxy = http.ProxyFromEnvironment

	call := links.Call{URL: target, Body: body, Header: http.Header{"Content-Type": {contentType}}, Timeout: webhookTimeout, MaxBytes: 1 << 20}
	retryWait := min(config.ReportInterval/4, 30*time.Second)
	for try := 1; ; try++ {
		if _, err = call.Do(ctx, client); err == nil {
			return nil
		}
		status, answered := errors.AsType[*links.StatusError](err)
		refused := answered && status.Code < 500 && status.Code != http.StatusTooManyRequests
		if refused || try == webhookTries || !sleep(ctx, time.Duration(try)*retryWait) {
			return fmt.Errorf("post the report to %s: %w", links.Origin(target), err)
		}
	}
}

func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
