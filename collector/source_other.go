//go:build !linux

package collector

import "context"

func newSource(Options) Source { return absent{} }

// absent is the source of a system without nl80211.
type absent struct{}

func (absent) Read(context.Context) (Reading, error)   { return Reading{}, ErrNoWiFi }
func (absent) Scan(context.Context, string, int) error { return ErrNoWiFi }
func (absent) Close() error                            { return nil }
