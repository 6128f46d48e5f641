
// The Gantt chart. The browser scrolls an empty box of the chart's full size, and a canvas that
// stays in sight draws only what is there. So its speed does not depend on the zoom or on the plan's size.
const LANE = 28, AXIS = 36, MARKS = 15, TICK_GAP = 84, WIDEST = 8e6;
const view = document.getElementById("view"), extent = document.getElementById("extent"), canvas = view.querySelector("canvas");
const pen = canvas.getContext("2d");
const FONT = '12px system-ui, "Liberation Sans", Arial, sans-serif';
const colors = Object.fromEntries(["safe", "risk", "setup", "closed", "outage"].map(
  (name) => [name, getComputedStyle(document.documentElement).getPropertyValue("--" + name)]));

for (const unit of plan.units) unit.steps = [];
for (const order of plan.orders) {
  for (const step of order.steps) {
    step.order = order;
    plan.units[step.unit]?.steps.push(step);
  }
}
for (const unit of plan.units) unit.steps.sort((a, b) => a.start - b.start || a.end - b.end);

const chart = {
  zoom: 1,
  lanes: plan.units,
  // shows says whether a step is drawn at all, and stresses whether in full color.
  shows: () => true,
  stresses: () => true,
  followed: null,
  printing: false,
  onDraw: () => {},

  length: 1.01 * plan.end || 1,
  margin: 0,
  get width() { return Math.max(1, view.clientWidth - this.margin); },
  get scale() { return this.zoom * this.width / this.length; },
  get from() { return view.scrollLeft / this.scale; },
  get to() { return this.from + this.width / this.scale; },

  layOut() {
    pen.font = FONT;
    const longest = this.lanes.reduce((most, unit) => Math.max(most, pen.measureText(unit.name).width), 0);
    this.margin = Math.ceil(Math.min(longest + 12, 0.3 * view.clientWidth, 200));
    extent.style.height = AXIS + this.lanes.length * LANE + "px";
    extent.style.width = Math.floor(this.margin + this.zoom * this.width) + "px";
    this.draw();
  },

  // showStretch zooms so that a length of time fills the chart, with a time at some share of its width.
  showStretch(length, time, share) {
    this.zoom = Math.max(1, Math.min(this.length / length, WIDEST / this.width));
    this.layOut();
    view.scrollLeft = time * this.scale - share * this.width;
    this.draw();
  },

  zoomBy(factor, share) {
    this.showStretch((this.to - this.from) / factor, this.from + share * (this.to - this.from), share);
  },

  // stepAt returns the step that is drawn at a point of the canvas, or within a few pixels of it.
  stepAt(x, y) {
    const unit = this.lanes[Math.floor((y + view.scrollTop - AXIS) / LANE)];
    if (!unit || x < this.margin || y < AXIS) return null;
    const time = this.from + (x - this.margin) / this.scale, distance = (step) => Math.max(0, step.start - time, time - step.end);
    const near = unit.steps.filter((step) => this.shows(step) && distance(step) * this.scale <= 3);
    return near.sort((a, b) => distance(a) - distance(b))[0] ?? null;
  },

  // draw paints what is in sight or, for printing, all lanes.
  draw() {
    const allLanes = this.printing, width = view.clientWidth, whole = AXIS + this.lanes.length * LANE;
    if (width === 0) return;
    const height = Math.min(whole, allLanes ? 8000 : view.clientHeight);
    const top = allLanes ? 0 : view.scrollTop, density = allLanes ? 2 : devicePixelRatio;
    [canvas.width, canvas.height] = [width * density, height * density];
    [canvas.style.width, canvas.style.height] = [width + "px", height + "px"];
    pen.scale(density, density);
    [pen.font, pen.textBaseline] = [FONT, "middle"];
    const { from, to, scale, margin } = this;
    const frame = { from, to, width, height, x: (time) => margin + (time - from) * scale, y: (lane) => AXIS + lane * LANE - top };
    const inSight = [...this.lanes.entries()].filter(([lane]) => frame.y(lane) > 0 - LANE && frame.y(lane) < height);
    const ticks = ticksBetween(from, to, TICK_GAP / scale);
    for (const tick of ticks) fill("#eee", frame.x(tick.time), 0, 1, height);
    for (const [lane, unit] of inSight) this.drawLane(frame, unit, frame.y(lane));
    if (this.followed) this.drawRoute(frame, this.followed);
    fill("#fff", 0, 0, margin, height);
    for (const [lane, unit] of inSight) write(unit.name, 6, frame.y(lane) + LANE / 2, margin - 8, true);
    fill("#fff", 0, 0, width, AXIS);
    fill("#ccc", 0, AXIS - 1, width, 1);
    for (const tick of ticks) {
      fill("#888", frame.x(tick.time), 4, 1, AXIS - 4);
      write(tick.label, frame.x(tick.time) + 4, (AXIS - MARKS) / 2 + 1, width - frame.x(tick.time) - 4, false);
    }
    if (plan.frozen > 0) drawMark(frame, plan.frozen, "frozen until", "#005a8e");
    if (this.followed?.due !== undefined) drawMark(frame, this.followed.due, "due", "#b00020");
    this.onDraw();
  },

  drawLane(frame, unit, y) {
    const paint = (color, start, end, top, height) => {
      const left = Math.max(0, frame.x(start));
      if (end >= frame.from && start <= frame.to) fill(color, left, top, Math.max(1, Math.min(frame.width, frame.x(end)) - left), height);
    };
    const stops = [[plan.closed[unit.hours - 1] ?? [], colors.closed], [unit.outages ?? [], colors.outage]];
    const steps = unit.steps.filter((step) => step.end >= frame.from && step.start <= frame.to && this.shows(step));
    for (const step of steps) {
      pen.globalAlpha = this.stresses(step) ? 1 : 0.2;
      paint(step.order.atRisk ? colors.risk : colors.safe, step.start, step.end, y + 3, LANE - 6);
      if (step.work > step.start) paint(colors.setup, step.start, step.work, y + LANE - 10, 7);
      if (frame.x(step.end) - frame.x(step.start) > 3) paint("#fff", step.start, step.start, y + 3, LANE - 6);
    }
    // Work that pauses shows faintly through the stop.
    pen.globalAlpha = 0.8;
    for (const [stretches, color] of stops) for (const [start, end] of stretches) paint(color, start, end, y, LANE);
    for (const step of steps) {
      const left = Math.max(this.margin, frame.x(step.start)) + 3;
      pen.globalAlpha = this.stresses(step) ? 1 : 0.3;
      write(step.order.name, left, y + LANE / 2 - 2, frame.x(step.end) - left - 1, false);
    }
    pen.globalAlpha = 1;
    fill("#eee", 0, y + LANE - 1, frame.width, 1);
  },

  // drawRoute outlines an order's steps, and joins each to the next.
  drawRoute(frame, order) {
    const within = (time) => Math.max(-1e5, Math.min(1e5, frame.x(time)));
    [pen.strokeStyle, pen.lineWidth] = ["#111", 1.5];
    pen.beginPath();
    for (const step of order.steps) {
      const lane = this.lanes.indexOf(plan.units[step.unit]), [left, right] = [within(step.start), within(step.end)];
      if (lane < 0) continue;
      pen.lineTo(left, frame.y(lane) + LANE / 2);
      pen.rect(left, frame.y(lane) + 3, Math.max(1, right - left), LANE - 6);
      pen.moveTo(right, frame.y(lane) + LANE / 2);
    }
    pen.stroke();
  },
};

function fill(color, x, y, width, height) {
  pen.fillStyle = color;
  pen.fillRect(x, y, width, height);
}

// write draws a text if there is room for it, or else its start if it may be cut.
function write(text, x, y, room, mayCut) {
  if (room < 12) return;
  for (let length = Math.min(text.length, 60); mayCut && length > 0 && pen.measureText(text).width > room; length--) {
    text = text.slice(0, length - 1) + "…";
  }
  pen.fillStyle = "#222";
  if (pen.measureText(text).width <= room) pen.fillText(text, x, y);
}

function drawMark(frame, time, label, color) {
  if (time < frame.from || time > frame.to) return;
  const x = frame.x(time), width = pen.measureText(label).width + 6, left = Math.max(0, x - width);
  fill(color, x - 1, AXIS - MARKS, 2, frame.height);
  fill(color, left, AXIS - MARKS, width, MARKS);
  pen.fillStyle = "#fff";
  pen.fillText(label, left + 3, AXIS - MARKS / 2);
}
