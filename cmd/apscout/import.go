package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/apscout/apscout/cmd/internal/cli"
	"github.com/apscout/apscout/internal/formats/atomicfile"
	"github.com/apscout/apscout/internal/formats/importer"
	"github.com/apscout/apscout/internal/formats/importer/remedy"
	"github.com/apscout/apscout/internal/formats/textfile"
	"github.com/apscout/apscout/model"
)

type importFlags struct {
	out, band, units  string
	crop              []float64
	force, listLayers bool
	picture           pictureFlags
	options           importer.Options
}

// importRemedies say which flag puts right what an import refused or guessed.
var importRemedies = remedy.Wording{
	remedy.SetUnit:         "to set the unit, give --units mm, cm, m, in or ft, or the metres in one unit",
	remedy.SetPixelSize:    "give the metres in one pixel, as --units 0.05",
	remedy.SetPictureScale: "give --metres-per-pixel 0.02, or --building-width 12.5 from left to right, or for a PDF its printed --scale 1:100",
	remedy.ChoosePage:      "--page chooses one",
	remedy.ChooseLayers:    "--list-layers shows every layer, and --layer chooses",
	remedy.ChooseMaterial:  "--layer NAME=MATERIAL changes that",
	remedy.CheckDrawing:    "check --units, --layer and --crop",
	remedy.ChooseFloors:    "choose some with --floor",
	remedy.ChooseBand:      "--band chooses another",
	remedy.SkipPictures:    "--no-pictures imports the rest",
	remedy.DropFloors:      "use --layer or --crop instead of --floor",
	remedy.DropLayers:      "leave out --layer and --crop",
}

// withCrops adds to the remedies the flag for each drawing of a sheet.
func withCrops(drawings []importer.Drawing) remedy.Wording {
	var choices []string
	for _, d := range drawings {
		choices = append(choices, fmt.Sprintf("--crop %s for %s", d.Crop, d.Name))
	}
	wording := maps.Clone(importRemedies)
	wording[remedy.ChooseDrawing] = "to choose, give " + strings.Join(choices, "; or ")
	return wording
}

func newImportCommand() *cobra.Command {
	var f importFlags
	cmd := &cobra.Command{
		Use:   "import FILE --out SITE",
		Short: "Make a site file from a floor plan, a DXF drawing, an Ekahau project or OpenIntent",
		Long: `Make a site file from a floor plan (PDF, SVG, PNG, JPEG, GIF, WebP, TIFF or BMP),
a DXF drawing, an Ekahau project (.esx) or OpenIntent (JSON or zip). The format is
told from the content.

A floor plan needs a scale. Its walls, doors, windows and outline are found by their
look, so see them over the picture afterwards. PDF needs the package poppler-utils,
and SVG librsvg2-bin.

Floor pictures are saved beside SITE. What was left out or assumed is listed,
and kept at the top of SITE. No file is overwritten without --force.`,
		Example: `  apscout import plan.png --building-width 12.5 --out site.yaml
  apscout import plans.pdf --page 2 --scale 1:100 --out site.yaml
  apscout import office.esx --out site.yaml
  apscout import plan.dxf --list-layers
  apscout import plan.dxf --layer A-WALL=brick --layer A-GLAZ --units mm --out site.yaml`,
		Args: exactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.out, "out", "", "write the site to `SITE`; - is standard output, without pictures")
	flags.BoolVar(&f.force, "force", false, "overwrite the site and its pictures")
	flags.BoolVar(&f.listLayers, "list-layers", false, "list a drawing's layers instead")
	flags.StringArrayVar(&f.options.Layers, "layer", nil, "take a drawing's layer as walls: `NAME[=MATERIAL]`, where * matches anything; repeat for more")
	flags.StringVar(&f.units, "units", "", "the `LENGTH` of a drawing's unit or a floor plan's pixel: mm, cm, m, in, ft or a number of metres")
	flags.Float64SliceVar(&f.crop, "crop", nil, "keep only the walls of a drawing or picture between two corners, `X,Y,X,Y` in metres")
	flags.StringArrayVar(&f.options.Floors, "floor", nil, "import only the floor of this `NAME`; repeat for more")
	flags.StringVar(&f.band, "band", "", "plan for this `BAND`: 2.4, 5 or 6 (default 5, if the APs have it)")
	flags.BoolVar(&f.options.NoPictures, "no-pictures", false, "leave out the floors' pictures")
	f.picture.add(cmd)
	cmd.MarkFlagsOneRequired("out", "list-layers")
	cmd.MarkFlagsMutuallyExclusive("out", "list-layers")
	return cmd
}

func (f *importFlags) run(cmd *cobra.Command, path string) error {
	if err := f.parseOptions(); err != nil {
		return err
	}
	if err := f.picture.parse(cmd, &f.options); err != nil {
		return err
	}
	file, done, err := openInput(path)
	if err != nil {
		return err
	}
	defer done()
	if f.listLayers {
		return listLayers(cmd.OutOrStdout(), path, file)
	}
	result, err := importer.ImportFile(path, file, f.options)
	if err != nil {
		return importRemedies.Explain(err)
	}
	if f.out != "-" {
		if err := f.save(result, path); err != nil {
			return err
		}
	}
	cli.Check(cmd, withCrops(result.Drawings).Sentences(result.Checks)...)
	printList(cmd.ErrOrStderr(), "Left out:", importRemedies.Sentences(result.LeftOut))
	printList(cmd.ErrOrStderr(), "Assumed:", importRemedies.Sentences(result.Assumed))
	if f.out == "-" {
		_, err = cmd.OutOrStdout().Write(result.Site)
		return err
	}
	written := []string{f.out}
	for _, p := range result.Pictures {
		written = append(written, filepath.Join(filepath.Dir(f.out), p.File))
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "Imported from %s: %s.\nWrote %s.\nNext: apscout plan %s --report report.html\n",
		result.Format, result.Summary, strings.Join(written, ", "), f.out)
	return err
}

// openInput leaves a plain file on the disk, where the importer reads only what it needs.
func openInput(path string) (_ *io.SectionReader, done func(), _ error) {
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		if file, err := os.Open(path); err == nil {
			return io.NewSectionReader(file, 0, info.Size()), func() { _ = file.Close() }, nil
		}
	}
	// This reads a pipe, and words the fault of a file that would not open.
	data, err := textfile.ReadBytes(path, importer.MaxBytes)
	return importer.InMemory(data), func() {}, err
}

func (f *importFlags) parseOptions() error {
	if f.out == "" && !f.listLayers {
		return &model.InputError{File: "--out", Cause: "give the name of the site file to write"}
	}
	var err error
	if f.options.UnitM, err = importer.ParseUnit(f.units); err != nil {
		return &model.InputError{File: "--units", Cause: err.Error()}
	}
	if f.band != "" {
		if f.options.Band, err = model.ParseBand(f.band); err != nil {
			return &model.InputError{File: "--band", Cause: err.Error()}
		}
	}
	if f.options.Crop, err = importer.CropOf(f.crop); err != nil {
		return &model.InputError{File: "--crop", Cause: err.Error()}
	}
	f.options.NoPictures = f.options.NoPictures || f.out == "-"
	f.options.PicturePrefix = strings.TrimSuffix(filepath.Base(f.out), filepath.Ext(f.out))
	return nil
}

// save writes the pictures and then the site, once it knows that none is in the way.
func (f *importFlags) save(result *importer.Result, sourcePath string) error {
	type file struct {
		path string
		data []byte
	}
	var files []file
	for _, p := range result.Pictures {
		path := filepath.Join(filepath.Dir(f.out), p.File)
		if old, err := textfile.ReadBytes(path, int64(len(p.Data))); err != nil || !bytes.Equal(old, p.Data) {
			files = append(files, file{path, p.Data})
		}
	}
	files = append(files, file{f.out, result.Site})
	for _, file := range slices.Backward(files) {
		// The site is checked first, as the file that the user named.
		if err := mayWrite(file.path, f.force, sourcePath); err != nil {
			return err
		}
	}
	var created []string
	for _, file := range files {
		_, missing := os.Lstat(file.path)
		if err := atomicfile.WriteBytes(file.path, 0o644, file.data); err != nil {
			for _, path := range created {
				_ = os.Remove(path)
			}
			return err
		}
		if missing != nil {
			created = append(created, file.path)
		}
	}
	return nil
}

// mayWrite refuses a path that is in use. Not even force lets a command write over what it read.
func mayWrite(path string, force bool, inputs ...string) error {
	refuse := func(cause string) error { return &model.InputError{File: path, Cause: cause} }
	info, err := os.Stat(path)
	if err != nil {
		if _, err := os.Stat(filepath.Dir(path)); errors.Is(err, fs.ErrNotExist) {
			return refuse("its folder does not exist")
		}
		if _, err := os.Lstat(path); err == nil && !force {
			return refuse("it is a broken link: give another name, or --force to overwrite it")
		}
		return nil
	}
	for _, input := range inputs {
		if read, err := os.Stat(input); err == nil && os.SameFile(info, read) {
			return refuse("this is the file being read: give another name")
		}
	}
	switch {
	case info.IsDir():
		return refuse("it is a folder: give the name of a file")
	case info.Mode().IsRegular() && info.Size() > 0 && !force:
		return refuse("it already exists: give another name, or --force to overwrite it")
	}
	return nil
}

func printList(w io.Writer, heading string, sentences []string) {
	if len(sentences) > 0 {
		fmt.Fprintf(w, "%s\n  - %s\n", heading, strings.Join(sentences, "\n  - "))
	}
}

func listLayers(w io.Writer, path string, file *io.SectionReader) error {
	layers, err := importer.FileLayers(path, file)
	if err != nil {
		return err
	} else if len(layers) == 0 {
		return &model.InputError{File: path, Cause: "it is not a DXF drawing with lines in it, so it has no layers to list"}
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "LINES\tBY DEFAULT\tLAYER")
	for _, l := range layers {
		taken := "-"
		if l.Material != "" {
			taken = l.Material + " walls"
		} else if l.Hidden {
			taken = "- (hidden)"
		}
		fmt.Fprintf(table, "%d\t%s\t%s\n", l.Lines, taken, l.Name)
	}
	return table.Flush()
}
