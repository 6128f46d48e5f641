package main

import (
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
	"github.com/xuri/excelize/v2"
)

const formula, awkwardMachine = `=HYPERLINK("x")_x0041_`, `'R&D' [a/b] with a very long name, &P`

// awkwardPlan has the saw do the order with markup from 0 to 2, the formula from 2 to 5, and 007 from 5 to 5.7. The first then
// has a lathe until 6, which is too late. The formula has the machine with the awkward name until 13.
func awkwardPlan(t *testing.T) (out string) {
	t.Helper()
	dir := t.TempDir()
	write(t, filepath.Join(dir, "shop.toml"), fmt.Sprintf(`title = %[1]q
		policies = [{ type = "edd" }]
		shop = { start = 2027-03-01T06:00:00, time_unit = "hour", machines = { orders = 2 }, jobs = [
		  { name = %[1]q, due = 5, operations = [{ machine = "saw", time = 2 }, { machine = "orders", time = 4 }] },
		  { name = %[2]q, due = 20, family = "red", operations = [{ machine = "saw", time = 3 }, { machine = %[3]q, time = 8 }] },
		  { name = "007", due = 30, operations = [{ machine = "saw", time = 0.7 }, { machine = "orders", time = 1 }] },
		] }`, markup, formula, awkwardMachine))
	shopsim(t, dir, "plan", "shop.toml", "--policy", "edd", "--out", "out")
	return filepath.Join(dir, "out")
}

// pagesOf returns the text of each page of a PDF, with single spaces.
func pagesOf(t *testing.T, path string) (pages []string) {
	t.Helper()
	text, err := exec.CommandContext(t.Context(), tool(t, "pdftotext"), "-layout", path, "-").Output()
	if err != nil {
		t.Fatal(err)
	}
	for page := range strings.SplitSeq(strings.TrimSuffix(string(text), "\f"), "\f") {
		pages = append(pages, strings.Join(strings.Fields(page), " "))
	}
	return pages
}

func expectPages(t *testing.T, pages []string, patterns ...string) {
	t.Helper()
	if !slices.EqualFunc(pages, patterns, func(page, pattern string) bool { return regexp.MustCompile(pattern).MatchString(page) }) {
		t.Errorf("the pages are\n%s\nwant %q", strings.Join(pages, "\n"), patterns)
	}
}

func TestTheWorkbookHasRealDatesAndKeepsTextAsText(t *testing.T) {
	t.Parallel()
	out := awkwardPlan(t)
	if read(t, filepath.Join(out, "plan.xlsx")) != read(t, filepath.Join(awkwardPlan(t), "plan.xlsx")) {
		t.Error("the same plan gives another file")
	}
	book, err := excelize.OpenFile(filepath.Join(out, "plan.xlsx"), excelize.Options{RawCellValue: true})
	if err != nil {
		t.Fatal(err)
	}
	if got, want := book.GetSheetList(), []string{"Summary", "Orders", "At risk", "R&D' _a_b_ with a very long na", "orders (2)", "saw"}; !slices.Equal(got, want) {
		t.Errorf("the sheets are %q", got)
	}
	for _, sheet := range book.GetSheetList() {
		if panes, _ := book.GetPanes(sheet); !panes.Freeze || panes.YSplit != 1 {
			t.Errorf("%s has no frozen header", sheet)
		}
	}
	// 1 March 2027 is day 46447. The formula's latest start leaves it 3 + 8 hours before 20.
	for cell, want := range map[string]string{"B2": markup, "B3": formula, "B4": "007", "E3": "3", "F2": "46447.25", "H3": "46447.625"} {
		value, _ := book.GetCellValue("saw", cell)
		kind, _ := book.GetCellType("saw", cell)
		code, _ := book.GetCellFormula("saw", cell)
		if isText := cell[0] == 'B'; isText && value != want || !strings.HasPrefix(value, want) || (kind != excelize.CellTypeUnset) != isText || code != "" {
			t.Errorf("%s holds %q of type %d with the formula %q, want %s", cell, value, kind, code, want)
		}
	}

	convert := exec.CommandContext(t.Context(), tool(t, "soffice"), "-env:UserInstallation=file://"+filepath.ToSlash(t.TempDir()), "--headless", "--convert-to", "pdf", "plan.xlsx")
	convert.Dir = out
	if output, err := convert.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	expectPages(t, pagesOf(t, filepath.Join(out, "plan.pdf")),
		"^Summary .* 3 orders .* Page 1 of 7$", "^Orders .* 007 Tue 2027-03-02 12:00 100.0% Mon 2027-03-01 12:42", "^At risk .* could never be met",
		"^"+regexp.QuoteMeta(awkwardMachine)+".*"+regexp.QuoteMeta(formula), "^orders .* Latest start .*<img", "^orders .* Latest start .* 2 1 007",
		"^saw .* 007 1 0.70 Mon 1 Mar 11:00 Mon 1 Mar 11:42")
}

// planPage is plan.html in a browser.
type planPage struct {
	*testing.T
	ctx context.Context
}

func (p planPage) expect(script, want string) {
	p.Helper()
	if got := inPage(p.ctx, p.T, chromedp.Evaluate[string]("String("+script+")")); !regexp.MustCompile(want).MatchString(got) {
		p.Errorf("%s is %q, want %s", script, got, want)
	}
}

func (p planPage) expectStatus(want string) { p.Helper(); p.expect(`byId("status").textContent`, want) }

func (p planPage) click(selector string) {
	p.Helper()
	inPage(p.ctx, p.T, chromedp.Click(chromedp.CSS(selector)))
}

// enter gives a control a value, as choosing or typing does.
func (p planPage) enter(id, value string) {
	p.Helper()
	p.expect(fmt.Sprintf(`(byId(%q).value = %q, ["input", "change"].map(type => byId(%[1]q).dispatchEvent(new Event(type))))`, id, value), "")
}

// onSaw is a script for the point of the canvas at a time in the last lane, low enough to miss the text.
func onSaw(time float64) string {
	return fmt.Sprintf("[chart.margin + (%v - chart.from) * chart.scale, AXIS + 4 * LANE - 6]", time)
}

func (p planPage) expectColor(time float64, want string) {
	p.Helper()
	p.expect("pen.getImageData(..."+onSaw(time)+".map(x => x * devicePixelRatio), 1, 1).data", want)
}

func (p planPage) print() []string {
	p.Helper()
	result, err := chromedp.Call(p.ctx, page.PrintToPDF, page.PrintToPDFParams{PreferCSSPageSize: new(true)})
	if err != nil {
		p.Fatal(err)
	}
	path := filepath.Join(p.TempDir(), "plan.pdf")
	write(p.T, path, string(result.Data))
	return pagesOf(p.T, path)
}

func TestThePlansPageZoomsFiltersSearchesAndPrints(t *testing.T) {
	t.Parallel()
	const safe, risk, faded, blank = "^143,193,227,255$", "^240,160,75,255$", ",51$", "^0,0,0,0$"
	const lists, orders = `[...document.querySelectorAll(".list")].filter(e => e.offsetParent).length`, `document.querySelectorAll("#orders tbody tr:not(.out)").length`
	p, url := planPage{t, newBrowser(t)}, "file://"+filepath.ToSlash(filepath.Join(awkwardPlan(t), "plan.html"))
	messages := chromedp.Console(p.ctx)
	for _, width := range []int64{360, 1400} {
		inPage(p.ctx, t, chromedp.EmulateViewport(width, 800))
		inPage(p.ctx, t, chromedp.Navigate(fmt.Sprint(url, "?", width)))
		p.expect(`document.querySelector("h1").textContent`, regexp.QuoteMeta(markup))
		p.expect(`[document.querySelectorAll("img, svg").length, document.scripts.length, document.documentElement.scrollWidth <= innerWidth]`, "^0,2,true$")
		p.expectStatus("^6 of 6 operations, from Mon 2027-03-01 06:00 to Mon 2027-03-01 19:00")
		p.expectColor(1.1, risk)
		p.expectColor(3.3, safe)

		p.click("#zoom-in")
		p.click("#zoom-in")
		p.expectStatus("^3 of 6 operations, from Mon 2027-03-01 06:00 to Mon 2027-03-01 09:17") // a quarter of 13.13 hours
		p.expectColor(1.9, risk)
		p.expect(`(view.scrollLeft = 1e6, view.dispatchEvent(new Event("scroll")))`, "")
		p.expectStatus("^1 of 6 operations, .* to Mon 2027-03-01 19:00")
		p.click("#zoom-out")
		p.expectStatus("^2 of 6")
		p.click("#zoom-all")

		p.enter("show", "risk")
		p.expectStatus("^2 of 6")
		p.expectColor(3.3, blank)
		p.expect(orders, "^1$")
		p.enter("show", "all")
		p.enter("machine", "1")
		p.expectStatus("^2 of 6")
		p.expect(lists, "^2$")
		expectPages(t, p.print(), "^orders, unit 1 .*<img", "^orders, unit 2 .* 007")
		p.enter("machine", "")

		p.enter("search", "nothing")
		p.expectStatus("Orders found: 0")
		p.enter("search", "")
		inPage(p.ctx, t, chromedp.SendKeys(chromedp.CSS("#search"), "RED"))
		p.expectStatus("Orders found: 1")
		p.expect(`byId("followed").innerText`, `(?s)Following =HYPERLINK.*saw\s+Mon 2027-03-01 08:00.*R&D`)
		p.expectColor(5.35, faded)
		p.enter("search", "")
		p.click("#zoom-all")

		point := inPage(p.ctx, t, chromedp.Evaluate[[]float64](`(canvas.scrollIntoView({block: "center"}), `+onSaw(1)+
			`.map((x, i) => x + canvas.getBoundingClientRect()[i ? "top" : "left"]))`))
		inPage(p.ctx, t, chromedp.MouseClickXY(point[0], point[1]))
		p.expect(`byId("followed").innerText`, regexp.QuoteMeta("Following "+markup)+"(?s).*could never be met")
		p.click("#unfollow")
		p.expect(`byId("followed").hidden`, "true")

		pages := p.print()
		expectPages(t, pages[max(0, len(pages)-5):], "Planned finish", "^'R&D'", "^orders, unit 1", "^orders, unit 2", "^saw .* 007")
	}
	p.expect(`console.log("end")`, "")
	for message, err := range messages {
		if err == nil && message.Text == "end" {
			break
		} else if err != nil || !strings.Contains(message.Text, "getImageData") { // that one is about this test's own reading
			t.Fatal("in the console:", message, err)
		}
	}
}

// BenchmarkSlowPlanPage times, in the browser, a plan of 5,000 operations: loading it, and then the slowest of zooming, filtering and searching.
func BenchmarkSlowPlanPage(b *testing.B) {
	dir := b.TempDir()
	shopsim(b, dir, "plan", "quickstart", "--policy", "ATC", "--replications", "10", "--set", "shop.generator.jobs=500", "--set", "shop.generator.machines=10", "--out", "out")
	ctx := newBrowser(b)
	for b.Loop() {
		inPage(ctx, b, chromedp.Navigate("file://"+filepath.ToSlash(filepath.Join(dir, "out", "plan.html"))))
		got := inPage(ctx, b, chromedp.Evaluate[[]float64](`(() => {
			const loaded = performance.now(), timed = act => { const t = performance.now(); act(); document.body.offsetHeight; return performance.now() - t; };
			return [operations, loaded, Math.max(...[() => byId("zoom-in").click(), () => byId("zoom-all").click(),
				() => { search.value = "J1"; runSearch(); }, () => { search.value = ""; runSearch(); }, () => { orderFilter.value = "risk"; applyFilters(); }].map(timed))];
		})()`))
		for i, unit := range []string{"operations", "ms-to-load", "ms-slowest"} {
			b.ReportMetric(got[i], unit)
		}
	}
}
