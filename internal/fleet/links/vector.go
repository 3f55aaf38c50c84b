package links

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

const (
	// maxSeriesBytes bounds the text of one series, and of any other part of a reply.
	maxSeriesBytes = 32 << 10
	// maxVectorBytes bounds what is kept of one reply. The agents' own series reach [maxQueryBytes] first.
	maxVectorBytes = 7 << 20
	// These are what a sample and a target take, beside their text.
	sampleBytes, targetBytes = 32, 160
	maxWarnings              = 8
)

var (
	errNoVector      = errors.New("its reply is not that of Prometheus's query API")
	errTooManySeries = errors.New("its reply holds too many series: narrow it with a selector")
)

// The agent itself puts these labels on the series read here. Only the first are needed of each sample.
var (
	ownLabels = []string{"interface", "mac", "bssid", "phy", "mode", "alpha2", "frequency_mhz",
		NameLabel, "simulated", "role", "frequencies_mhz", "rule", "max_tx_power_dbm", "days_ago", "from_dbm", "symptom"}
	otherOwnLabels = []string{"__name__", "ssid", "driver"}
)

// A sample is one element of a query's result.
type sample struct {
	*target
	// own holds each of [ownLabels] that it has: a line end, a letter for its name, and its value. A map would take 400 bytes.
	own   string
	value float64
}

// A target is what many samples share. Its machine is told by whatever labels Prometheus added, so any relabelling serves.
type target struct{ metric, machine, instance string }

func labelPrefix(name string) string { return "\n" + string(rune('A'+slices.Index(ownLabels, name))) }

// label gives the value of one of [ownLabels], or "". It is a copy, which keeps no sample in memory.
func (s sample) label(name string) string {
	_, rest, _ := strings.Cut(s.own, labelPrefix(name))
	value, _, _ := strings.Cut(rest, "\n")
	return strings.Clone(value)
}

func (s sample) interfaceKey() interfaceKey { return interfaceKey{s.machine, s.label("interface")} }

// A vector is the reply to one query, read a series at a time.
type vector struct {
	samples []sample
	// warnings are the server's own doubts about its reply.
	warnings []string

	text               io.LimitedReader
	decoder            *json.Decoder
	status, resultType string
	targets            map[target]*target
	keptBytes          int
}

func readVector(body io.Reader) (samples []sample, warnings []string, err error) {
	v := &vector{text: io.LimitedReader{R: body}, targets: map[target]*target{}}
	v.decoder = json.NewDecoder(&v.text)
	err = v.collection('{', v.topField)
	switch {
	case errors.Is(err, errTooManySeries):
		return nil, nil, err
	case err != nil || v.status != "success" || v.resultType != "vector":
		return nil, nil, errNoVector
	}
	return v.samples, v.warnings, nil
}

// collection calls entry for each item of a list, or with each key of an object, to read its value. Null holds none.
func (v *vector) collection(opening json.Delim, entry func(key string) error) error {
	v.text.N = maxSeriesBytes
	token, err := v.decoder.Token()
	if err != nil || token == nil {
		return err
	} else if token != opening {
		return errNoVector
	}
	for v.decoder.More() {
		if opening == '{' {
			if token, err = v.decoder.Token(); err != nil {
				return err
			}
		}
		key, _ := token.(string)
		if err := entry(key); err != nil {
			return err
		}
		v.text.N = maxSeriesBytes
	}
	_, err = v.decoder.Token()
	return err
}

func (v *vector) topField(key string) error {
	switch key {
	case "status":
		return v.decoder.Decode(&v.status)
	case "data":
		return v.collection('{', v.dataField)
	case "warnings", "infos":
		return v.collection('[', func(string) error {
			var warning string
			err := v.decoder.Decode(&warning)
			if key == "warnings" && len(v.warnings) < maxWarnings {
				v.warnings = append(v.warnings, fmt.Sprintf("it warned %.200q", warning))
			}
			return err
		})
	case "isPartial": // from VictoriaMetrics
		var partial bool
		err := v.decoder.Decode(&partial)
		if partial && len(v.warnings) <= maxWarnings {
			v.warnings = append(v.warnings, "it said that its reply was partial")
		}
		return err
	}
	return v.decoder.Decode(new(json.RawMessage))
}

func (v *vector) dataField(key string) error {
	switch key {
	case "resultType":
		return v.decoder.Decode(&v.resultType)
	case "result":
		return v.collection('[', v.series)
	}
	return v.decoder.Decode(new(json.RawMessage))
}

func (v *vector) series(string) error {
	var series struct {
		Metric map[string]string
		Value  [2]json.RawMessage // a time, and a number in quotes
	}
	if err := v.decoder.Decode(&series); err != nil {
		return err
	}
	if value, err := strconv.ParseFloat(strings.Trim(string(series.Value[1]), `"`), 64); err == nil && !math.IsNaN(value) && !math.IsInf(value, 0) {
		v.keep(series.Metric, value)
	}
	if v.keptBytes > maxVectorBytes {
		return errTooManySeries
	}
	return nil
}

func (v *vector) keep(labels map[string]string, value float64) {
	var machine, own []byte
	for _, name := range slices.Sorted(maps.Keys(labels)) {
		if slices.Contains(ownLabels, name) {
			own = append(append(own, labelPrefix(name)...), strings.ReplaceAll(labels[name], "\n", " ")...)
		} else if !slices.Contains(otherOwnLabels, name) {
			machine = fmt.Appendf(machine, "%s=%q,", name, labels[name])
		}
	}
	key := target{labels["__name__"], string(machine), labels["instance"]}
	t := v.targets[key]
	if t == nil {
		t = new(key)
		v.targets[key] = t
		v.keptBytes += targetBytes + len(key.metric) + len(key.machine) + len(key.instance)
	}
	v.samples = append(v.samples, sample{t, string(own), value})
	v.keptBytes += max(sampleBytes+len(own), 2*sampleBytes) // The list is copied as it grows.
}
