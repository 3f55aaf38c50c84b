package server

import (
	"context"
	"slices"
	"sync"
	"time"
)

const (
	// stallTime is how long a client may take over one piece, while another needs the room that it holds.
	stallTime = time.Second
	// retryEvery is how often a transfer that has no room looks again.
	retryEvery = 20 * time.Millisecond
)

// A buffer shares a number of bytes among the bodies in transfer. When it is
// full, it makes room by dropping the clients that have stalled.
type buffer struct {
	capacity int64

	mu      sync.Mutex
	holders []*transfer
}

// A transfer is one body on its way from or to a client.
type transfer struct {
	buffer *buffer
	// setDeadline is how a read or write that is blocked is made to fail.
	setDeadline func(time.Time) error

	// These belong to the buffer's lock.
	bytes        int64
	blockedSince time.Time // zero unless it is waiting on the client
}

func (b *buffer) newTransfer(setDeadline func(time.Time) error) *transfer {
	return &transfer{buffer: b, setDeadline: setDeadline}
}

// reserve waits for room. One body that is larger than the whole buffer may be held beside it.
func (t *transfer) reserve(ctx context.Context, bytes int64) error {
	for bytes > pieceBytes && !t.tryReserve(bytes) {
		select {
		case <-time.After(retryEvery):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

func (t *transfer) tryReserve(bytes int64) bool {
	b := t.buffer
	b.mu.Lock()
	defer b.mu.Unlock()
	oversize, free := bytes > b.capacity, b.capacity
	rivals := slices.DeleteFunc(slices.Clone(b.holders), func(holder *transfer) bool { return holder.bytes > b.capacity != oversize })
	for _, holder := range rivals {
		free -= holder.bytes
	}
	if bytes <= free || len(rivals) == 0 {
		t.bytes, b.holders = bytes, append(b.holders, t)
		return true
	}
	for _, holder := range rivals {
		if !holder.blockedSince.IsZero() && time.Since(holder.blockedSince) > stallTime {
			_ = holder.setDeadline(time.Now()) // It fails only if the connection is closed already.
		}
	}
	return false
}

// restartClock gives the client its whole time, since it is not to blame for the wait before.
func (t *transfer) restartClock() { _ = t.setDeadline(time.Now().Add(requestTimeout)) }

// await runs a read or a write, during which the transfer may be dropped.
func (t *transfer) await(move func() error) error {
	t.setBlockedSince(time.Now())
	defer t.setBlockedSince(time.Time{})
	return move()
}

func (t *transfer) setBlockedSince(when time.Time) {
	t.buffer.mu.Lock()
	defer t.buffer.mu.Unlock()
	t.blockedSince = when
}

func (t *transfer) release() {
	b := t.buffer
	b.mu.Lock()
	defer b.mu.Unlock()
	b.holders = slices.DeleteFunc(b.holders, func(holder *transfer) bool { return holder == t })
}
