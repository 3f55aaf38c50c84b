package main

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/apscout/apscout/internal/checkup"
	"github.com/apscout/apscout/internal/fleet/join"
	"github.com/apscout/apscout/internal/fleet/links"
	"github.com/apscout/apscout/internal/fleet/server"
	"github.com/apscout/apscout/internal/pipeline"
	"github.com/apscout/apscout/internal/web"
	"github.com/apscout/apscout/internal/web/walk"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

type serveFlags struct {
	sources   sources
	listen    string
	timeLimit time.Duration
}

func newServeCommand() *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:   "serve SITE",
		Short: "Draw a site, survey it and plan it in a browser",
		Long: `Serve the web page on a machine with no radios. SITE need not exist: the page
makes it from a picture of the floor. Survey points are kept beside it, and so
are the keys to the agents that the Status page adds.`,
		Example: `  apscout serve office.yaml
  apscout serve office.yaml --agent 192.168.1.1 --token-file token`,
		Args: exactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.sources.addFlags(cmd)
	cmd.Flags().StringVar(&f.listen, "listen", "127.0.0.1:9842", "listen on this `ADDR`; the page lets a phone in when you ask it to")
	cmd.Flags().DurationVar(&f.timeLimit, "time-limit", time.Minute, "finish each plan within this long, with the best found")
	return cmd
}

func (f *serveFlags) check(sitePath string) error {
	if _, _, err := net.SplitHostPort(f.listen); err != nil {
		return &model.InputError{File: "--listen", Cause: "want an address and a port, such as 127.0.0.1:9842"}
	}
	if f.timeLimit <= 0 {
		return &model.InputError{File: "--time-limit", Cause: "want a time above zero"}
	}
	if _, err := web.ReadSite(sitePath); err != nil {
		return err
	}
	return f.sources.checkRemote()
}

func (f *serveFlags) run(cmd *cobra.Command, sitePath string) error {
	stem := strings.TrimSuffix(sitePath, filepath.Ext(sitePath))
	f.sources.peersFile, f.sources.mayJoin = cmp.Or(f.sources.peersFile, stem+".peers.json"), true
	if err := f.check(sitePath); err != nil {
		return err
	}
	listener, err := net.Listen("tcp", f.listen)
	if errors.Is(err, syscall.EADDRINUSE) {
		return fmt.Errorf("%w: choose another port with --listen", err)
	} else if err != nil {
		return err
	}
	defer listener.Close()

	address := *listener.Addr().(*net.TCPAddr)
	settings := web.Settings{
		SitePath: sitePath, WalkPath: stem + ".walk.csv", PeersFile: join.File(f.sources.peersFile),
		Listen: listener.Addr().String(), Access: server.Access{Token: rand.Text()}, BrowseFrom: address.AddrPort().Addr().Unmap(),
	}
	current := func() web.Settings {
		now := settings
		now.Remote = f.sources.asked()
		return now
	}
	planner := web.NewLocalPlanner(f.timeLimit, func() (pipeline.Request, error) { return f.request(cmd, settings) })
	go planner.Run(cmd.Context())
	router := server.NewRouter(func() server.Access { return settings.Access })
	planner.Mount(router)
	var agents links.Cache
	router.Handle("GET "+checkup.Path, func(w http.ResponseWriter, r *http.Request) {
		site, _ := pipeline.LoadSite(sitePath) // It only lends its names.
		sets, notes := agents.Gather(r.Context(), f.sources.asked(), 20*time.Second)
		server.Reply(w, http.StatusOK, checkup.Judge(sets, site, notes))
	})
	config := web.Config{Settings: current, Limits: web.LaptopLimits, Planner: planner}
	if address.IP.IsLoopback() {
		config.Phones = web.NewPhoneListener(cmd.Context(), func(sentence string) { fmt.Fprintln(cmd.ErrOrStderr(), sentence) })
	} else {
		fmt.Fprintf(cmd.ErrOrStderr(), "Other machines sign in with the page's QR code, or with any name and the password %s\n", settings.Access.Token)
	}
	web.Mount(router, config)

	if address.IP.IsUnspecified() {
		address.IP = net.IPv4(127, 0, 0, 1)
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Open http://%s/ in a browser. Ctrl-C stops it.\n", &address)
	return server.Serve(cmd.Context(), listener, router, nil, slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil)))
}

func (f *serveFlags) request(cmd *cobra.Command, settings web.Settings) (pipeline.Request, error) {
	site, err := pipeline.LoadSite(settings.SitePath)
	if err != nil {
		return pipeline.Request{}, err
	}
	walked, err := walk.Open(settings.WalkPath, site)
	if err != nil {
		return pipeline.Request{}, err
	}
	evidence, err := f.sources.gather(cmd, site)
	evidence.Measurements = append(evidence.Measurements, walked.Rows...)
	return pipeline.Request{Site: site, Evidence: evidence, Options: solver.Options{Seed: 1, Chance: solver.DefaultChance}}, err
}
