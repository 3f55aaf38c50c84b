package model

import (
	"encoding/hex"
	"fmt"
	"net"
	"strings"
)

// ParseMAC reads a hardware address in any usual spelling and returns it in
// lower case with colons, the form that the rest of apscout compares.
func ParseMAC(text string) (string, error) {
	groups := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(":-. \t", r) })
	if len(groups) == 6 {
		for i, group := range groups {
			if len(group) == 1 { // BSD tools drop leading zeros.
				groups[i] = "0" + group
			}
		}
	}
	raw, err := hex.DecodeString(strings.Join(groups, ""))
	if err != nil || len(raw) != 6 {
		return "", fmt.Errorf("%q is not a MAC address such as 02:00:00:00:01:00", text)
	}
	return net.HardwareAddr(raw).String(), nil
}
