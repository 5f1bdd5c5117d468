"use strict";
// Whatever came from the user's table reaches the page through textContent only.

const data = JSON.parse(document.getElementById("data").textContent);
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#5f4b8b", "#555555"];
const PAGE = 20;
const later = data.stages.slice(1);

const find = (selector) => document.querySelector(selector);
const round = (x) => (x == null ? "" : String(Number(x.toPrecision(3))));
const percent = (x) => (x == null ? "" : round(100 * x) + "%");
const times = (x) => (x == null ? "" : "\u00d7" + (x >= 0.1 && x < 100 ? x.toFixed(2) : x.toPrecision(2)));
const ratio = (logOdds) => Math.exp(Math.max(-30, Math.min(30, logOdds)));
const onScale = (change) => (data.scale.ratio ? times(ratio(change)) : (change > 0 ? "+" : "") + change.toFixed(2));
const short = (text, length) => (text.length > length ? text.slice(0, length - 1) + "\u2026" : text);
const changes = (effect, k) => effect.changed[k];
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const count = (x) => x.toLocaleString("en", { maximumFractionDigits: x < 100 ? 1 : 0 });
const quoted = (text) => "\u201c" + short(text, 30) + "\u201d";
const bar = (text, share) => ({ text, className: "bar", share });

function add(parent, tag, text, className) {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text ?? "";
  element.className = className ?? "";
  return element;
}

function fill(table, header, rows) {
  table.replaceChildren();
  const head = add(table, "tr");
  header.forEach((name) => add(head, "th", name));
  for (const cells of rows) {
    const row = add(table, "tr");
    for (const cell of cells) {
      const element = add(row, "td", cell.text ?? cell, cell.className);
      if (cell.share != null) element.style.setProperty("--share", 100 * cell.share + "%");
    }
  }
}

function chart(section, options, columns) {
  const defaults = { height: 260, legend: { show: false }, padding: [12, 28, 0, 0], cursor: { drag: { x: false } } };
  const width = Math.min(options.width ?? 350, document.body.clientWidth);
  return new uPlot({ ...defaults, ...options, width }, columns, find(section + " .charts"));
}

const axis = (label, format) => ({ label, size: 56, values: (u, ticks) => ticks.map(format) });
const lines = (effects) =>
  effects.map((effect, i) => ({ label: short(effect.label, 40), stroke: COLOURS[i], width: 2 }));
const stageAxis = (names) => ({ splits: () => names.map((name, k) => k), values: () => names.map((name) => short(name, 14)) });
const stageScale = (names) => ({ time: false, range: [-0.5, names.length - 0.5] });

// Penalties and ratios are drawn by their logarithms, so halving and doubling look alike.
const effectAxis = axis(data.scale.name, onScale);
const penaltyAxis = { ...axis("regParam", (x) => (10 ** x).toExponential(0)), size: 34, incrs: [0.5, 1, 2] };

function markChosen(u) {
  const x = u.valToPos(Math.log10(data.tuning.chosen), "x", true);
  u.ctx.save();
  u.ctx.setLineDash([6, 6]);
  u.ctx.strokeStyle = "#555";
  u.ctx.lineWidth = 1.5;
  u.ctx.beginPath();
  u.ctx.moveTo(x, u.bbox.top);
  u.ctx.lineTo(x, u.bbox.top + u.bbox.height);
  u.ctx.stroke();
  u.ctx.restore();
}

function drawInfluences() {
  const { influences } = data;
  find("#influences").hidden = find("#matters").hidden = !influences.length;
  find("#influences b").textContent = later.at(-1);
  const total = influences.reduce((sum, { swing }) => sum + swing ** 2, 0) || 1;
  const extreme = (points, sign) => {
    const point = points.reduce((best, next) => (sign * next.logOdds > sign * best.logOdds ? next : best), points[0]);
    return point ? `${times(ratio(point.logOdds))} at ${short(point.value, 30)}` : "";
  };
  find("#matters span").textContent = quoted(later.at(-1));
  fill(find("#matters table"), ["Column", "Share", "Best odds"], influences.slice(0, 5).map(({ name, swing, points }) =>
    [short(name, 40), bar((100 * swing ** 2 / total).toFixed(0) + "%", swing ** 2 / total), extreme(points, 1)]));
  fill(find("#influences table"), ["Column", "Share", "Lowest odds", "Highest odds"], influences.slice(0, 12).map(
    ({ name, swing, points }) => [name, (100 * swing ** 2 / total).toFixed(1) + "%", extreme(points, -1), extreme(points, 1)]));
  if (influences.length > 12) add(add(find("#influences table"), "tr"), "td", `and ${influences.length - 12} more`);
  for (const { name, points } of influences.filter(({ isCurve }) => isCurve).slice(0, 6)) {
    const places = points.map((point, i) => i);
    const edge = { stroke: "transparent", points: { show: false } };
    const ticks = places.filter((i) => i % Math.ceil(points.length / 5) === 0);
    chart("#influences", {
      title: short(name, 36), height: 190, scales: { x: { time: false } },
      axes: [{ size: 30, splits: () => ticks, values: () => ticks.map((i) => short(points[i].value, 10)) }, effectAxis],
      series: [{}, edge, edge, { stroke: COLOURS[0], width: 2 }], bands: [{ series: [1, 2], fill: COLOURS[0] + "28" }],
    }, [places, ...[1, -1, 0].map((side) => points.map((point) => point.logOdds + side * point.margin))]);
  }
}

function drawTime() {
  const { time } = data;
  find("#time").hidden = !time || time.seen < 2;
  if (find("#time").hidden) return;
  find("#time b").textContent = quoted(time.column);
  const DAY = 86400000;
  const date = (day) => new Date(day * DAY).toISOString().slice(0, 10);
  const edge = { stroke: "transparent", points: { show: false } };
  later.forEach((stage, k) => {
    // A day of a few rows may have any rate, and is cut off.
    const range = [0, Math.min(1, 1.25 * time.high[k].reduce((a, b) => Math.max(a, b)))];
    chart("#time", {
      title: "Reached " + short(stage, 30), width: 520, height: 220, padding: [12, 40, 0, 0], scales: { x: { time: false }, y: { range } },
      axes: [{ size: 30, space: 100, incrs: [1, 2, 7, 14, 28, 56, 91, 182, 365, 730, 1825, 3650, 18250], values: (u, ticks) => ticks.map(date) },
        { ...axis("rate", percent), size: 64 }],
      series: [{}, edge, edge, { stroke: "#555", paths: () => null, points: { show: true, size: 4, fill: "#555" } },
        { stroke: COLOURS[0], width: 2, points: { show: false } }],
      bands: [{ series: [1, 2], fill: COLOURS[0] + "28" }],
    }, [time.days.map((day) => Date.parse(day) / DAY), time.high[k], time.low[k], time.observed[k], time.rates[k]]);
  });
}

function drawFunnel() {
  const reached = data.stopped.map((weight, k) => data.stopped.slice(k).reduce((a, b) => a + b));
  fill(find("#funnel table"), ["Stage", "Reached", "Of all", "Of stage before"],
    data.stages.map((stage, k) => [stage, count(reached[k]), percent(reached[k] / reached[0]),
      k ? bar(percent(reached[k] / reached[k - 1]), reached[k] / reached[k - 1]) : ""]));
}

function drawQuality() {
  const { check } = data;
  const note = (text) => { find("#quality .note").textContent = text; };
  const say = (text) => add(find("#quality ul"), "li", text);
  find("#calibration span").textContent = check ? check.rows : "These are the training rows, which flatter the model.";
  if (!check) {
    return note("This model was not tried on unseen rows: it is from an earlier release or from \u201cprestoml fit\u201d, or its table"
      + " had too few events to spare some, or was large and trained without --report. \u201cprestoml evaluate\u201d tries it on new rows.");
  }
  // A day's new rows may have none at the last stages.
  const k = Math.max(0, check.reached.findLastIndex((events) => events > 0));
  const { predicted, observed } = check.calibration[k];
  if (check.reached[k] > 0) {
    say(`The tenth of rows that it ranks highest holds ${(10 * observed.at(-1) / mean(observed)).toFixed(0)}% of those that`
      + ` reach ${quoted(later[k])}. By chance it would hold 10%.`);
    say(`Its gain is ${(100 * check.gains[k]).toFixed(1)}%: ` + (check.gains[k] > 0
      ? "so much less error (log loss) than giving every row the same chance."
      : "it does no better than giving every row the same chance."));
  }
  say(`It predicted ${percent(mean(predicted))} for ${quoted(later[k])}, and ${percent(mean(observed))} got there.`);
  note(`${check.rows} Of the ${count(check.weight)} scored, ${count(check.reached[k])} reached ${quoted(later[k])}`
    + (check.reached[k] < 100 ? ", so these figures are rough." : "."));
}

function drawChanges() {
  const shown = 4;
  find("#changes").hidden = !data.changes || later.length < 2;
  find("#least").textContent = data.changes ? ", by 10% or more and in a column whose change is more than noise"
    : `, by ${data.scale.ratio ? "1%" : "0.01"} or more, which may be noise`;
  if (!data.changes) return;
  for (const { column, boundary, example, before, after } of data.changes.slice(0, shown)) {
    const item = add(find("#changes ul"), "li");
    const [from, to] = [quoted(later[boundary - 1]), quoted(later[boundary])];
    add(item, "b", short(column, 40));
    add(item, "span", example ? `: at ${short(example, 30)}, odds ${times(ratio(before))} for ${from} but ${times(ratio(after))} for ${to}.`
      : ` acts differently for ${from} and ${to}.`);
  }
  const more = data.changes.length - shown;
  find("#changes .note").textContent = !data.changes.length
    ? "No column is shown to act differently at one stage than at the next. More rows may yet show one."
    : (more > 0 ? `And ${more} more. ` : "") + "Odds are against the column's average. Changes that noise could explain are not listed.";
}

function drawEffects() {
  find("#effects h2").textContent = data.scale.heading;
  find("#meaning").textContent = data.scale.meaning;
  const top = data.effects.slice(0, COLOURS.length);
  if (top.length) {
    chart("#effects", {
      width: 1000, height: 280, legend: { live: false },
      scales: { x: stageScale(later) }, axes: [{ ...stageAxis(later), size: 30 }, effectAxis],
      series: [{}, ...lines(top).map((line) => ({ ...line, points: { show: true, size: 7 } }))],
    }, [later.map((stage, k) => k), ...top.map((effect) => effect.logOdds)]);
  }
  const others = data.features - data.effects.length;
  let first = 0;
  const show = () => {
    const query = find("#search").value.toLowerCase();
    const onlyChanging = find("#changing").checked;
    const matches = data.effects.filter((effect) => effect.label.toLowerCase().includes(query)
      && (!onlyChanging || later.some((stage, k) => changes(effect, k))));
    const page = matches.slice(first, first + PAGE);
    fill(find("#effects .scroll table"), ["Feature", ...later], page.map((effect) => [effect.label,
      ...effect.logOdds.map((value, k) => ({
        text: (changes(effect, k) ? (value > effect.logOdds[k - 1] ? "\u2191 " : "\u2193 ") : "") + onScale(value),
        className: (value > 0 ? "up" : value < 0 ? "down" : "") + (changes(effect, k) ? " change" : ""),
      }))]));
    find("#count").textContent = `${page.length ? first + 1 : 0} to ${first + page.length} of ${matches.length}`
      + (data.influences.length && !others ? "" : `; ${others} other features have ${data.influences.length ? "less" : "no"} effect`);
    find("#previous").disabled = first === 0;
    find("#next").disabled = first + PAGE >= matches.length;
  };
  find("#search").oninput = find("#changing").onchange = () => { first = 0; show(); };
  find("#previous").onclick = () => { first -= PAGE; show(); };
  find("#next").onclick = () => { first += PAGE; show(); };
  show();
}

function drawCalibration() {
  data.calibration.forEach(({ predicted, observed }, k) => {
    const range = [0, 1.1 * Math.max(...predicted, ...observed)];
    chart("#calibration", {
      title: "Reached " + short(later[k], 30),
      scales: { x: { time: false, range }, y: { range } },
      axes: [{ ...axis("predicted", percent), size: 34, space: 70 }, { ...axis("observed", percent), size: 80 }],
      series: [{}, { stroke: "#888", dash: [6, 6], points: { show: false } },
        { stroke: COLOURS[0], paths: () => null, points: { show: true, size: 8, fill: COLOURS[0] } }],
    }, [[0, ...predicted, range[1]], [0, ...predicted, range[1]], [null, ...observed, null]]);
  });
}

function drawTuning() {
  const { regParams, scores, metric, path } = data.tuning;
  find("#tuning").hidden = regParams.length < 2;
  find("#path").hidden = regParams.length < 2 || !data.effects.length;
  if (regParams.length < 2) return;
  const rising = (values) => [...values].reverse();
  const x = rising(regParams).map(Math.log10);
  const shared = { scales: { x: { time: false } }, hooks: { draw: [markChosen] } };
  chart("#tuning", {
    ...shared, width: 700,
    axes: [penaltyAxis, { ...axis("held-out " + metric, (y) => String(Number(y.toPrecision(6)))), size: 80 }],
    series: [{}, { stroke: COLOURS[0], width: 2 }],
  }, [x, rising(scores)]);
  path.forEach((effects, k) => effects.length && chart("#path", {
    ...shared, title: "Reached " + short(later[k], 30), legend: { live: false }, axes: [penaltyAxis, effectAxis],
    series: [{}, ...lines(data.effects.slice(0, effects.length)).map((line) => ({ ...line, points: { show: false } }))],
  }, [x, ...effects.map(rising)]));
}

document.title = find("#title").textContent = data.title;
find("#fit").textContent = "Model: " + data.fit;
find("#warnings").hidden = !data.warnings.length;
data.warnings.forEach((warning) => add(find("#warnings ul"), "li", warning));
fill(find("#columns table"), ["Column", "Use"], Object.entries(data.columns));
drawInfluences();
drawFunnel();
drawTime();
drawQuality();
drawChanges();
drawEffects();
drawCalibration();
drawTuning();
document.body.dataset.drawn = "true";
