package reports

import (
	"context"
	"errors"
	"image/png"
	"net/url"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/convstudy/convstudy/record"
	"github.com/convstudy/convstudy/reports/internal/sample"
)

// small is a study with one figure.
func small(name, errorName string) *record.Run {
	study := sample.Study(name, 0.1, 0.05)
	sample.AddError(&study, errorName, 0.2, 0.1)
	return sample.Run(study)
}

func TestCatalogueHasThePapersFiguresAndExplainsItsRates(t *testing.T) {
	dir := written(t, sample.Catalogue(), Options{})
	for _, study := range []string{"lqr", "sparse"} {
		wantAll(t, listed(dir, "*/*"), study+"/V.png", study+"/A.png", study+"/error-V.L2.png", study+"/error-A.L2.png")
	}
	wantAll(t, listed(dir, "obstacle/*"), "V.png", "A-a.png", "A-b.png", "arrows.png", "path.png", "error-A.L2.png")
	for _, name := range []string{markdownFile, pageFile} {
		wantAll(t, read(dir, name), "5 of 5 checks passed. Steady convergence is not shown for 1 of 15 results.",
			"gives neither its horizon nor its meshes", "V.L2 from 1.236 to 0.822", "The same problem without the seam.",
			"V.L2 has slope 0.996 here (converging), against 0.598 in sparse.", "jumps across the seam",
			"Minimiser: closed form.", "costs 1.2345; V at its start is 1.25", "v1.2.3", "Abacus", "horizon = 1")
	}
	wantAll(t, read(dir, markdownFile), "| 0.05 | 0.025 | 41 | 2.697e-03 | 1.071 |", `convstudy run 'it'\''s here.toml'`,
		"| obstacle | V.L2 | 1.26 | 1.236 | 1.185 to 1.286 | 0.822 | pass | section 5.3 |")
}

func TestSchemesSweepsAndValues(t *testing.T) {
	dir := written(t, sample.Comparison(), Options{})
	wantAll(t, listed(dir, "*/*"), "burgers/eno2-error-V.L2.png", "burgers/schemes-V.L2.png", "burgers/work-V.L2.png",
		"lqr_r=0.1/error-V.L2.png", "lqr_sweep_r/order-V.L2.png", "nasa/value-recovery.png")
	wantAll(t, read(dir, markdownFile), "V.L2: weno5 at h = 0.05, in 0.0076 processor seconds (measured)",
		"| eno2 | 0.05 | 0.004 | 1.250e-04 |", "| V.L2 | upwind | 10 | 1.585 |", "| recovery | 1.786 | 0.9713 | 0.103% | monotone |",
		"h for error 1e-06")
}

func TestAwkwardStudiesStayTextAndEveryLinkIsAPicture(t *testing.T) {
	dir := written(t, sample.Awkward(), Options{})
	report, page := read(dir, markdownFile), read(dir, pageFile)
	links := regexp.MustCompile(`(?m)^!\[.*\]\((\S+)\)$`).FindAllStringSubmatch(report, -1)
	if files := strings.Fields(listed(dir, "*.png") + " " + listed(dir, "*/*.png")); len(links) != 20 || len(files) != 20 {
		t.Errorf("%d links and %d files, want 20 of each", len(links), len(files))
	}
	for _, link := range links {
		if _, err := png.Decode(strings.NewReader(read(dir, must(url.PathUnescape(link[1]))))); err != nil {
			t.Errorf("%s: %v", link[1], err)
		}
	}
	wantAll(t, report, `&lt;b&gt;50% \| a\_1 &amp; \$x\$&lt;/b&gt;`, `- \- bell`, "````text", "however, 1 study did not finish")
	wantNone(t, report, "<b>", "\x1b", "NaN")
	wantNone(t, page, "<b>", "\x1b", "</script>θ", "</pre></script>")
}

func TestNoPlotsSavesWhatALaterReportDraws(t *testing.T) {
	run := sample.Run(sample.LQR())
	dir := written(t, run, Options{NoPlots: true, Formats: []Format{"svg"}})
	if got := listed(dir, "lqr/*"); got != "lqr/snapshots.json" {
		t.Errorf("wrote %s", got)
	}
	wantNone(t, read(dir, pageFile)+read(dir, markdownFile), "<img", "<script", ".png")

	saved := must(record.Read(filepath.Join(dir, resultsFile)))
	if err := saved.Studies[0].ReadSnapshots(dir); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(saved.Studies[0].Snapshots, run.Studies[0].Snapshots) {
		t.Error("the snapshots changed on the way through their file")
	}
	results := read(dir, resultsFile) + "\n"
	put(t, dir, resultsFile, results)
	writeTo(t, dir, saved, Options{KeepResults: true})
	if read(dir, resultsFile) != results || listed(dir, "lqr/*.json") != "lqr/snapshots.json" {
		t.Error("KeepResults touched the results")
	}
	if read(dir, pageFile) != read(written(t, run, Options{Threads: 1}), pageFile) {
		t.Error("the page drawn later differs from the page drawn at once")
	}
}

func TestOnlyOurOwnStaleFilesGo(t *testing.T) {
	dir := written(t, small("other", "e"), Options{})
	writeTo(t, dir, small("s", "old"), Options{Formats: []Format{"svg", "pdf", "csv"}})
	put(t, dir, "s/error-old.svg", "edited")
	put(t, dir, "s/mine.png", "mine")
	put(t, dir, "s/error-new.png", "in the way")
	put(t, dir, ".convstudy/lock", "held")
	notes := read(dir, markdownFile) + "my notes"
	put(t, dir, markdownFile, notes)
	for range 2 {
		writeTo(t, dir, small("s", "new"), Options{})
	}
	want := ".convstudy/lock .convstudy/manifest other/error-e.png s/error-new.kept.png s/error-new.png s/error-old.svg s/mine.png"
	if got := listed(dir, "*/*"); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if got := listed(dir, "*.*"); got != ".convstudy index.html overview.png report.kept.md report.md results.json" {
		t.Errorf("got %s", got)
	}
	if read(dir, "s/error-new.kept.png") != "in the way" || read(dir, "report.kept.md") != notes {
		t.Error("a file of the user's was changed")
	}
}

func TestDrawingAgainKeepsOtherFormatsOfTheSameResults(t *testing.T) {
	run := small("s", "e")
	dir := written(t, run, Options{Formats: []Format{"svg"}})
	writeTo(t, dir, run, Options{KeepResults: true, Formats: []Format{"pdf"}})
	if got := listed(dir, "s/*"); got != "s/error-e.pdf s/error-e.png s/error-e.svg" {
		t.Errorf("got %s", got)
	}
}

func TestAFileWithAStudysNameIsLeftAlone(t *testing.T) {
	dir := t.TempDir()
	put(t, dir, "s", "a program")
	writeTo(t, dir, small("s", "e"), Options{})
	if got := listed(dir, "s*/*"); got != "s-2/error-e.png" || read(dir, "s") != "a program" {
		t.Errorf("got %s", got)
	}
}

func TestCheckFolder(t *testing.T) {
	dir := written(t, small("s", "e"), Options{NoPlots: true})
	put(t, dir, resultsFile, squeezed(read(dir, resultsFile)))
	err := errors.Join(os.RemoveAll(filepath.Join(dir, ".convstudy")), CheckFolder(dir), CheckFolder(filepath.Join(dir, "new")))
	if err != nil {
		t.Errorf("refused a folder of ours, or a new one: %v", err)
	}
	if CheckFolder(filepath.Join(dir, pageFile)) == nil {
		t.Error("accepted a file as the folder")
	}
	for _, name := range []string{resultsFile, markdownFile, pageFile} {
		dir := t.TempDir()
		put(t, dir, name, `{"format": 1, "about": "convstudy"}`)
		if err := CheckFolder(dir); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("a user's %s gave %v", name, err)
		}
	}
}

func TestWriteStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, keep := range []bool{false, true} {
		dir := t.TempDir()
		err := Write(ctx, dir, small("s", "e"), Options{KeepResults: keep})
		if !errors.Is(err, context.Canceled) || listed(dir, "*") != "" {
			t.Errorf("got %v and the files %q", err, listed(dir, "*"))
		}
	}
}

func BenchmarkWrite(b *testing.B) {
	for name, options := range map[string]Options{"plots": {}, "no-plots": {NoPlots: true}} {
		b.Run(name, func(b *testing.B) {
			run := sample.Catalogue()
			for b.Loop() {
				writeTo(b, b.TempDir(), run, options)
			}
		})
	}
}
