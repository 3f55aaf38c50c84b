package server

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"net/http"
	"slices"
	"strconv"
)

// pieceBytes is how much of a body is read or written at a time. A body of one piece needs no room in a buffer.
const pieceBytes = 16 << 10

// A Queue bounds the memory of the routes that share it, however many requests
// arrive at once. A request takes its turn only when its body has come, and gives
// it up before the reply is sent, so no turn ever waits on a client.
type Queue struct {
	turns            chan struct{}
	uploads, replies buffer
}

// NewQueue returns a queue that runs so many handlers at once. The bodies that wait
// for a turn may take bufferBytes, and so may the replies that are being sent.
func NewQueue(atOnce int, bufferBytes int64) *Queue {
	return &Queue{turns: make(chan struct{}, atOnce), uploads: buffer{capacity: bufferBytes}, replies: buffer{capacity: bufferBytes}}
}

// Do runs a job in its turn, unless the context ends first.
func (q *Queue) Do(ctx context.Context, job func() error) error {
	select {
	case q.turns <- struct{}{}:
		defer func() { <-q.turns }()
		return job()
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Handle makes a handler wait its turn.
func (q *Queue) Handle(handler http.HandlerFunc) http.HandlerFunc { return q.serve(handler, receive) }

// Stream is [Queue.Handle] for a handler that passes its body on as it arrives. Its turn
// does wait on the client, but one that stalls is dropped as soon as another request waits.
func (q *Queue) Stream(handler http.HandlerFunc) http.HandlerFunc { return q.serve(handler, stream) }

func (q *Queue) serve(handler http.HandlerFunc, bodyOf func(*http.Request, *transfer) (io.ReadCloser, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		control := http.NewResponseController(w)
		upload, download := q.uploads.newTransfer(control.SetReadDeadline), q.replies.newTransfer(control.SetWriteDeadline)
		defer upload.release()
		defer download.release()

		reply := heldReply{header: w.Header(), status: http.StatusOK}
		body, err := bodyOf(r, upload)
		if err == nil {
			err = q.Do(r.Context(), func() error {
				received := *r
				received.Body = body
				handler(&reply, &received)
				upload.release()
				return download.reserve(r.Context(), int64(reply.body.Len()))
			})
		}
		download.restartClock()
		if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
			Fail(w, http.StatusRequestEntityTooLarge, tooLargeCause)
		} else if err != nil {
			Fail(w, http.StatusRequestTimeout, "the request took too long: try again")
		} else {
			reply.send(w, download)
		}
	}
}

// Body gives a request's body. In a [Queue] that costs no copy.
func Body(r *http.Request) ([]byte, error) {
	if body, ok := r.Body.(receivedBody); ok {
		return body.data, nil
	}
	return io.ReadAll(r.Body)
}

type receivedBody struct {
	io.Reader
	data []byte
}

func (receivedBody) Close() error { return nil }

// receive reads a body. Room is reserved only after the first piece, so a request that sends nothing holds nothing.
func receive(r *http.Request, upload *transfer) (io.ReadCloser, error) {
	first, err := io.ReadAll(io.LimitReader(r.Body, pieceBytes+1))
	if err != nil || len(first) <= pieceBytes {
		return receivedBody{bytes.NewReader(first), first}, err
	}
	size := r.ContentLength
	if size < 0 {
		size = math.MaxInt64
	}
	if err := upload.reserve(r.Context(), size); err != nil {
		return nil, err
	}
	upload.restartUnlessAllCame(r, first)
	body := bytes.NewBuffer(append(make([]byte, 0, max(r.ContentLength, 0)+bytes.MinRead), first...))
	for err == nil {
		err = upload.await(func() error {
			_, err := io.CopyN(body, r.Body, pieceBytes)
			return err
		})
	}
	if !errors.Is(err, io.EOF) {
		return nil, err
	}
	return receivedBody{body, body.Bytes()}, nil
}

// stream waits to be the only upload, once its first piece has come.
func stream(r *http.Request, upload *transfer) (io.ReadCloser, error) {
	first, err := io.ReadAll(io.LimitReader(r.Body, pieceBytes))
	if err == nil {
		err = upload.reserve(r.Context(), math.MaxInt64)
	}
	upload.restartUnlessAllCame(r, first)
	return io.NopCloser(io.MultiReader(bytes.NewReader(first), arriving{r.Body, upload})), err
}

// restartUnlessAllCame sets no deadline after a body's end, where net/http would take its passing for a client that has gone.
func (t *transfer) restartUnlessAllCame(r *http.Request, first []byte) {
	if len(first) >= pieceBytes && int64(len(first)) != r.ContentLength {
		t.restartClock()
	}
}

// An arriving body is read a piece at a time, so that a trickle counts as a stall.
type arriving struct {
	body   io.Reader
	upload *transfer
}

func (a arriving) Read(into []byte) (n int, err error) {
	into = into[:min(len(into), pieceBytes)]
	err = a.upload.await(func() (err error) {
		for more := 0; n < len(into) && err == nil; n += more {
			more, err = a.body.Read(into[n:])
		}
		return err
	})
	return n, err
}

// A heldReply is an [http.ResponseWriter] that sends nothing yet.
type heldReply struct {
	header http.Header
	status int
	body   bytes.Buffer
}

func (h *heldReply) Header() http.Header            { return h.header }
func (h *heldReply) WriteHeader(status int)         { h.status = status }
func (h *heldReply) Write(data []byte) (int, error) { return h.body.Write(data) }

func (h *heldReply) send(w http.ResponseWriter, download *transfer) {
	if h.body.Len() > 0 {
		h.header.Set("Content-Length", strconv.Itoa(h.body.Len()))
	}
	w.WriteHeader(h.status)
	for piece := range slices.Chunk(h.body.Bytes(), pieceBytes) {
		write := func() error {
			_, err := w.Write(piece)
			return err
		}
		if download.await(write) != nil {
			return
		}
	}
}
