package links

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/apscout/apscout/internal/fleet/signed"
	"github.com/apscout/apscout/internal/formats/textfile"
	"github.com/apscout/apscout/model"
)

// ParseURL reads a server's address, with or without "http://". Its errors do
// not repeat a credential.
func ParseURL(address string) (*url.URL, error) {
	address = strings.TrimSpace(address)
	shown := address[strings.LastIndex(address, "@")+1:]
	if !strings.Contains(address, "://") {
		address = "http://" + address
	}
	u, err := url.Parse(address)
	if err == nil && u.Port() != "" {
		_, err = strconv.ParseUint(u.Port(), 10, 16)
	}
	if err != nil || u.Hostname() == "" || u.Scheme != "http" && u.Scheme != "https" {
		return nil, fmt.Errorf("%.80q is not an address such as http://host:port", shown)
	}
	return u, nil
}

// Origin names a server without the parts of its address that may be secret.
func Origin(u *url.URL) string { return u.Scheme + "://" + u.Host }

// ReadToken reads a file that holds one token. Any error is a [*model.InputError].
func ReadToken(path string) (string, error) {
	text, err := textfile.Read(path, 1<<20)
	if err != nil {
		return "", err
	}
	words := strings.Fields(string(text))
	if len(words) != 1 {
		return "", &model.InputError{File: path, Cause: "the file must hold one token and nothing else"}
	}
	return words[0], nil
}

// NewClient returns a client that also trusts the certificates in caFile, if
// that is not empty. It uses no proxy and follows no redirect, so a token goes
// only where the admin sent it. Any error is a [*model.InputError].
func NewClient(caFile string) (*http.Client, error) {
	transport := &http.Transport{MaxResponseHeaderBytes: 64 << 10, IdleConnTimeout: 5 * time.Second}
	if caFile != "" {
		pem, err := textfile.Read(caFile, 1<<20)
		if err != nil {
			return nil, err
		}
		pool, err := x509.SystemCertPool()
		if err != nil {
			pool = x509.NewCertPool()
		}
		if !pool.AppendCertsFromPEM(pem) {
			return nil, &model.InputError{File: caFile, Cause: "the file holds no PEM certificate"}
		}
		transport.TLSClientConfig = &tls.Config{RootCAs: pool}
	}
	return &http.Client{
		Transport:     transport,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}, nil
}

// A Call is one request, bounded in time and in the size of its reply.
type Call struct {
	URL *url.URL
	// Token is sent as a bearer token, unless the URL has a credential of its own.
	Token  string
	Header http.Header
	// Body, if set, makes it a POST.
	Body     []byte
	Timeout  time.Duration
	MaxBytes int64
}

// A StatusError is a reply that was not a success.
type StatusError struct {
	Code int
	// Detail is the "error" of a JSON reply.
	Detail string
}

func (e *StatusError) Error() string {
	text := fmt.Sprintf("it answered %d %s", e.Code, http.StatusText(e.Code))
	switch {
	case e.Code == http.StatusUnauthorized:
		return text + ", so the token is missing or wrong"
	case e.Detail != "":
		return fmt.Sprintf("%s, %.200q", text, e.Detail)
	}
	return text
}

// maxErrorBytes is how much is read of a reply that is not a success.
const maxErrorBytes = 64 << 10

// Do returns the body of a successful reply. Its errors read on from the server's name.
func (c Call) Do(ctx context.Context, client *http.Client) (data []byte, err error) {
	err = c.Read(ctx, client, func(body io.Reader) (err error) {
		data, err = io.ReadAll(body)
		return err
	})
	return data, err
}

// Read is like [Call.Do], for a body that is not to be held whole.
func (c Call) Read(ctx context.Context, client *http.Client, read func(body io.Reader) error) error {
	ctx, cancel := context.WithTimeout(ctx, c.Timeout)
	defer cancel()
	reply, err := c.send(ctx, client)
	if err != nil {
		return c.explain(err)
	}
	defer reply.Body.Close()

	switch {
	case reply.StatusCode == http.StatusUnauthorized && c.key() != "":
		return errors.New("it no longer takes this machine's key, as after a change of its token: join it again")
	case reply.StatusCode/100 != 2:
		var detail struct{ Error string }
		_ = json.NewDecoder(io.LimitReader(reply.Body, maxErrorBytes)).Decode(&detail) // Any other kind of body says nothing worth showing.
		return &StatusError{reply.StatusCode, detail.Error}
	}
	// Its first error sticks, so what went wrong with the transfer is known whatever read makes of it.
	body := http.MaxBytesReader(nil, reply.Body, c.MaxBytes)
	readErr := read(body)
	_, err = io.Copy(io.Discard, body)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return fmt.Errorf("its reply is over the limit of %g MB", float64(c.MaxBytes)/(1<<20))
	} else if err != nil {
		return c.explain(err)
	}
	return readErr
}

// key is what the URL holds to sign with, if anything.
func (c Call) key() string {
	if key, _ := c.URL.User.Password(); c.URL.User.Username() == signed.User {
		return key
	}
	return ""
}

// send makes the request. With a key that takes two: one for a nonce, and one that is signed.
func (c Call) send(ctx context.Context, client *http.Client) (*http.Response, error) {
	request, err := c.request(ctx)
	if err != nil {
		return nil, err
	}
	reply, err := client.Do(request)
	if err != nil || c.key() == "" || reply.Header.Get(signed.NonceHeader) == "" {
		return reply, err
	}
	_, _ = io.CopyN(io.Discard, reply.Body, 1<<10) // The connection can then be used again.
	_ = reply.Body.Close()
	if request, err = c.request(ctx); err != nil {
		return nil, err
	}
	request.Header.Set("Authorization", signed.Authorization(c.key(), reply.Header.Get(signed.NonceHeader), request, c.Body))
	return client.Do(request)
}

func (c Call) request(ctx context.Context) (*http.Request, error) {
	method, target, token := http.MethodGet, *c.URL, c.Token
	if c.Body != nil {
		method = http.MethodPost
	}
	if c.key() != "" {
		token, target.User = "", nil
	} else if user := target.User; user != nil {
		if _, hasPassword := user.Password(); hasPassword {
			token = "" // The client sends it as basic authentication.
		} else {
			token, target.User = user.Username(), nil
		}
	}
	request, err := http.NewRequestWithContext(ctx, method, target.String(), bytes.NewReader(c.Body))
	if err != nil {
		return nil, err
	}
	maps.Copy(request.Header, c.Header)
	request.Header.Set("User-Agent", "apscout")
	if token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	} else if c.key() != "" {
		request.Header.Set("Authorization", signed.Scheme)
	}
	return request, nil
}

// explain drops the layers of an error that only repeat the address.
func (c Call) explain(err error) error {
	if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("it did not answer within %v", c.Timeout)
	}
	if urlErr, ok := errors.AsType[*url.Error](err); ok {
		err = urlErr.Err
	}
	if opErr, ok := errors.AsType[*net.OpError](err); ok {
		err = opErr.Err
	}
	return err
}
