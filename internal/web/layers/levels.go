package layers

import (
	"github.com/apscout/apscout/internal/report/coverage"
	"github.com/apscout/apscout/model"
)

// Each scale only ever gets lighter, or only darker, so that its levels stay apart for colour-blind readers.
// Blue is for what a client wants more of. The paper shows where there is no value.

// onSignalScale gives some levels the colours of the signal's.
func onSignalScale(levels ...Level) []Level {
	for i, l := range coverage.Scale() {
		levels[i].Colour = l.Colour
	}
	return levels
}

func signalLevels(*model.Site) (levels []Level) {
	for _, l := range coverage.Scale() {
		levels = append(levels, Level{Name: l.Name, Means: l.GoodFor, Colour: l.Colour, Limit: &l.MinDBm})
	}
	levels[len(levels)-1].Limit = nil
	return levels
}

// wayBackLevels are lower than the signal's by as much as the planner takes an AP to hear better than a phone.
func wayBackLevels(site *model.Site) []Level {
	const loudDBm = 100
	asking := model.Site{Client: model.Client{BothWays: true}}
	betterDB := loudDBm - asking.Client.SendsDBm() - asking.UnansweredDB(loudDBm)
	levels := signalLevels(site)
	for _, l := range levels[:len(levels)-1] {
		*l.Limit -= betterDB
	}
	levels[1].Means = "fast uploads"
	return levels
}

func secondLevels(site *model.Site) []Level {
	levels := signalLevels(site)
	for i, means := range []string{"a seamless handover", "a seamless handover", "calls survive a handover", "a handover may stutter", "little to roam to", "nothing to roam to"} {
		levels[i].Means = means
	}
	return levels
}

func rateLevels(*model.Site) []Level {
	return onSignalScale(
		Level{Name: "Fastest", Means: "large downloads", Limit: new(125.0)},
		Level{Name: "Fast", Means: "4K video", Limit: new(75.0)},
		Level{Name: "Good", Means: "calls and video", Limit: new(50.0)},
		Level{Name: "Fair", Means: "web and mail", Limit: new(20.0)},
		Level{Name: "Slow", Means: "holds up everyone on its AP", Limit: new(5.0)},
		Level{Name: "None", Means: "no link"},
	)
}

// A count's limit lies halfway to the next, and so its outline halfway between two samples.
func interferenceLevels(*model.Site) []Level {
	return []Level{
		{Name: "Clear", Means: "it has the channel to itself", Colour: "#d5efe6", Limit: new(0.5)},
		{Name: "Shared", Means: "half speed when both are busy", Colour: "#f9cd8b", Limit: new(1.5)},
		{Name: "Busy", Means: "a third of the speed when all are busy", Colour: "#ee9c5f", Limit: new(2.5)},
		{Name: "Crowded", Means: "a quarter of the speed or less when all are busy", Colour: "#d46a50", Limit: new(1e6)},
		{Name: "Unknown", Means: "no signal, or no channel is set", Colour: "#ffffff"},
	}
}

func uncertaintyLevels(*model.Site) []Level {
	return []Level{
		{Name: "Close", Means: "well backed by measurements", Colour: "#e9e5f6", Limit: new(4.5)},
		{Name: "Fair", Means: "good enough to plan with", Colour: "#cdc4e8", Limit: new(6.5)},
		{Name: "Rough", Means: "a survey point here would help", Colour: "#ad9fd6", Limit: new(8.5)},
		{Name: "A guess", Means: "measure here before you rely on it", Colour: "#8d7bc2", Limit: new(1e6)},
		{Name: "No signal", Means: "nothing is predicted", Colour: "#ffffff"},
	}
}
