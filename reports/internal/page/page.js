"use strict";

for (const heading of document.querySelectorAll("th")) {
  heading.addEventListener("click", () => {
    const table = heading.closest("table");
    const ascending = heading.getAttribute("aria-sort") !== "ascending";
    for (const other of table.querySelectorAll("th")) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", ascending ? "ascending" : "descending");
    const value = (row) => row.dataset.values.split(",")[heading.cellIndex];
    const text = (row) => row.cells[heading.cellIndex].textContent;
    const compare = (a, b) => {
      const [x, y] = [value(a), value(b)];
      if (x === "" && y === "") return text(a).localeCompare(text(b), undefined, { numeric: true });
      return (x === "") - (y === "") || x - y;
    };
    const body = table.tBodies[0];
    body.append(...[...body.rows].sort((a, b) => (ascending ? compare(a, b) : compare(b, a))));
  });
}

// The browser's own tooltips are slow to appear, and never do on a touch screen.
for (const title of document.querySelectorAll(".gantt title")) {
  title.parentNode.dataset.tip = title.textContent;
  title.remove();
}
const tip = document.getElementById("tip");
function point(event) {
  tip.textContent = event.target.dataset?.tip ?? "";
  tip.hidden = tip.textContent === "";
  tip.style.left = "0";
  const below = event.clientY + 16 + tip.offsetHeight < innerHeight;
  tip.style.left = Math.max(0, Math.min(event.clientX + 12, innerWidth - tip.offsetWidth - 8)) + "px";
  tip.style.top = (below ? event.clientY + 16 : event.clientY - tip.offsetHeight - 8) + "px";
}
document.addEventListener("mousemove", point);
document.addEventListener("pointerdown", point);
