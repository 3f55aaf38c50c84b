package web

import (
	"slices"
	"sync"
	"time"
)

// shelfLife outlasts a day's drawing, and then gives a router its memory back.
const shelfLife = 12 * time.Hour

// A shelf holds pictures in memory, so that one which is tried and dropped costs no flash.
type shelf struct {
	mu sync.Mutex
	// items has the oldest first.
	items []shelved
	sweep *time.Timer
}

type shelved struct {
	name string
	data []byte
}

// put makes room by dropping the oldest.
func (s *shelf) put(name string, data []byte, maxBytes int64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.items = append(slices.DeleteFunc(s.items, func(item shelved) bool { return item.name == name }), shelved{name, data})
	for i, item := range slices.Backward(s.items) {
		if maxBytes -= int64(len(item.data)); maxBytes < 0 {
			s.items = slices.Delete(s.items, 0, i+1)
			break
		}
	}
	if s.sweep != nil {
		s.sweep.Stop()
	}
	s.sweep = time.AfterFunc(shelfLife, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.items = nil
	})
}

func (s *shelf) get(name string) ([]byte, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if i := slices.IndexFunc(s.items, func(item shelved) bool { return item.name == name }); i >= 0 {
		return s.items[i].data, true
	}
	return nil, false
}
