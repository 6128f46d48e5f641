// The plan's data, and how its times are written. Dates are those of a clock on the wall, and are handled as UTC.
const plan = JSON.parse(document.getElementById("data").textContent);
const MINUTE = 60e3, HOUR = 60 * MINUTE, DAY = 24 * HOUR, WEEK = 7 * DAY, FIRST_MONDAY = 4 * DAY;
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

function formatTime(time) {
  if (!plan.unitLength) return String(Number(time.toFixed(Math.abs(time) < 0.1 ? 6 : 2)));
  const step = plan.unitLength < MINUTE ? 1000 : MINUTE;
  const date = new Date(Math.round(Math.round((plan.origin + time * plan.unitLength) / 1000) * 1000 / step) * step);
  if (isNaN(date)) return "";
  return WEEKDAYS[date.getUTCDay()] + " " + date.toISOString().slice(0, step < MINUTE ? 19 : 16).replace("T", " ");
}

// roundStep returns the first of 1, 2, 5, 10, ... that is at least a length.
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least);
}

// ticksBetween returns round times with their labels, at least a gap apart.
function ticksBetween(from, to, gap) {
  const ticks = [];
  if (!plan.unitLength) {
    const step = roundStep(gap);
    for (let n = Math.ceil(from / step); n * step <= to; n++) {
      ticks.push({ time: n * step, label: String(Number((n * step).toPrecision(12))) });
    }
    return ticks;
  }
  const minutes = [1, 5, 15, 30].map((n) => n * MINUTE), hours = [1, 2, 3, 6, 12].map((n) => n * HOUR);
  const steps = [1e3, 10e3, ...minutes, ...hours, DAY, 2 * DAY, WEEK];
  const step = steps.find((length) => length >= gap * plan.unitLength) ?? WEEK * roundStep(gap * plan.unitLength / WEEK);
  const first = FIRST_MONDAY + step * Math.ceil((plan.origin + from * plan.unitLength - FIRST_MONDAY) / step);
  for (let at = first; at <= plan.origin + to * plan.unitLength; at += step) {
    const date = new Date(at), day = WEEKDAYS[date.getUTCDay()];
    if (isNaN(date)) break;
    const clock = date.toISOString().slice(11, step < MINUTE ? 19 : 16);
    const label = at % DAY === 0 ? `${day} ${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}` : `${day} ${clock}`;
    ticks.push({ time: (at - plan.origin) / plan.unitLength, label });
  }
  return ticks;
}
