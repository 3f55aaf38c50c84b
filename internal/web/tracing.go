package web

import (
	"crypto/sha256"
	"math"
	"net/http"

	"github.com/apscout/apscout/internal/formats/walltrace"
	"github.com/apscout/apscout/internal/geometry/plane"
	"github.com/apscout/apscout/model"
)

// A scaledPicture is a floor's "image", as a site file has it.
type scaledPicture struct {
	File           string      `json:"file"`
	MetresPerPixel float64     `json:"metres_per_pixel"`
	Origin         model.Point `json:"origin"`
}

// A tracing is what was last found in a picture. The editor asks about it again with each change to the walls.
type tracing struct {
	digest         [sha256.Size]byte
	metresPerPixel float64
	plan           *walltrace.Plan
}

// trace must run in the heavy queue, which also guards a.traced.
func (a *app) trace(r *http.Request, p scaledPicture) (*walltrace.Plan, error) {
	data, err := a.picture(p.File)
	if err != nil {
		return nil, err
	}
	digest := sha256.Sum256(data)
	if a.traced.digest == digest && a.traced.metresPerPixel == p.MetresPerPixel {
		return a.traced.plan, nil
	}
	job := fileJob{Kind: findingWalls, MetresPerPixel: p.MetresPerPixel}
	plan, err := doJob[*walltrace.Plan](r.Context(), a, job, data, walltrace.MemoryBytes(data))
	if err == nil {
		a.traced = tracing{digest, p.MetresPerPixel, plan}
	}
	return plan, err
}

func (a *app) suggestWalls(r *http.Request) (any, error) {
	var request scaledPicture
	if err := decode(r, &request); err != nil {
		return nil, err
	}
	plan, err := a.trace(r, request)
	if err != nil {
		return nil, err
	}
	return plan.Walls, nil
}

type roomsLeftOut struct {
	// Box is two opposite corners.
	Box    [2]model.Point `json:"box"`
	AreaM2 float64        `json:"area_m2"`
}

type pictureReview struct {
	LeftOut    []roomsLeftOut        `json:"left_out"`
	ScaleDoubt *walltrace.ScaleDoubt `json:"scale_doubt"`
}

// reviewPicture sets a picture beside the areas that will be planned, and beside its own scale.
func (a *app) reviewPicture(r *http.Request) (any, error) {
	const maxCorners = 20_000
	var request struct {
		scaledPicture
		Polygons []model.Polygon `json:"polygons"`
	}
	if err := decode(r, &request); err != nil {
		return nil, err
	}
	origin, corners := plane.Point(request.Origin), 0
	areas := make([]plane.Polygon, len(request.Polygons))
	for i, polygon := range request.Polygons {
		if corners += len(polygon); len(polygon) < 3 || corners > maxCorners {
			return nil, refuse("each area needs three corners, and all together may have %d", maxCorners)
		}
		for _, p := range polygon {
			areas[i] = append(areas[i], plane.Point(p).Sub(origin))
		}
	}
	plan, err := a.trace(r, request.scaledPicture)
	if err != nil {
		return nil, err
	}
	review := pictureReview{LeftOut: []roomsLeftOut{}, ScaleDoubt: plan.Doubt}
	for _, rooms := range plan.RoomsOutside(areas) {
		onFloor := func(p plane.Point) model.Point { return model.Point(p.Add(origin).Rounded()) }
		review.LeftOut = append(review.LeftOut, roomsLeftOut{[2]model.Point{onFloor(rooms.Bounds.Min), onFloor(rooms.Bounds.Max)}, math.Round(rooms.AreaM2)})
	}
	return review, nil
}
