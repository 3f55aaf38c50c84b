package web

import (
	"net/http"
	"slices"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/formats/sitefile"
	"github.com/apscout/apscout/internal/formats/survey"
	"github.com/apscout/apscout/internal/formats/textfile"
	"github.com/apscout/apscout/internal/web/walk"
	"github.com/apscout/apscout/model"
)

// maxShownPoints bounds what a phone is sent; the newest are.
const maxShownPoints = 3000

type walkBody struct {
	Revision string       `json:"revision"`
	Rows     int          `json:"rows"`
	Points   []walk.Point `json:"points"`
	Next     []walk.Spot  `json:"next"`
	// Added counts the rows that the request added, which are the last.
	Added int `json:"added"`
	// Problem says why nothing was added, or why the walk cannot be read.
	Problem string `json:"problem,omitempty"`
	// Unreported says why a measured point has only the AP that the phone is on.
	Unreported string `json:"unreported,omitempty"`
	// Checks and Notes are the doubts about a file just loaded, and what was assumed or ignored in it.
	Checks []string `json:"checks,omitempty"`
	Notes  []string `json:"notes,omitempty"`
}

// onWalk runs a change on the saved site's walk, and describes the walk afterwards.
func (a *app) onWalk(change func(*model.Site, *walk.Log) error) (walkBody, error) {
	a.files.Lock()
	defer a.files.Unlock()
	file, err := sitefile.Read(a.Settings().SitePath)
	if err != nil {
		return walkBody{}, err
	}
	site, err := file.Site()
	if err != nil {
		return walkBody{}, err
	}
	if a.places == nil || a.placesRevision != file.Revision {
		a.places, a.placesRevision = walk.PlacesIn(site), file.Revision
	}
	log, err := walk.Open(a.Settings().WalkPath, site)
	if err != nil {
		return walkBody{}, err
	}
	before := len(log.Rows)
	if err := change(site, log); err != nil {
		return walkBody{}, err
	}
	var advice []calibrate.Advice
	if d, _ := a.latest.from(a.Planner); d != nil {
		advice = d.Advice
	}
	points := log.Points()
	return walkBody{
		Revision: log.Revision(), Rows: len(log.Rows), Added: max(len(log.Rows)-before, 0),
		Points: points[max(len(points)-maxShownPoints, 0):], Next: log.Next(advice, a.places),
	}, nil
}

// walkWith describes the walk unchanged, with the reason why.
func (a *app) walkWith(problem string) walkBody {
	body, err := a.onWalk(func(*model.Site, *walk.Log) error { return nil })
	body.Problem = problem
	if err != nil {
		return walkBody{Points: []walk.Point{}, Next: []walk.Spot{}, Problem: err.Error()}
	}
	return body
}

func (a *app) readWalk(*http.Request) (any, error) { return a.walkWith(""), nil }

type pointRequest struct {
	// Kind is "measured" for a level that an AP is to read now, "typed" or "silent".
	Kind  string       `json:"kind"`
	Floor string       `json:"floor"`
	At    *model.Point `json:"at"`
	// Device tells one phone from another, so that each gets its own offset. It is random.
	Device string `json:"device"`

	AP      string   `json:"ap"`
	Band    string   `json:"band"`
	RSSIdBm *float64 `json:"rssi_dbm"`
}

const (
	maxDeviceBytes = 24
	maxCoordinateM = 1e7
)

func (a *app) addPoint(r *http.Request) (any, error) {
	var p pointRequest
	if err := decode(r, &p); err != nil {
		return nil, err
	}
	if p.At == nil || max(p.At.X, p.At.Y, -p.At.X, -p.At.Y) > maxCoordinateM || len(p.Device) > maxDeviceBytes || unsafeInName.MatchString(p.Device) {
		return nil, refuse("a point needs a place on the map, and a plain name for its device")
	}
	rowsAt, unreported := p.typed, ""
	switch p.Kind {
	case "typed":
	case "silent":
		rowsAt = silent
	case "measured":
		m, problem := a.measure(r, p)
		if problem != "" {
			return inTurn(a, r, func() (walkBody, error) { return a.walkWith(problem), nil })
		}
		rowsAt, unreported = m.rows, m.unreported
	default:
		return nil, refuse("%.20q is no kind of point", p.Kind)
	}
	add := func(site *model.Site, log *walk.Log) error {
		floor, ok := site.FloorIndex(p.Floor)
		if !ok {
			return refuse("the saved site has no floor %.40q", p.Floor)
		}
		rows, err := rowsAt(site, site.ClientAt(floor, *p.At))
		for i := range rows {
			rows[i].Device = p.Device + rows[i].Device
		}
		// A phone that lost its link before the reply came sends the mark again.
		if err == nil && p.Kind == "silent" {
			rows, err = log.Unseen(rows)
		}
		if err != nil {
			return err
		}
		return log.Add(rows, a.Limits.SurveyBytes)
	}
	body, err := inTurn(a, r, func() (walkBody, error) { return a.onWalk(add) })
	body.Unreported = unreported
	return body, err
}

func silent(site *model.Site, at model.Position) ([]calibrate.Measurement, error) {
	if len(site.APs) == 0 {
		return nil, refuse("put your access points on the map first")
	}
	return walk.Silence(site, at), nil
}

func (p pointRequest) typed(site *model.Site, at model.Position) ([]calibrate.Measurement, error) {
	band, err := model.ParseBand(p.Band)
	switch {
	case err != nil:
		return nil, refuse("%v", err)
	case !slices.ContainsFunc(site.APs, func(ap model.AP) bool { return ap.Name == p.AP }):
		return nil, refuse("the saved site has no access point %.40q", p.AP)
	case p.RSSIdBm == nil || *p.RSSIdBm < -110 || *p.RSSIdBm > -10:
		return nil, refuse("give a level from -110 to -10 dBm, such as -62")
	}
	return []calibrate.Measurement{{AP: p.AP, At: &at, Band: &band, RSSIdBm: p.RSSIdBm}}, nil
}

func (a *app) removePoints(r *http.Request) (any, error) {
	var request struct {
		Revision    string
		First, Rows int
	}
	if err := decode(r, &request); err != nil {
		return nil, err
	}
	return a.onWalk(func(_ *model.Site, log *walk.Log) error {
		if log.Revision() != request.Revision {
			return errWalkChanged
		}
		return log.Remove(request.First, request.Rows)
	})
}

func (a *app) loadSurvey(_ *http.Request, name string, data []byte) (any, error) {
	var surveyed survey.Survey
	body, err := a.onWalk(func(site *model.Site, log *walk.Log) error {
		text, err := textfile.Decode(name, data)
		if err != nil {
			return err
		}
		const shortestRowBytes = 24 // as the walk writes one
		read, err := survey.ReadUpTo(name, text, site, int(a.Limits.SurveyBytes/shortestRowBytes))
		if err != nil {
			return err
		}
		surveyed = *read
		// The walk's file cannot say why a row is unusable, so it takes none.
		rows, err := log.Unseen(read.ByPlace())
		if err != nil {
			return err
		}
		return log.Add(rows, a.Limits.SurveyBytes)
	})
	body.Checks, body.Notes = surveyed.Checks, surveyed.Notes
	return body, err
}

func (a *app) serveWalk(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	w.Header().Set("Content-Disposition", `attachment; filename="survey.csv"`)
	http.ServeFile(w, r, a.Settings().WalkPath)
}
