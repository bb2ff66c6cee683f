// Gallery runs every example with the given convstudy, and writes gallery.md and its pictures into a folder.
package main

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/png"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"golang.org/x/image/draw"

	"github.com/convstudy/convstudy/internal/examples"
	"github.com/convstudy/convstudy/record"
)

const pictureWidth = 480

// aboutErrors lists the examples whose convergence says more than their solution does.
var aboutErrors = []string{"burgers", "away-from-kink", "time-step", "upwind3", "weno-z"}

const introduction = "# Gallery\n\n" +
	"Find a problem like yours, and start from it. Each example is built in, has comments, and runs in seconds:\n\n" +
	"```sh\nconvstudy new mine --from perpetual-put\nconvstudy run mine.toml\n```\n\n" + `Beside each picture is the order of the example's first error. V.L1, say, is the error of the value V in the L1 norm.
The fitted slope describes the example's own meshes. The true order is the slope as the mesh size goes to zero.
It is given [where those meshes can tell it](orders.md). It can fall short where the error has a logarithmic factor, as in ` + "`wall`" + `.
`

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: gallery CONVSTUDY DOCS")
	}
	if err := writeGallery(os.Args[1], os.Args[2]); err != nil {
		log.Fatal(err)
	}
}

func writeGallery(convstudy, docs string) error {
	page := bytes.NewBufferString(introduction)
	for _, field := range examples.Fields {
		fmt.Fprintf(page, "\n## %s\n\n| Picture | Example |\n|---|---|\n", field.Title)
		for _, name := range field.Examples {
			study, err := runExample(convstudy, name, filepath.Join(docs, "gallery", name+".png"))
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			fmt.Fprintf(page, "| ![%s](gallery/%[1]s.png) | `%[1]s`<br>%s<br><br>%s |\n", name, study.Title, describe(study.Orders[0]))
		}
	}
	page.WriteString("\n`scripts/gallery` writes this page.\n")
	return os.WriteFile(filepath.Join(docs, "gallery.md"), page.Bytes(), 0o666)
}

func describe(order record.Entry[record.Order]) string {
	text := fmt.Sprintf("%s: fitted slope %.2f", order.Name, order.Value.Order)
	if known := order.Value.Asymptotic; known != nil {
		// Rounded outwards, so that the range still holds.
		return text + fmt.Sprintf("; true order %.2f to %.2f", known.Range[0]-0.005, known.Range[1]+0.005)
	}
	return text
}

// runExample saves a small copy of the figure that tells most about the example.
func runExample(convstudy, name, picture string) (study record.Study, err error) {
	dir, err := os.MkdirTemp("", "gallery")
	if err != nil {
		return study, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	command := exec.Command(convstudy, "run", name)
	command.Dir, command.Stderr = dir, os.Stderr
	if err := command.Run(); err != nil {
		return study, err
	}
	run, err := record.Read(filepath.Join(dir, "results", "results.json"))
	if err != nil {
		return study, err
	}
	patterns := []string{"*/zero-level.png", "*/V.png", "*/where-*.png", "overview.png"}
	if slices.Contains(aboutErrors, name) {
		patterns = []string{"overview.png"}
	}
	for _, pattern := range patterns {
		if found, _ := filepath.Glob(filepath.Join(dir, "results", pattern)); len(found) > 0 {
			return run.Studies[0], shrink(found[0], picture)
		}
	}
	return study, errors.New("it drew no figure")
}

func shrink(from, to string) error {
	data, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	large, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		return err
	}
	bounds := image.Rect(0, 0, pictureWidth, pictureWidth*large.Bounds().Dy()/large.Bounds().Dx())
	smooth, small := image.NewRGBA(bounds), image.NewPaletted(bounds, large.(*image.Paletted).Palette)
	draw.CatmullRom.Scale(smooth, bounds, large, large.Bounds(), draw.Src, nil)
	draw.Draw(small, bounds, smooth, image.Point{}, draw.Src)
	var out bytes.Buffer
	if err := errors.Join(png.Encode(&out, small), os.MkdirAll(filepath.Dir(to), 0o777)); err != nil {
		return err
	}
	return os.WriteFile(to, out.Bytes(), 0o666)
}
