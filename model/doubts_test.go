package model_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apscout/apscout/model"
)

func doubtsOf(t *testing.T, text string) string {
	t.Helper()
	site, err := model.ParseSite("site.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return strings.Join(site.Doubts(), "\n")
}

const (
	houseWalls = "walls: [{points: [[0, 0], [12, 0], [12, 8], [0, 8], [0, 0]]}]"
	house      = "floors: [{" + houseWalls + "}]\n"
	twoStoreys = "floors: [{name: down, " + houseWalls + "}, {name: up, " + houseWalls + ", openings: [{polygon: [[0, 0], [3, 0], [3, 3]]}]}]\n"
	field      = "zones: [{polygon: [[0, 0], [900, 0], [900, 600], [0, 600]]}]\n"
)

func TestSlipsInASiteAreDoubted(t *testing.T) {
	for text, want := range map[string]string{
		house + "aps: [{name: a, at: [4, 4], height_m: 270}]":                               `AP "a" is 270 m up`,
		"aps: [{name: a, at: [4, 4], height_m: 270}, {at: [9, 9], height_m: 250}]":          `AP "a" (like 1 more) is 270 m up`,
		house + "use: office\naps: [{name: a, at: [4, 4], height_m: 9}]":                    "is 9 m up",
		twoStoreys + "aps: [{name: a, floor: down, at: [6, 4], height_m: 8}]":               "is 8 m up",
		house + "candidates: [{polygon: [[1, 1], [5, 1], [5, 5]], height_m: 250}]":          `Candidate "candidate 1" is 250 m up`,
		house + "client: {height_m: 100}":                                                   "Clients are taken to be 100 m up",
		"floors: [{walls: [{points: [[0, 0], [1200, 0], [1200, 800], [0, 800], [0, 0]]}]}]": "drawn 1200 by 800 m",
		"zones: [{polygon: [[0, 0], [12000, 0], [12000, 8000], [0, 8000]]}]":                "drawn 12000 by 8000 m",
		"use: home\n" + field: "drawn 900 by 600 m",
		"zones: [{polygon: [[8.41, 49.01], [8.42, 49.01], [8.42, 49.02], [8.41, 49.02]]}]":       "smaller than a room",
		"cell_m: 50\nzones: [{polygon: [[0, 0], [12, 0], [12, 8], [0, 8]]}]":                     "cell_m is 50",
		house + "aps: [{name: a, at: [400, 300]}]":                                               "486 m from every wall",
		house + "stations: [{name: tv, at: [120, 3]}]":                                           `Station "tv" is at (120, 3)`,
		"floors: [{name: a}, {name: b, elevation_m: 1}]":                                         `"b" is 1 m above "a"`,
		"floors: [{name: a}, {name: b, elevation_m: 280}]":                                       `"b" is 280 m above "a"`,
		"floors: [{name: a, ceiling_m: 250}, {name: b}]":                                         "ceiling 250 m up",
		"aps: [{name: a, at: [0, 0], radios: [{tx_power_dbm: 50}]}]":                             `tx_power_dbm of AP "a"`,
		"hardware: [{name: h, cost: 1, radios: [{band: 2.4, tx_power_dbm: 63}]}]":                `tx_power_dbm of hardware "h"`,
		"hardware: [{name: dish, cost: 1, gain_dbi: 23}]":                                        "23 dBi in every direction",
		"hardware: [{cost: 1, pattern: {horizontal: [[0, 0], [90, 18], [180, 25], [270, 18]]}}]": "strongest behind",
		"hardware: [{cost: 1, pattern: {vertical: [[-90, 20], [0, 0], [90, 20]]}}]":              "strongest straight up",
	} {
		if got := doubtsOf(t, text); !strings.Contains(got, want) || strings.Contains(got, "\n") {
			t.Errorf("%s\nis doubted with %q, want one doubt with %q", text, got, want)
		}
	}
}

func TestUnusualButRealSitesAreNotDoubted(t *testing.T) {
	for _, text := range []string{
		"{}",
		house + "aps: [{at: [4, 4], height_m: 14, outdoor: true}, {at: [40, 4]}, {at: [-200, 0], height_m: 45, outdoor: true}]",
		house + "hardware: [{name: dish, cost: 1, gain_dbi: 23, beamwidth_deg: 10}]\naps: [{at: [3000, 0], hardware: dish, height_m: 90}]",
		house + "aps: [{at: [800, 0]}]\ncandidates: [{at: [4, 4], wired: false}]",
		twoStoreys + "aps: [{floor: down, at: [2, 1], height_m: 5.5}, {floor: down, at: [6, 4], height_m: 3}]",
		"use: warehouse\nfloors: [{walls: [{points: [[0, 0], [500, 0], [500, 300], [0, 300], [0, 0]]}]}]\naps: [{at: [9, 9], height_m: 22}]",
		"use: school\nfloors: [{ceiling_m: 9, " + houseWalls + "}]\naps: [{at: [4, 4], height_m: 8.5}]",
		"floors: [{walls: [{points: [[0, 0], [30, 0], [30, 20], [0, 20], [0, 0]]}, {points: [[900, 900], [930, 900], [930, 920]]}]}]",
		"floors: [{name: lobby}, {name: thirtieth, elevation_m: 110}, {name: split, elevation_m: 111.4}]",
		field,
		field + "propagation: {model: hata, frequency_mhz: 900}\naps: [{at: [9000, 0], height_m: 200, radios: [{tx_power_dbm: 43}]}]",
		"hardware: [{cost: 1, pattern: {horizontal: [[0, -5], [90, -2], [180, 0], [270, -3]], vertical: [[-90, 0], [0, -9], [90, -20]]}}]",
	} {
		if got := doubtsOf(t, text); got != "" {
			t.Errorf("%s\nis doubted: %s", text, got)
		}
	}
}

func TestTheProjectsOwnSitesAreNotDoubted(t *testing.T) {
	examples, _ := filepath.Glob("../examples/*.yaml")
	if len(examples) == 0 {
		t.Fatal("there are no examples")
	}
	for _, path := range examples {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if got := doubtsOf(t, string(text)); got != "" {
			t.Errorf("%s is doubted: %s", path, got)
		}
	}
}

func TestTrafficOutsideTheBuildingIsDoubted(t *testing.T) {
	site, _ := model.ParseSite("site.yaml", []byte(house))
	for metresPerUnit, want := range map[float64]int{1: 0, 0.3048: 1} {
		site.Floors[0].Traffic = nil
		for _, x := range []float64{2, 7, 11} {
			site.Floors[0].Traffic = append(site.Floors[0].Traffic, model.Traffic{At: model.Point{X: x / metresPerUnit, Y: 3 / metresPerUnit}, Mbps: 1})
		}
		if got := site.Doubts(); len(got) != want {
			t.Errorf("in units of %g m: %q", metresPerUnit, got)
		}
	}
}

func TestANoBreakSpaceIsPointedOut(t *testing.T) {
	if _, err := model.ParseSite("site.yaml", []byte("name: a\nband:\u00a05\n")); err == nil || !strings.Contains(err.Error(), "line 2 has a no-break space") {
		t.Errorf("got %v", err)
	}
}
