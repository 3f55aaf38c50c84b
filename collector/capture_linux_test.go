package collector

import (
	"context"
	"flag"
	"fmt"
	"testing"

	"github.com/mdlayher/genetlink"
	"github.com/mdlayher/netlink"
)

var capture = flag.Bool("capture", false, "print this machine's nl80211 replies in the form of testdata/lab.netlink")

// TestCapture is run in the radio lab by "make capture-netlink".
func TestCapture(t *testing.T) {
	if !*capture {
		t.Skip("needs -capture and radios")
	}
	dial := func() (*conn, error) {
		c, err := dialKernel()
		if err == nil {
			c.socket = printingSocket{c.socket}
		}
		return c, err
	}
	source := newNL80211(Options{}, dial, &radioCache{list: listRadios, driver: driverName})
	if _, err := source.Read(context.Background()); err != nil {
		t.Fatal(err)
	}
}

type printingSocket struct{ socket }

func (p printingSocket) Execute(request genetlink.Message, family uint16, flags netlink.HeaderFlags) ([]genetlink.Message, error) {
	replies, err := p.socket.Execute(request, family, flags)
	asked := questionOf(request)
	for _, reply := range replies {
		fmt.Printf("reply %d %d %x\n", asked.command, asked.index, reply.Data)
	}
	return replies, err
}
