package web

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"image"
	_ "image/jpeg" // Floor plans are PNG or JPEG.
	_ "image/png"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/apscout/apscout/internal/fleet/server"
	"github.com/apscout/apscout/internal/formats/atomicfile"
	"github.com/apscout/apscout/internal/formats/picture"
	"github.com/apscout/apscout/internal/formats/sitefile"
	"github.com/apscout/apscout/internal/formats/textfile"
	"github.com/apscout/apscout/model"
)

const (
	// maxShownBytes bounds a picture that was put beside the site by other means.
	maxShownBytes = 20 << 20
	// spareDiskBytes is left free: a router with full flash cannot save its own settings.
	spareDiskBytes = 256 << 10
)

var (
	unsafeInName = regexp.MustCompile(`[^A-Za-z0-9_-]+`)
	// uploadedName is how the page's own pictures are told from the admin's files.
	uploadedName = regexp.MustCompile(`^[A-Za-z0-9_-]+-picture-[0-9a-f]{12}\.(png|jpg)$`)
)

func (a *app) picturePrefix() string {
	return unsafeInName.ReplaceAllString(filepath.Base(a.Settings().SitePath), "-") + "-picture-"
}

// hold names a picture by its content, and keeps it in memory until a save uses it.
func (a *app) hold(data []byte) (string, error) {
	_, format, err := checkPicture(bytes.NewReader(data))
	if err != nil {
		return "", err
	}
	sum := sha256.Sum256(data)
	name := fmt.Sprintf("%s%x.%s", a.picturePrefix(), sum[:6], strings.Replace(format, "jpeg", "jpg", 1))
	a.pictures.put(name, data, a.Limits.HeldBytes)
	return name, nil
}

func checkPicture(content io.Reader) (image.Config, string, error) {
	config, format, err := image.DecodeConfig(content)
	if err != nil || format != "png" && format != "jpeg" {
		return config, "", refuse("that is not a PNG or JPEG picture, or it is damaged")
	}
	return config, format, nil
}

func (a *app) holdPicture(r *http.Request) (any, error) {
	data, err := server.Body(r)
	if err != nil {
		return nil, err
	}
	config, _, err := checkPicture(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	if max(config.Width, config.Height) > a.Limits.PicturePx {
		return nil, refuse("the picture is %d × %d pixels, and may be %d on its longer side", config.Width, config.Height, a.Limits.PicturePx)
	}
	_, decodedBytes, _ := picture.Measure(data) // Its header has just been checked.
	if _, err := doJob[bool](r.Context(), a, fileJob{Kind: checkingPicture}, data, int64(decodedBytes)); err != nil {
		return nil, err
	}
	name, err := a.hold(data)
	return map[string]string{"file": name}, err
}

func (a *app) beside(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(a.Settings().SitePath), name)
}

// picture reads a held picture, or one that [app.picturePath] finds.
func (a *app) picture(name string) ([]byte, error) {
	if data, ok := a.pictures.get(name); ok {
		return data, nil
	}
	path, err := a.picturePath(name)
	if err != nil {
		return nil, err
	}
	return textfile.ReadBytes(path, maxShownBytes)
}

// picturePath finds an uploaded picture or one that the site file names, and no other file.
func (a *app) picturePath(name string) (string, error) {
	site := a.Settings().SitePath
	if !uploadedName.MatchString(name) && !slices.Contains(picturesOf(site), name) && !slices.Contains(picturesOf(site+sitefile.BackupSuffix), name) {
		return "", refuse("the site has no picture %.80q", name)
	}
	path := a.beside(name)
	file, err := textfile.Open(path, maxShownBytes)
	if err != nil {
		return "", err
	}
	defer file.Close()
	_, _, err = checkPicture(file)
	return path, err
}

// servePicture sends a file piece by piece, and a held picture in its turn, so that slow readers cost no memory.
func (a *app) servePicture(w http.ResponseWriter, r *http.Request) {
	name := r.URL.Query().Get("file")
	send := func(w http.ResponseWriter, content io.ReadSeeker) {
		if uploadedName.MatchString(name) {
			w.Header().Set("Cache-Control", "private, max-age=86400, immutable")
		}
		http.ServeContent(w, r, "", time.Time{}, content)
	}
	if data, ok := a.pictures.get(name); ok {
		a.heavily(func(w http.ResponseWriter, _ *http.Request) { send(w, bytes.NewReader(data)) })(w, r)
		return
	}
	file, err := inTurn(a, r, func() (*os.File, error) {
		path, err := a.picturePath(name)
		if err != nil {
			return nil, err
		}
		return textfile.Open(path, maxShownBytes)
	})
	if err != nil {
		fail(w, err)
		return
	}
	defer file.Close()
	send(w, file)
}

// picturesOf lists the pictures that a site file names, if it can be read.
func picturesOf(path string) []string {
	if site, err := ReadSite(path); err == nil {
		return pictureNames(site)
	}
	return nil
}

func pictureNames(site *model.Site) (names []string) {
	for _, floor := range site.Floors {
		if floor.Image != nil {
			names = append(names, floor.Image.File)
		}
	}
	return names
}

// storePictures writes the held pictures that an edit uses. It refuses an edit
// that names any other new file, which would let the page read the machine's disk.
func (a *app) storePictures(old, edited *model.Site, earlier []string) (undo func(), err error) {
	if err := refuseNewPatterns(old, edited); err != nil {
		return nil, err
	}
	for _, floor := range edited.Floors {
		if name := floor.TrafficFile; name != "" && !slices.ContainsFunc(old.Floors, func(f model.Floor) bool { return f.TrafficFile == name }) {
			return nil, refuse("name the traffic file %.80q in the site file itself, not through this page", name)
		}
	}
	var written []string
	undo = func() {
		for _, path := range written {
			_ = os.Remove(path)
		}
	}
	known := slices.Concat(pictureNames(old), earlier)
	for _, name := range pictureNames(edited) {
		path := a.beside(name)
		if _, err := os.Stat(path); slices.Contains(known, name) || err == nil && uploadedName.MatchString(name) {
			continue
		}
		if err := a.storePicture(name, path); err != nil {
			undo()
			return nil, err
		}
		written = append(written, path)
	}
	return undo, nil
}

func (a *app) storePicture(name, path string) error {
	data, ok := a.pictures.get(name)
	size := int64(len(data))
	switch free, known := freeDisk(filepath.Dir(path)); {
	case !ok:
		return refuse("the picture %.80q is no longer at hand: load it again", name)
	case size > a.Limits.PictureBytes:
		return refuse("a picture is %d kB, and this machine keeps %d kB at most: load a smaller one", size>>10, a.Limits.PictureBytes>>10)
	case known && free < size+spareDiskBytes:
		return refuse("the picture needs %d kB and %s has %d kB free, too little to spare: remove the picture, or keep the site on a USB stick or a laptop",
			size>>10, filepath.Dir(path), free>>10)
	}
	return atomicfile.WriteBytes(path, 0o644, data)
}

// dropPictures removes the uploaded pictures that only the replaced backup named.
// They go back in the cache, in case the editor undoes that far.
func (a *app) dropPictures(earlier []string, old, edited *model.Site) {
	used := slices.Concat(pictureNames(old), pictureNames(edited))
	for _, name := range earlier {
		if !uploadedName.MatchString(name) || !strings.HasPrefix(name, a.picturePrefix()) || slices.Contains(used, name) {
			continue
		}
		if data, err := textfile.ReadBytes(a.beside(name), a.Limits.PictureBytes); err == nil {
			a.pictures.put(name, data, a.Limits.HeldBytes)
			_ = os.Remove(a.beside(name))
		}
	}
}
