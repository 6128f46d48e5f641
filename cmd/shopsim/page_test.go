package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
)

// tool returns the path of a program that only tests need. CI must have it.
func tool(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	if os.Getenv("CI") == "true" {
		t.Fatal("not installed:", names)
	}
	t.Skip("not installed:", names)
	return ""
}

const markup = `<img src=x onerror=alert(1)></svg></script>`

func hostileRun(t *testing.T, flags ...string) (out string) {
	t.Helper()
	dir := t.TempDir()
	write(t, filepath.Join(dir, "orders.csv"), "job,step,machine,time,due\nB,1,saw,2,100\n"+markup+",1,<b>mill,30,9\nA,1,saw,1,20\n")
	shopsim(t, dir, append([]string{"run", "quickstart", "--shop", "orders.csv", "--replications", "20", "--out", "out",
		"--set", "title='" + markup + "'", "--set", "policies.FIFO.label='<i>β ± é ő'"}, flags...)...)
	return filepath.Join(dir, "out")
}

func newBrowser(t testing.TB) context.Context {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(tool(t, "chromium", "chromium-browser", "google-chrome")),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	ctx, stop := context.WithTimeout(context.WithoutCancel(t.Context()), time.Minute)
	ctx, closeBrowser := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() { closeTab(); closeBrowser(); stop() })
	return ctx
}

func inPage[T string | []float64 | chromedp.Void](ctx context.Context, t testing.TB, action chromedp.Action[T]) T {
	t.Helper()
	result, err := chromedp.Run(ctx, action)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestThePageWorksInABrowser(t *testing.T) {
	t.Parallel()
	ctx, url := newBrowser(t), "file://"+filepath.ToSlash(filepath.Join(hostileRun(t), "report.html"))
	expect := func(script, want string) {
		t.Helper()
		if got := inPage(ctx, t, chromedp.Evaluate[string]("String("+script+")")); !strings.Contains(got, want) {
			t.Errorf("%s is %q, want %q", script, got, want)
		}
	}
	messages, requests := chromedp.Console(ctx), chromedp.Events(ctx, network.RequestWillBeSent)
	inPage(ctx, t, chromedp.Navigate(url))

	expect(`document.querySelector("h1 + section p").textContent`, "is best")
	expect(`document.querySelector("h1").textContent`, markup)
	expect(`document.querySelectorAll("img, i, td b").length + "/" + document.scripts.length`, "0/1")

	const orders = `[...document.querySelectorAll("#orders td:first-child")].map(c => c.textContent)`
	inPage(ctx, t, chromedp.Click("#orders th:nth-child(2) button"))
	expect(orders, markup+",A,B") // due at 9, 20 and 100: as numbers, not as text
	inPage(ctx, t, chromedp.Click("#orders th:nth-child(2) button"))
	expect(orders, "B,A,"+markup)

	at := inPage(ctx, t, chromedp.Evaluate[[]float64](`(() => {
		const bar = [...document.querySelectorAll(".gantt .bar[data-tip]")].find(b => b.dataset.tip.includes("<img"));
		bar.scrollIntoView({block: "center"});
		const box = bar.getBoundingClientRect();
		return [box.left + 3, box.top + 3];
	})()`))
	inPage(ctx, t, chromedp.MouseEvent(chromedp.MouseMoved, at[0], at[1]))
	expect(`document.querySelector("#tip:not([hidden])")?.textContent`, markup+", operation 1 on <b>mill")

	for _, width := range []int64{360, 1400} {
		inPage(ctx, t, chromedp.EmulateViewport(width, 800))
		expect(`document.documentElement.scrollWidth <= innerWidth`, "true")
	}

	// Both streams are in order, so each is read up to a mark of our own.
	inPage(ctx, t, chromedp.Evaluate[string](`console.log("end"), ""`))
	inPage(ctx, t, chromedp.Navigate(url+"?end"))
	for message, err := range messages {
		if err == nil && message.Text == "end" {
			break
		}
		t.Fatal("in the console:", message, err)
	}
	for event, err := range requests {
		if err != nil {
			t.Fatal(err)
		}
		if event.Request.URL == url+"?end" {
			break
		} else if event.Request.URL != url && !strings.HasPrefix(event.Request.URL, "data:") {
			t.Error("requested", event.Request.URL)
		}
	}
}

// Pictures are laid out with one font. Here the browser has only a much wider one.
func TestTextKeepsItsPlaceInAnotherFont(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	write(t, filepath.Join(dir, "shifts.toml"), `replications = 5
		noise.level = 0.2
		policies = [{ type = "fifo" }]
		shifts = [{ from = "08:00", to = "16:00" }]
		setups = [{ time = 1 }]
		outages = [{ machine = "saw", start = 2, end = 3 }]
		[shop]
		start = 2027-03-01T08:00:00
		time_unit = "hour"
		jobs = [{ due = 9, family = "red", operations = [{ machine = "saw", time = 20 }, { wait = 2 }] }, { due = 9, operations = [{ machine = "saw", time = 5 }] }]`)
	shopsim(t, dir, "run", "shifts.toml", "--out", "out")
	ctx := newBrowser(t)
	inPage(ctx, t, chromedp.Navigate("file://"+filepath.ToSlash(filepath.Join(dir, "out", "report.html"))))
	for _, width := range []int64{320, 1400} {
		inPage(ctx, t, chromedp.EmulateViewport(width, 800))
		got := inPage(ctx, t, chromedp.Evaluate[string](`(() => {
			const all = selector => [...document.querySelectorAll(selector)], box = e => e.getBoundingClientRect();
			const drawn = all("#spread text, .gantt text"), set = all("#spread figcaption, #gantt h3, .key li");
			for (const text of [...drawn, ...set]) text.style.fontFamily = "monospace";
			const leaves = (e, frame) => box(e).left < box(frame).left || box(e).right > box(frame).right;
			const meet = (a, b) => box(a).left < box(b).right && box(b).left < box(a).right && box(a).top < box(b).bottom && box(b).top < box(a).bottom;
			const misplaced = [...drawn.filter(e => leaves(e, e.closest("svg"))), ...set.filter(e => leaves(e, document.body) || e.scrollWidth > e.clientWidth || set.some(other => other !== e && meet(e, other)))];
			return all(".key li").length + " in the key, " + all("#spread figcaption").length + " caption; misplaced: " + misplaced.map(e => e.textContent);
		})()`))
		if want := "9 in the key, 1 caption; misplaced: "; got != want {
			t.Errorf("at a width of %d got %q, want %q", width, got, want)
		}
	}
}

func TestPDFKeepsItsLetters(t *testing.T) {
	t.Parallel()
	plots, _ := filepath.Glob(filepath.Join(hostileRun(t, "--pdf"), "plots/*.pdf"))
	text, err := exec.CommandContext(t.Context(), tool(t, "pdftotext"), append(plots, "-")...).Output()
	if err != nil || !strings.Contains(string(text), "<i>β ± é ő") {
		t.Errorf("%v: %s", err, text)
	}
}

func TestThePageStaysSmallForALargeRun(t *testing.T) {
	t.Parallel()
	dir, orders := t.TempDir(), "job,step,machine,time,due"
	for i := range 3000 {
		orders += fmt.Sprintf("\n%s%d,%d,%s%d,1,5", strings.Repeat("<", 190), i/3, i%3, strings.Repeat("&", 190), i%400)
	}
	write(t, filepath.Join(dir, "orders.csv"), orders)
	shopsim(t, dir, "run", "quickstart", "--shop", "orders.csv", "--replications", "2", "--out", "out", "--set", "failures.downtime=[0, 0.1]")
	if page := read(t, filepath.Join(dir, "out/report.html")); len(page) > 5e6 || !strings.Contains(page, "Orders at risk") || !strings.Contains(page, `class="gantt"`) {
		t.Errorf("the page has %d bytes, or lacks a section", len(page))
	}
}
