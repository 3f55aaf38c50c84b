package web

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"net/http"
	"path"
	"strings"

	"github.com/apscout/apscout/internal/formats/importer"
	"github.com/apscout/apscout/internal/formats/importer/remedy"
	"github.com/apscout/apscout/internal/formats/sitefile"
	"github.com/apscout/apscout/internal/pipeline"
)

// importRemedies name the controls of the page's import dialog, or the command where it has none.
var importRemedies = remedy.Wording{
	remedy.SetUnit:       `to set the unit, choose it under "Units of the drawing" when you import`,
	remedy.CheckDrawing:  "check the units, and which layers are ticked",
	remedy.ChooseDrawing: `to take another, choose it under "Drawing"`,
	remedy.SetPixelSize:  "the command 'apscout import' can be told the scale",
	remedy.ChooseFloors:  "the command 'apscout import' can take only some",
	remedy.ChooseBand:    "the command 'apscout import' can plan for another",
	remedy.SkipPictures:  "the command 'apscout import' can do without pictures",
}

type imported struct {
	Format   string             `json:"format"`
	Summary  string             `json:"summary"`
	LeftOut  []string           `json:"left_out"`
	Assumed  []string           `json:"assumed"`
	Checks   []string           `json:"checks"`
	Drawings []importer.Drawing `json:"drawings,omitempty"`
	Document sitefile.Document  `json:"document"`
}

// memoryToRead goes by what a zip unpacks to, since a small one can hold a lot.
func memoryToRead(data []byte) (total int64) {
	archive, _ := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if archive == nil {
		return memoryToParse(data)
	}
	for _, file := range archive.File {
		size := int64(min(file.UncompressedSize64, importer.MaxBytes))
		total += size
		if strings.EqualFold(path.Ext(file.Name), ".json") {
			total += importGrowth * size
		}
	}
	return total
}

func (a *app) listLayers(r *http.Request) (any, error) {
	return uploadJob[[]importer.Layer](a, r, listingLayers)
}

func (j fileJob) listLayers(data []byte) ([]importer.Layer, error) {
	if err := checkMemory("read that file", memoryToRead(data)); err != nil {
		return nil, err
	}
	layers, err := importer.Layers(j.Name, data)
	return append([]importer.Layer{}, layers...), err
}

// An importedFile is what an import gives, before its pictures are held and its site is made a document.
type importedFile struct {
	Reply    imported
	Site     []byte
	Pictures map[string][]byte
}

func (j fileJob) importFile(data []byte) (none importedFile, _ error) {
	name, query := j.Name, j.Query
	if importer.IsPicture(data) {
		return none, refuse("%s is a picture or PDF: load it as the floor's picture", name)
	}
	if err := checkMemory("read that file", memoryToRead(data)); err != nil {
		return none, err
	}
	unitM, err := importer.ParseUnit(query.Get("units"))
	if err != nil {
		return none, refuse("%v", err)
	}
	options := importer.Options{Layers: query["layer"], UnitM: unitM}
	if crop := query.Get("crop"); crop != "" {
		corners := []float64{}
		_ = json.Unmarshal([]byte("["+crop+"]"), &corners) // What is not a list leaves too few.
		if options.Crop, err = importer.CropOf(corners); err != nil {
			return none, refuse("crop: %v", err)
		}
	}
	result, err := importer.Import(name, data, options)
	if err != nil {
		return none, importRemedies.Explain(err)
	}
	total, pictures := int64(0), map[string][]byte{}
	for _, p := range result.Pictures {
		total += int64(len(p.Data))
		pictures[p.File] = p.Data
	}
	// Half of the cache is for the smaller copies that the page makes.
	if int64(len(result.Site)) > j.SiteBytes || total > j.HeldBytes/2 {
		return none, refuse("%s holds too much for this machine: import it with 'apscout import' on a laptop", name)
	}
	sentences := importRemedies.Sentences
	reply := imported{result.Format, result.Summary, sentences(result.LeftOut), sentences(result.Assumed), sentences(result.Checks), result.Drawings, nil}
	return importedFile{reply, result.Site, pictures}, nil
}

// importFile saves nothing: the editor gets the site as a drawing to look over.
func (a *app) importFile(r *http.Request) (any, error) {
	result, err := uploadJob[importedFile](a, r, importing)
	if err != nil {
		return nil, err
	}
	return inTurn(a, r, func() (json.RawMessage, error) { return a.takeIn(uploadName(r), result) })
}

// takeIn holds an import's pictures, and gives the reply.
func (a *app) takeIn(name string, result importedFile) (json.RawMessage, error) {
	document, err := sitefile.DocumentOf(name, result.Site)
	if err != nil {
		return nil, err
	}
	held := map[any]string{}
	for file, data := range result.Pictures {
		if held[file], err = a.hold(data); err != nil {
			return nil, err
		}
	}
	floors, _ := document["floors"].([]any)
	for _, floor := range floors {
		keys, _ := floor.(sitefile.Document)
		if image, ok := keys["image"].(sitefile.Document); ok {
			image["file"] = held[image["file"]]
		}
	}
	result.Reply.Document = document
	return json.Marshal(result.Reply)
}

// serveOpenIntent sends the saved site and the recommended plan, for other planning tools.
func (a *app) serveOpenIntent(w http.ResponseWriter, _ *http.Request) {
	zipped, err := a.openIntent()
	if err != nil {
		fail(w, err)
		return
	}
	w.Header().Set("Content-Type", "application/zip")
	w.Header().Set("Content-Disposition", `attachment; filename="openintent.zip"`)
	_, _ = w.Write(zipped)
}

func (a *app) openIntent() ([]byte, error) {
	newest := a.Planner.Latest()
	if newest == nil {
		return nil, refuse("there is no plan to export yet")
	}
	site, err := ReadSite(a.Settings().SitePath)
	if err == nil {
		err = pipeline.LoadPatterns(site)
	}
	if err != nil {
		return nil, err
	}
	pictures, _ := pipeline.LoadPictures(site)
	export, err := importer.Export(site, &newest.Result, newest.Recommended, pictures)
	if err != nil {
		return nil, err
	}
	var zipped bytes.Buffer
	err = export.WriteZip(&zipped)
	return zipped.Bytes(), err
}
