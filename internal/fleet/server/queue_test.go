package server

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

const testBodyBytes = 10 * pieceBytes

// A stalledClient stops sending or reading after some bytes, until a deadline drops it.
type stalledClient struct {
	*httptest.ResponseRecorder
	left     int
	dropped  chan struct{}
	drop     func()
	deadline time.Time
}

func stallAfter(bytes int) *stalledClient {
	c := &stalledClient{ResponseRecorder: httptest.NewRecorder(), left: bytes, dropped: make(chan struct{})}
	c.drop = sync.OnceFunc(func() { close(c.dropped) })
	return c
}

func (c *stalledClient) Read(data []byte) (int, error) {
	if c.left == 0 {
		<-c.dropped
		return 0, os.ErrDeadlineExceeded
	}
	n := min(len(data), c.left)
	c.left -= n
	return n, nil
}

func (c *stalledClient) Write(data []byte) (int, error)    { return c.Read(data) }
func (c *stalledClient) SetReadDeadline(t time.Time) error { return c.SetWriteDeadline(t) }

func (c *stalledClient) SetWriteDeadline(t time.Time) error {
	if c.deadline = t; !t.After(time.Now()) {
		c.drop()
	}
	return nil
}

func upload(body io.Reader) *http.Request {
	r := httptest.NewRequest(http.MethodPost, "/", body)
	r.ContentLength = testBodyBytes
	return r
}

func wholeUpload() *http.Request { return upload(bytes.NewReader(make([]byte, testBodyBytes))) }

func echo(w http.ResponseWriter, r *http.Request) {
	body, _ := Body(r)
	_, _ = w.Write(body)
}

func TestAStalledClientBlocksNobody(t *testing.T) {
	for _, test := range []struct {
		name            string
		clients, after  int
		reading         bool
		longestDelay    time.Duration
		wantSomeDropped bool
	}{
		{"uploads that never start", 50, 10, false, 0, false},
		{"an upload that stops", 1, 3 * pieceBytes, false, 0, false},
		{"uploads that fill the buffer", 2, 3 * pieceBytes, false, stallTime + retryEvery, true},
		{"a reader that stops", 1, pieceBytes, true, 0, false},
		{"readers that fill the buffer", 2, pieceBytes, true, stallTime + retryEvery, true},
	} {
		t.Run(test.name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				handler := NewQueue(1, 2*testBodyBytes).Handle(echo)
				var ended atomic.Int32
				for range test.clients {
					client := stallAfter(test.after)
					defer client.drop()
					request := upload(client)
					if test.reading {
						request = wholeUpload()
					}
					go func() {
						handler(client, request)
						ended.Add(1)
					}()
				}
				synctest.Wait()
				start, reply := time.Now(), httptest.NewRecorder()
				handler(reply, wholeUpload())
				if delay := time.Since(start); reply.Body.Len() != testBodyBytes || delay > test.longestDelay+retryEvery {
					t.Errorf("%d bytes after %v", reply.Body.Len(), delay)
				}
				if synctest.Wait(); ended.Load() > 0 != test.wantSomeDropped {
					t.Errorf("%d were dropped", ended.Load())
				}
			})
		})
	}
}

type countedReader struct {
	io.Reader
	bytes *atomic.Int64
}

func (c countedReader) Read(data []byte) (int, error) {
	n, err := c.Reader.Read(data)
	c.bytes.Add(int64(n))
	return n, err
}

func TestWaitingRequestsAreNotReadAndAllAreAnswered(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const requests = 40
		var read, inside, answered atomic.Int64
		proceed := make(chan struct{})
		handler := NewQueue(1, 3*testBodyBytes).Handle(func(w http.ResponseWriter, r *http.Request) {
			inside.Add(1)
			<-proceed
			echo(w, r)
		})
		var clients sync.WaitGroup
		for range requests {
			clients.Go(func() {
				reply := httptest.NewRecorder()
				handler(reply, upload(countedReader{wholeUpload().Body, &read}))
				answered.Add(int64(reply.Body.Len()))
			})
		}
		time.Sleep(10 * stallTime) // Waiting for a turn is no stall.
		if inside.Load() != 1 || read.Load() > 3*testBodyBytes+requests*(pieceBytes+1) {
			t.Errorf("%d handlers run, and %d bytes were read", inside.Load(), read.Load())
		}
		close(proceed)
		if clients.Wait(); answered.Load() != requests*testBodyBytes {
			t.Errorf("%d bytes came back", answered.Load())
		}
	})
}

func TestABodyThatIsCutShortOrTooLongReachesNoHandler(t *testing.T) {
	router := NewRouter(func() Access { return Access{} })
	router.HandleUpload("POST /", testBodyBytes, NewQueue(1, testBodyBytes).Handle(func(http.ResponseWriter, *http.Request) { t.Error("it ran") }))
	cut, failing := io.Pipe()
	_ = failing.CloseWithError(errors.New("the link went down"))
	for want, body := range map[int]io.Reader{
		http.StatusRequestEntityTooLarge: io.MultiReader(bytes.NewReader(make([]byte, testBodyBytes+1))),
		http.StatusRequestTimeout:        io.MultiReader(bytes.NewReader(make([]byte, testBodyBytes/2)), cut),
	} {
		reply := httptest.NewRecorder()
		if router.Unguarded().ServeHTTP(reply, httptest.NewRequest(http.MethodPost, "/", body)); reply.Code != want {
			t.Errorf("status %d, want %d", reply.Code, want)
		}
	}
}

func TestALargeUploadDoesNotHoldUpSmallOnes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		handler, client := NewQueue(1, testBodyBytes).Handle(echo), stallAfter(3*pieceBytes)
		defer client.drop()
		large := upload(client)
		large.ContentLength = 5 * testBodyBytes
		go handler(client, large)
		synctest.Wait()
		start, reply := time.Now(), httptest.NewRecorder()
		if handler(reply, wholeUpload()); reply.Body.Len() != testBodyBytes || time.Since(start) > 0 {
			t.Errorf("%d bytes after %v", reply.Body.Len(), time.Since(start))
		}
	})
}

func TestAStreamThatStallsIsDroppedForTheNext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		handler, client := NewQueue(1, testBodyBytes).Stream(echo), stallAfter(3*pieceBytes)
		go handler(client, upload(client))
		time.Sleep(10 * stallTime)
		start, reply := time.Now(), httptest.NewRecorder()
		if handler(reply, wholeUpload()); reply.Body.Len() != testBodyBytes || time.Since(start) > retryEvery {
			t.Errorf("%d bytes after %v", reply.Body.Len(), time.Since(start))
		}
	})
}

func TestASlowTurnLeavesTheClientItsWholeTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		client := stallAfter(testBodyBytes)
		NewQueue(1, testBodyBytes).Handle(func(http.ResponseWriter, *http.Request) { time.Sleep(time.Hour) })(client, wholeUpload())
		if left := time.Until(client.deadline); left != requestTimeout {
			t.Errorf("it has %v to read the reply", left)
		}
	})
}
