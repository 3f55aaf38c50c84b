package main

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/checkup"
	"github.com/apscout/apscout/internal/fleet/evidence"
	"github.com/apscout/apscout/internal/fleet/join"
	"github.com/apscout/apscout/internal/fleet/links"
	"github.com/apscout/apscout/internal/pipeline"
	"github.com/apscout/apscout/model"
)

// sources are the flags that say where measurements come from.
type sources struct {
	surveys                        []string
	remote                         links.Remote
	tokenFile, prometheusTokenFile string
	peersFile                      string
	// mayJoin is set where peersFile may yet be empty, since the command can add to it.
	mayJoin bool
	// unanswered is set once servers were asked and none answered.
	unanswered bool
}

func (s *sources) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&s.surveys, "survey", nil, "read measurements from a survey `CSV`, or a heat-map tool's JSON; may be repeated")
	s.addRemoteFlags(cmd)
}

func (s *sources) addRemoteFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&s.remote.Peers, "agent", nil, "read links from the agent at this `URL`; may be repeated")
	flags.StringVar(&s.peersFile, "peers-file", "", "also read links from the agents that were joined into this `FILE`")
	flags.DurationVar(&s.remote.Timeout, "agent-timeout", links.DefaultTimeout, "wait for an agent for at most this `TIME`")
	flags.StringVar(&s.tokenFile, "token-file", "", "a `FILE` that holds the agents' token (or set APSCOUT_TOKEN)")
	flags.StringVar(&s.remote.Prometheus.URL, "prometheus", "", "read links from the Prometheus at this `URL`")
	flags.StringVar(&s.remote.Prometheus.Selector, "prometheus-selector", "", "use only series with these `LABELS`, such as site=\"depot\"")
	flags.StringVar(&s.remote.Prometheus.Tenant, "prometheus-tenant", "", "ask Mimir or Cortex as this `TENANT`")
	flags.StringVar(&s.prometheusTokenFile, "prometheus-token-file", "", "a `FILE` that holds a bearer token for Prometheus (or set APSCOUT_PROMETHEUS_TOKEN)")
	flags.StringVar(&s.remote.CAFile, "ca-file", "", "also trust the certificates in this PEM `FILE`")
}

// given reports whether the user named any source.
func (s *sources) given() bool { return len(s.surveys) > 0 || s.peersFile != "" || s.remote.Any() }

// asked is the remote of the flags with the agents joined so far. [sources.checkRemote] reports a file that does not read.
func (s *sources) asked() links.Remote {
	remote, _ := join.File(s.peersFile).Extend(s.remote)
	return remote
}

// gather reads every source. One that does not answer is named in the evidence's notes.
func (s *sources) gather(cmd *cobra.Command, site *model.Site) (pipeline.Evidence, error) {
	if err := s.checkRemote(); err != nil {
		return pipeline.Evidence{}, err
	}
	// Files come first, so that a bad one is reported before any waiting.
	var surveyed pipeline.Evidence
	for _, path := range s.surveys {
		if err := evidence.AddSurvey(&surveyed, path, site); err != nil {
			return surveyed, err
		}
	}
	remote := s.asked()
	if !remote.Any() {
		return surveyed, nil
	}
	sets, failures, err := remote.Gather(cmd.Context(), site)
	s.unanswered = len(sets) == 0 && len(failures) > 0
	measured := evidence.FromLinks(site, sets)
	measured.Checkup = checkup.Judge(sets, site, links.Notes(failures))
	measured.Measurements = append(measured.Measurements, surveyed.Measurements...)
	measured.Simulated = measured.Simulated || surveyed.Simulated
	measured.Notes = slices.Concat(links.Notes(failures), measured.Notes, surveyed.Notes)
	measured.Checks = append(measured.Checks, surveyed.Checks...)
	return measured, err
}

// whyNothing explains sources that gave no measurement.
func (s *sources) whyNothing(site *model.Site) string {
	if s.unanswered {
		return "no source answered"
	}
	if s.asked().Any() && len(site.APs) == 1 && len(site.Stations) == 0 {
		return "a single AP has no link to another to measure. A walk survey would do instead"
	}
	if s.asked().Any() {
		return "no link between two of the site's devices was reported. " +
			"Check that the site file lists a BSSID of each AP, and leave the agents to run overnight"
	}
	return "there are no rows in " + strings.Join(s.surveys, ", ")
}

// errNothing is [sources.whyNothing] as an error. Servers that do not answer are no fault in the input.
func (s *sources) errNothing(site *model.Site) error {
	if s.unanswered {
		return fmt.Errorf("calibrate: %s", s.whyNothing(site))
	}
	return &model.InputError{Cause: fmt.Sprintf("%v: %s", calibrate.ErrNoLinks, s.whyNothing(site))}
}

// checkRemote also reads the tokens, which no flag takes: every user can see a command line.
func (s *sources) checkRemote() (err error) {
	if joined, err := join.File(s.peersFile).Load(); err != nil {
		return err
	} else if s.peersFile != "" && len(joined) == 0 && !s.mayJoin {
		return &model.InputError{File: s.peersFile, Cause: "no agent has been joined into it: see 'apscout join --help'"}
	}
	for _, peer := range s.remote.Peers {
		if _, err := links.ParsePeer(peer); err != nil {
			return &model.InputError{File: "--agent", Cause: err.Error()}
		}
	}
	if _, err := links.ParseURL(s.remote.Prometheus.URL); err != nil && s.remote.Prometheus.URL != "" {
		return &model.InputError{File: "--prometheus", Cause: err.Error()}
	}
	if err := links.CheckSelector(s.remote.Prometheus.Selector); err != nil {
		return &model.InputError{File: "--prometheus-selector", Cause: err.Error()}
	}
	if s.remote.Timeout <= 0 {
		return &model.InputError{File: "--agent-timeout", Cause: "want a time above zero"}
	}
	if s.remote.PeerToken, err = tokenFrom(s.tokenFile, cmp.Or(os.Getenv("APSCOUT_PEER_TOKEN"), os.Getenv("APSCOUT_TOKEN"))); err != nil {
		return err
	}
	s.remote.Prometheus.Token, err = tokenFrom(s.prometheusTokenFile, os.Getenv("APSCOUT_PROMETHEUS_TOKEN"))
	return err
}

func tokenFrom(file, fallback string) (string, error) {
	if file == "" {
		return fallback, nil
	}
	return links.ReadToken(file)
}
