package agent_test

import (
	"context"
	"fmt"
	"io"
	"log"
	"log/slog"
	"net"
	"net/http"
	"os"

	"github.com/apscout/apscout/agent"
)

// Run an agent inside another program, and ask it whether it is alive.
func ExampleRun() {
	dir, err := os.MkdirTemp("", "apscout")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	ctx, stop := context.WithCancel(context.Background())
	ask := func(address net.Addr) {
		defer stop()
		if reply, err := http.Get("http://" + address.String() + "/healthz"); err == nil {
			defer reply.Body.Close()
			_, _ = io.Copy(os.Stdout, reply.Body)
		}
	}
	err = agent.Run(ctx, agent.Config{
		Listen: "127.0.0.1:0", DataDir: dir, Scan: "off",
		Hooks: agent.Hooks{Ready: func(address net.Addr) { go ask(address) }, Log: slog.New(slog.DiscardHandler)},
	})
	fmt.Println(err)
	// Output:
	// ok
	// <nil>
}
