
// The controls: zooming, filtering, searching, following an order, and printing.
const byId = (id) => document.getElementById(id);
const machineFilter = byId("machine"), orderFilter = byId("show"), search = byId("search"), tip = byId("tip");
const rows = [...document.querySelectorAll("tr[data-order]")];
const operations = plan.units.reduce((sum, unit) => sum + unit.steps.length, 0);
const number = (n) => n.toLocaleString("en");

let found = null; // the orders that the search has found, if there is one

chart.onDraw = () => {
  const { from, to } = chart, inView = (step) => step.end >= from && step.start <= to && chart.shows(step);
  const shown = chart.lanes.reduce((sum, unit) => sum + unit.steps.filter(inView).length, 0);
  const period = `from ${formatTime(from)} to ${formatTime(Math.min(to, plan.end))}`;
  byId("status").textContent = `${number(shown)} of ${number(operations)} operations, ${period}.` +
    (found ? ` Orders found: ${number(found.size)}.` : "");
};

function applyFilters() {
  const machine = machineFilter.value;
  chart.lanes = plan.units.filter((unit) => machine === "" || unit.machine === Number(machine)).sort((a, b) => a.machine - b.machine);
  for (const list of document.querySelectorAll(".list")) list.hidden = machine !== "" && list.dataset.machine !== machine;
  document.body.classList.toggle("one-machine", machine !== "");

  const passes = { all: () => true, risk: (step) => step.order.atRisk, moved: (step) => step.moved }[orderFilter.value];
  chart.shows = (step) => passes(step) || step.order === chart.followed;
  chart.stresses = (step) => (chart.followed ? step.order === chart.followed : !found || found.has(step.order));
  // A machine's list never loses a row, since someone may work from it.
  for (const row of rows) {
    const order = plan.orders[row.dataset.order];
    row.classList.toggle("found", chart.followed ? order === chart.followed : found?.has(order) ?? false);
    row.classList.toggle("out", !(orderFilter.value === "all" || order.steps.some(passes)) || (found !== null && !found.has(order)));
  }
  chart.layOut();
}

function follow(order) {
  chart.followed = order;
  const panel = byId("followed");
  panel.hidden = !order;
  if (order) {
    panel.querySelector("span").textContent = "Following " + order.name;
    panel.querySelector("p").textContent = order.about;
    panel.querySelector("tbody").replaceChildren();
    for (const step of order.steps) {
      const row = panel.querySelector("tbody").insertRow();
      const texts = [step.name, plan.units[step.unit]?.name ?? "a wait", formatTime(step.start), formatTime(step.end), step.latest ?? ""];
      texts.forEach((text, i) => Object.assign(row.insertCell(), { textContent: text, className: i < 2 ? "text" : "" }));
    }
  }
  applyFilters();
}

// bringIntoView shows all of an order's steps, and its due date if that is within the plan.
function bringIntoView(order) {
  if (order.steps.length === 0) return;
  const due = order.due >= 0 && order.due <= plan.end ? order.due : order.steps[0].start;
  const [from, to] = [Math.min(due, order.steps[0].start), Math.max(due, order.steps.at(-1).end)];
  chart.showStretch(1.1 * (to - from) || chart.length / 100, (from + to) / 2, 0.5);
  const lanes = order.steps.map((step) => chart.lanes.indexOf(plan.units[step.unit])).filter((lane) => lane >= 0);
  if (lanes.length > 0) view.scrollTop = Math.min(...lanes) * LANE;
}

// runSearch follows an order if it is the only one found, or has the very name.
function runSearch() {
  const query = search.value.trim().toLowerCase(), has = (text) => text?.toLowerCase().includes(query);
  found = query === "" ? null : new Set(plan.orders.filter((order) => has(order.name) || order.steps.some((step) => has(step.family))));
  const candidates = [...found ?? []];
  const order = candidates.length === 1 ? candidates[0] : candidates.find(({ name }) => name.toLowerCase() === query);
  follow(order ?? null);
  if (order) bringIntoView(order);
  else if (found) chart.showStretch(chart.length, 0, 0);
}

function describe(step) {
  return [
    `${step.order.name}, operation ${step.name} on ${plan.units[step.unit].name}`,
    `${formatTime(step.start)} to ${formatTime(step.end)}`,
    step.latest && "Latest start: " + step.latest, step.family && "Family: " + step.family, step.note,
  ].filter(Boolean).join("\n");
}

canvas.addEventListener("pointermove", (event) => {
  const step = chart.stepAt(event.offsetX, event.offsetY);
  [tip.hidden, canvas.style.cursor] = [!step, step ? "pointer" : ""];
  if (!step) return;
  [tip.textContent, tip.style.left] = [describe(step), "0"];
  tip.style.left = Math.max(0, Math.min(event.clientX + 12, innerWidth - tip.offsetWidth - 8)) + "px";
  tip.style.top = Math.min(event.clientY + 16, innerHeight - tip.offsetHeight) + "px";
});
canvas.addEventListener("pointerleave", () => (tip.hidden = true));
canvas.addEventListener("click", (event) => follow(chart.stepAt(event.offsetX, event.offsetY)?.order ?? null));
canvas.addEventListener("wheel", (event) => {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  chart.zoomBy(2 ** Math.max(-1, Math.min(1, -event.deltaY / 100)), Math.max(0, event.offsetX - chart.margin) / chart.width);
}, { passive: false });
document.addEventListener("click", (event) => {
  const order = event.target.matches("td a") && plan.orders[event.target.closest("tr").dataset.order];
  if (!order) return;
  follow(order);
  bringIntoView(order);
});

// At the plan's start the buttons keep that in view, since the next hours matter most.
const buttonAnchor = () => (view.scrollLeft === 0 ? 0 : 0.5);
byId("zoom-in").addEventListener("click", () => chart.zoomBy(2, buttonAnchor()));
byId("zoom-out").addEventListener("click", () => chart.zoomBy(0.5, buttonAnchor()));
byId("zoom-all").addEventListener("click", () => chart.showStretch(chart.length, 0, 0));
byId("unfollow").addEventListener("click", () => follow(null));
byId("print").addEventListener("click", () => print());
machineFilter.addEventListener("change", applyFilters);
orderFilter.addEventListener("change", applyFilters);
search.addEventListener("input", runSearch);
view.addEventListener("scroll", () => chart.draw());

addEventListener("beforeprint", () => { chart.printing = true; chart.draw(); });
addEventListener("afterprint", () => { chart.printing = false; chart.layOut(); });
new ResizeObserver(() => requestAnimationFrame(() => chart.layOut())).observe(view);
applyFilters();
