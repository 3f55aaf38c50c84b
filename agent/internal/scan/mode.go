package scan

import (
	"fmt"
	"strings"
)

// A Mode says when a radio may scan.
type Mode string

// The modes, from the most careful to the least.
const (
	Off        Mode = "off"         // never
	OwnChannel Mode = "own-channel" // only where it already is
	Idle       Mode = "idle"        // other channels too, while it has no active client
	Always     Mode = "always"      // other channels too, clients or not
)

// ParseMode reads a mode's name in any letter case.
func ParseMode(text string) (Mode, error) {
	mode := Mode(strings.NewReplacer("_", "-", " ", "-").Replace(strings.ToLower(strings.TrimSpace(text))))
	switch mode {
	case Off, OwnChannel, Idle, Always:
		return mode, nil
	}
	return "", fmt.Errorf("%q is not a scan mode: use off, own-channel, idle or always", text)
}
