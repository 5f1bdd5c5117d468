"use strict";
// What the sections share. Whatever came from the user's table reaches the page through textContent only.

const data = JSON.parse(document.getElementById("data").textContent);
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#5f4b8b", "#8c510a"];
const later = data.stages.slice(1);

const find = (selector) => document.querySelector(selector);
const round = (x) => (x == null ? "" : String(Number(x.toPrecision(3))));
const percent = (x) => (x == null ? "" : round(100 * x) + "%");
const times = (x) => (x == null ? "" : "\u00d7" + (x >= 0.1 && x < 100 ? x.toFixed(2) : x.toPrecision(2)));
const ratio = (logOdds) => Math.exp(Math.max(-30, Math.min(30, logOdds)));
const short = (text, length) => (text.length > length ? text.slice(0, length - 1) + "\u2026" : text);
const count = (x) => x.toLocaleString("en", { maximumFractionDigits: x < 1000 ? 1 : 0 });
const quoted = (text) => "\u201c" + text + "\u201d";
const bar = (text, share) => ({ text, className: "bar", share });

function add(parent, tag, text, className) {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text ?? "";
  element.className = className ?? "";
  return element;
}

// A cell is its text, or an object with that and a class, a share to draw as a bar, or a colour.
function fill(table, header, rows) {
  table.replaceChildren();
  const head = add(table, "tr", "", "head");
  header.forEach((name) => add(head, "th", name));
  for (const cells of rows) {
    const row = add(table, "tr");
    cells.forEach((cell, i) => {
      const element = add(row, "td", cell.text ?? cell, cell.className);
      element.dataset.label = header[i];
      if (cell.share != null) element.style.setProperty("--share", 100 * cell.share + "%");
      if (cell.colour) element.style.background = cell.colour;
    });
  }
  fit(table);
}

// A table that is too wide for its place gets a line for each cell.
function fit(table) {
  table.classList.remove("stacked");
  table.classList.toggle("stacked", table.offsetWidth > table.parentElement.clientWidth);
}

// Sections are hidden until they have something to show.
function show(selector) {
  const section = find(selector);
  section.hidden = false;
  return section;
}

function chart(section, options, columns) {
  const defaults = { height: 260, legend: { show: false }, padding: [12, 28, 0, 0], cursor: { drag: { x: false } } };
  const width = Math.min(options.width ?? 350, find(section).clientWidth);
  return new uPlot({ ...defaults, ...options, width }, columns, find(section + " .charts"));
}

const axis = (label, format) => ({ label, size: 56, values: (u, ticks) => ticks.map(format) });
const EDGE = { stroke: "transparent", points: { show: false } };
const dots = (colour, size) => ({ stroke: colour, paths: () => null, points: { show: true, size, fill: colour } });

// Dates are drawn as days since 1970.
const DAY = 86400000;
const dayOf = (date) => Date.parse(date) / DAY;
// Its ticks are at some of the days that have a point.
const dateAxis = (days) => ({
  size: 30,
  splits: (u) => days.reduce((ticks, day) => (ticks.length && (day - ticks.at(-1)) * (u.width - 130) < 100 * (days.at(-1) - days[0]) ? ticks : [...ticks, day]), []),
  values: (u, ticks) => ticks.map((day) => new Date(day * DAY).toISOString().slice(0, 10)),
});
const overTime = (stage, high, days) => ({
  title: "Reached " + short(stage, 30), width: 520, height: 220, padding: [12, 40, 0, 0],
  scales: { x: { time: false }, y: { range: [0, Math.min(1, 1.25 * high) || 1] } }, axes: [dateAxis(days), { ...axis("rate", percent), size: 64 }],
});
