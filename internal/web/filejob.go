package web

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"image"
	"io"
	"net/http"
	"net/url"
	"runtime/debug"

	"github.com/apscout/apscout/internal/formats/sitefile"
	"github.com/apscout/apscout/internal/formats/walltrace"
	"github.com/apscout/apscout/internal/memory"
	"github.com/apscout/apscout/model"
)

// A fileJob is work on a drawing, a picture or a large site. The memory that it takes follows from
// what is in the file and not from its size, so an agent does it in another process.
type fileJob struct {
	Kind  jobKind
	Name  string // of the file, for messages
	Query url.Values
	// MetresPerPixel is the scale of a picture to find walls in.
	MetresPerPixel float64
	// OldBytes is how much of an edit's file is the old text. The document follows it.
	OldBytes int
	// These are the page's [Limits].
	SiteBytes, HeldBytes, RenderBytes int64
	PicturePx                         int
	// Bytes is the length of the file, which follows the job on its way to another process.
	Bytes int
}

type jobKind string

const (
	checkingPicture jobKind = "check the picture"
	findingWalls    jobKind = "look for walls"
	listingLayers   jobKind = "list the layers"
	renderingPDF    jobKind = "draw the page"
	editing         jobKind = "save so large a site"
	importing       jobKind = "import that file"
)

// run gives a value that JSON can carry.
func (j fileJob) run(ctx context.Context, data []byte) (any, error) {
	switch j.Kind {
	case findingWalls:
		return walltrace.Trace(ctx, data, j.MetresPerPixel)
	case listingLayers:
		return j.listLayers(data)
	case renderingPDF:
		return j.renderPDF(ctx, data)
	case editing:
		return sitefile.Edit(j.Name, data[:j.OldBytes], data[j.OldBytes:])
	case importing:
		return j.importFile(data)
	}
	if _, _, err := image.Decode(bytes.NewReader(data)); err != nil {
		return nil, refuse("the picture is damaged: %v", err)
	}
	return true, nil
}

// A jobOutcome has a value or an error.
type jobOutcome[T any] struct {
	Value   T
	Error   string
	Refused bool // the error is the user's
}

// ReadFileJob is the other end of [Config.Confine]. It reads one job, and returns what does it.
func ReadFileJob(in io.Reader) (run func(context.Context, io.Writer) error, err error) {
	var job fileJob
	decoder := json.NewDecoder(in)
	if err := decoder.Decode(&job); err != nil {
		return nil, err
	}
	data := make([]byte, job.Bytes)
	if _, err := io.ReadFull(io.MultiReader(decoder.Buffered(), in), data); err != nil {
		return nil, err
	}
	return func(ctx context.Context, out io.Writer) error {
		value, err := job.run(ctx, data)
		outcome := jobOutcome[any]{Value: value}
		if err != nil {
			_, refused := errors.AsType[*model.InputError](err)
			outcome = jobOutcome[any]{Error: err.Error(), Refused: refused}
		}
		return json.NewEncoder(out).Encode(outcome)
	}, nil
}

// doJob runs a job whose value is a T, if the memory that it should need is free.
func doJob[T any](ctx context.Context, a *app, job fileJob, data []byte, needBytes int64) (none T, _ error) {
	if err := checkMemory(string(job.Kind), needBytes); err != nil {
		return none, err
	}
	if job.Bytes = len(data); a.Confine != nil {
		return confined[T](ctx, a, job, bytes.NewReader(data))
	}
	defer debug.FreeOSMemory()
	value, err := a.withLimits(job).run(ctx, data)
	typed, _ := value.(T)
	return typed, err
}

// uploadJob is a job on the file that a request holds. That goes to the other process as it arrives.
func uploadJob[T any](a *app, r *http.Request, kind jobKind) (none T, _ error) {
	job := fileJob{Kind: kind, Name: uploadName(r), Query: r.URL.Query(), Bytes: int(r.ContentLength)}
	if a.Confine != nil && r.ContentLength >= 0 {
		return confined[T](r.Context(), a, job, r.Body)
	}
	data, err := io.ReadAll(r.Body)
	if err != nil {
		return none, err
	}
	return doJob[T](r.Context(), a, job, data, 0) // The job itself looks at what the file needs.
}

func (a *app) withLimits(job fileJob) fileJob {
	job.SiteBytes, job.HeldBytes, job.RenderBytes, job.PicturePx = a.Limits.SiteBytes, a.Limits.HeldBytes, a.Limits.RenderBytes, a.Limits.PicturePx
	return job
}

func confined[T any](ctx context.Context, a *app, job fileJob, file io.Reader) (none T, _ error) {
	head, _ := json.Marshal(a.withLimits(job)) // Its number came as JSON.
	reply, err := a.Confine(ctx, io.MultiReader(bytes.NewReader(head), file))
	if errors.Is(err, memory.ErrExceeded) {
		return none, refuse("this machine has too little memory to %s: use 'apscout serve' on a laptop", job.Kind)
	}
	var outcome jobOutcome[T]
	switch err := cmp.Or(err, json.Unmarshal(reply, &outcome)); {
	case err != nil:
		return none, err
	case outcome.Refused:
		return none, refuse("%s", outcome.Error)
	case outcome.Error != "":
		return none, errors.New(outcome.Error)
	}
	return outcome.Value, nil
}
