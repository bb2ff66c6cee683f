package reports

import (
	"context"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/convstudy/convstudy/reports/internal/sample"
)

// browser starts a headless Chromium that makes no connections of its own.
func browser(t *testing.T) context.Context {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(tool(t, "chromium", "chromium-browser", "google-chrome")), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-background-networking", true), chromedp.Flag("disable-sync", true))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stopWaiting := context.WithTimeout(context.Background(), 2*time.Minute)
	ctx, closeBrowser := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() {
		closeTab()
		closeBrowser()
		stopWaiting()
	})
	return ctx
}

func evaluate[T any](ctx context.Context, script string) T {
	return must(chromedp.Run(ctx, chromedp.Evaluate[T](script)))
}

func do(ctx context.Context, t *testing.T, steps ...chromedp.Action[chromedp.Void]) {
	t.Helper()
	if err := chromedp.Do(ctx, steps...); err != nil {
		t.Fatal(err)
	}
}

func TestPageInABrowser(t *testing.T) {
	ctx := browser(t)
	run := sample.Run(sample.LQR(), sample.Catalogue().Studies[4], sample.Awkward().Studies[0])
	server := httptest.NewServer(http.FileServer(http.Dir(written(t, run, Options{}))))
	defer server.Close()
	page := server.URL + "/"

	var mutex sync.Mutex
	var requests, complaints []string
	do(ctx, t, chromedp.EmulateViewport(375, 700))
	err := chromedp.Listen(ctx, func(event any) {
		mutex.Lock()
		defer mutex.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			if !strings.HasPrefix(e.Request.URL, "data:") {
				requests = append(requests, e.Request.URL)
			}
		case *runtime.EventExceptionThrown:
			complaints = append(complaints, e.ExceptionDetails.Exception.Description)
		case *runtime.EventConsoleAPICalled:
			complaints = append(complaints, "console."+string(e.Type))
		case *log.EventEntryAdded:
			complaints = append(complaints, e.Entry.Text)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	do(ctx, t, chromedp.Navigate(page))

	do(ctx, t, chromedp.WaitNotPresent(".slider[hidden]"))
	const pictures = `[...document.querySelectorAll("canvas")].map((c) => c.toDataURL())`
	before := evaluate[[]string](ctx, pictures)
	for _, slider := range []string{"0", "1", "2"} {
		evaluate[bool](ctx, `document.querySelectorAll("input")[`+slider+`].focus(), true`)
		do(ctx, t, chromedp.KeyEvent(kb.End))
	}
	after := evaluate[[]string](ctx, pictures)
	if len(before) != 2+3+2 {
		t.Errorf("%d canvases, want one for V and each control of three studies", len(before))
	}
	for i := range before {
		if before[i] == after[i] {
			t.Errorf("the slider did not change canvas %d", i)
		}
	}
	// The last control of the bowl is −y/2 at t = 1: red at the bottom of its map, and blue at the top.
	const redness = `{
		const c = document.querySelectorAll("canvas")[4], column = c.getContext("2d").getImageData(c.width / 2, 0, 1, c.height).data;
		[0.75, 0.15].map((down) => 4 * Math.round(c.height * down)).map((at) => column[at] - column[at + 2]);
	}`
	if got := evaluate[[]int](ctx, redness); got[0] < 30 || got[1] > -30 {
		t.Errorf("red less blue is %v at the bottom and the top of the map", got)
	}
	wantAll(t, evaluate[string](ctx, `document.body.innerText`), "t = 1", sample.Hostile)
	if excess := evaluate[int](ctx, `document.documentElement.scrollWidth - innerWidth`); excess > 0 {
		t.Errorf("the page is %d pixels wider than a phone", excess)
	}
	mutex.Lock()
	if len(requests) != 1 || requests[0] != page || len(complaints) > 0 {
		t.Errorf("want the page's own request and no complaint; got %q and %q", requests, complaints)
	}
	mutex.Unlock()

	must(chromedp.Call(ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true}))
	do(ctx, t, chromedp.Navigate(page))
	if !evaluate[bool](ctx, `!document.querySelector("canvas, .slider:not([hidden])") &&
		document.images.length == 22 && [...document.images].every((i) => i.naturalWidth > 0)`) {
		t.Error("without JavaScript the page should keep its 22 figures, and show no slider")
	}
}
