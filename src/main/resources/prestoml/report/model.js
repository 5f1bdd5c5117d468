"use strict";
// The sections on the model itself.

const { model } = data;
const PAGE = 20;
// A smaller effect is left unshaded.
const FAINT = 0.02;
const onScale = (change) => (model.scale.ratio ? times(ratio(change)) : (change > 0 ? "+" : "") + change.toFixed(2));
const changes = (effect, k) => effect.changed[k];
const lines = (effects) =>
  effects.map((effect, i) => ({ label: effect.label, stroke: COLOURS[i], width: 2 }));
const stageAxis = (names) => ({ splits: () => names.map((name, k) => k), values: () => names.map((name) => short(name, 14)) });
const stageScale = (names) => ({ time: false, range: [-0.5, names.length - 0.5] });

// Penalties and ratios are drawn by their logarithms, so halving and doubling look alike.
const effectAxis = axis(model?.scale.name, onScale);
const penaltyAxis = { ...axis("regParam", (x) => (10 ** x).toExponential(0)), size: 34, incrs: [0.5, 1, 2] };

function markChosen(u) {
  const x = u.valToPos(Math.log10(model.tuning.chosen), "x", true);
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
  const { influences } = model;
  if (!influences.length) return;
  ["#influences", "#matters"].forEach(show);
  find("#influences b").textContent = later.at(-1);
  const total = influences.reduce((sum, { swing }) => sum + swing ** 2, 0) || 1;
  const extreme = (points, sign) => {
    const point = points.reduce((best, next) => (sign * next.logOdds > sign * best.logOdds ? next : best), points[0]);
    return point ? `${times(ratio(point.logOdds))} at ${point.value}` : "";
  };
  find("#matters span").textContent = quoted(later.at(-1));
  fill(find("#matters table"), ["Column", "Share", "Best odds"], influences.slice(0, 5).map(({ name, swing, points }) =>
    [name, bar((100 * swing ** 2 / total).toFixed(0) + "%", swing ** 2 / total), extreme(points, 1)]));
  fill(find("#influences table"), ["Column", "Share", "Lowest odds", "Highest odds"], influences.slice(0, 12).map(
    ({ name, swing, points }) => [name, (100 * swing ** 2 / total).toFixed(1) + "%", extreme(points, -1), extreme(points, 1)]));
  if (influences.length > 12) add(add(find("#influences table"), "tr"), "td", `and ${influences.length - 12} more`);
  for (const { name, points } of influences.filter(({ isCurve }) => isCurve).slice(0, 6)) {
    const places = points.map((point, i) => i);
    const ticks = places.filter((i) => i % Math.ceil(points.length / 5) === 0);
    chart("#influences", {
      title: short(name, 36), height: 190, scales: { x: { time: false }, y: { range: (u, low, high) => [Math.min(low, -0.1), Math.max(high, 0.1)] } },
      axes: [{ size: 30, splits: () => ticks, values: () => ticks.map((i) => short(points[i].value, 10)) }, effectAxis],
      series: [{}, EDGE, EDGE, { stroke: COLOURS[0], width: 2 }], bands: [{ series: [1, 2], fill: COLOURS[0] + "28" }],
    }, [places, ...[1, -1, 0].map((side) => points.map((point) => point.logOdds + side * point.margin))]);
  }
}

function drawPairs() {
  for (const { first, second, rows, columns, logOdds } of model.pairs) {
    const figure = add(show("#pairs").querySelector(".charts"), "div", "", "pair");
    add(figure, "h3", `${first} (down) and ${second} (across)`);
    const most = Math.max(0.1, ...logOdds.flat().map(Math.abs));
    const shade = (value) => `rgba(${value > 0 ? "0, 114, 178" : "213, 94, 0"}, ${(0.55 * Math.abs(value)) / most})`;
    fill(add(figure, "table"), ["", ...columns], rows.map((label, i) =>
      [label, ...logOdds[i].map((value) => (value == null ? "" : { text: times(ratio(value)), colour: shade(value) }))]));
  }
}

function drawTime() {
  const { time } = model;
  if (!time || time.seen < 2) return;
  show("#time").querySelector("b").textContent = quoted(time.column);
  // A day of a few rows may have any rate, and lies off the chart.
  later.forEach((stage, k) => chart("#time", {
    ...overTime(stage, time.high[k].reduce((a, b) => Math.max(a, b)), time.days.map(dayOf)),
    series: [{}, EDGE, EDGE, dots("#555555", 4), { stroke: COLOURS[0], width: 2, points: { show: false } }],
    bands: [{ series: [1, 2], fill: COLOURS[0] + "28" }],
  }, [time.days.map(dayOf), time.high[k], time.low[k], time.observed[k], time.rates[k]]));
}

function drawFunnel() {
  show("#funnel");
  const reached = model.stopped.map((weight, k) => model.stopped.slice(k).reduce((a, b) => a + b));
  fill(find("#funnel table"), ["Stage", "Reached", "Of all", "Of stage before"],
    data.stages.map((stage, k) => [stage, count(reached[k]), percent(reached[k] / reached[0]),
      k ? bar(percent(reached[k] / reached[k - 1]), reached[k] / reached[k - 1]) : ""]));
}

function drawChanges() {
  const shown = 4;
  find("#changes").hidden = !model.changes || later.length < 2;
  find("#least").textContent = model.changes ? ", by 10% or more and in a column whose change is more than noise"
    : `, by ${model.scale.ratio ? "1%" : "0.01"} or more, which may be noise`;
  if (!model.changes) return;
  for (const { column, boundary, example, before, after } of model.changes.slice(0, shown)) {
    const item = add(find("#changes ul"), "li");
    const [from, to] = [quoted(later[boundary - 1]), quoted(later[boundary])];
    add(item, "b", column);
    add(item, "span", example ? `: at ${example}, odds ${times(ratio(before))} for ${from} but ${times(ratio(after))} for ${to}.`
      : ` acts differently for ${from} and ${to}.`);
  }
  const more = model.changes.length - shown;
  find("#changes .note").textContent = !model.changes.length
    ? "No column is shown to act differently at one stage than at the next. More rows may yet show one."
    : (more > 0 ? `And ${more} more. ` : "") + "Odds are against the column's average. Changes that noise could explain are not listed.";
}

function drawEffects() {
  show("#effects");
  find("#effects h2").textContent = model.scale.heading;
  find("#meaning").textContent = model.scale.meaning;
  const top = model.effects.slice(0, COLOURS.length);
  if (top.length) {
    chart("#effects", {
      width: 1000, height: 280, legend: { live: false },
      scales: { x: stageScale(later) }, axes: [{ ...stageAxis(later), size: 30 }, effectAxis],
      series: [{}, ...lines(top).map((line) => ({ ...line, points: { show: true, size: 7 } }))],
    }, [later.map((stage, k) => k), ...top.map((effect) => effect.logOdds)]);
  }
  const others = model.features - model.effects.length;
  let first = 0;
  const list = () => {
    const query = find("#search").value.toLowerCase();
    const onlyChanging = find("#changing").checked;
    const matches = model.effects.filter((effect) => effect.label.toLowerCase().includes(query)
      && (!onlyChanging || later.some((stage, k) => changes(effect, k))));
    const page = matches.slice(first, first + PAGE);
    fill(find("#effects .table table"), ["Feature", ...later], page.map((effect) => [effect.label,
      ...effect.logOdds.map((value, k) => ({
        text: (changes(effect, k) ? (value > effect.logOdds[k - 1] ? "\u2191 " : "\u2193 ") : "") + onScale(value),
        className: (value > FAINT ? "up" : value < -FAINT ? "down" : "") + (changes(effect, k) ? " change" : ""),
      }))]));
    find("#count").textContent = `${page.length ? first + 1 : 0} to ${first + page.length} of ${matches.length}`
      + (model.influences.length && !others ? "" : `; ${others} other features have ${model.influences.length ? "less" : "no"} effect`);
    find("#previous").disabled = first === 0;
    find("#next").disabled = first + PAGE >= matches.length;
  };
  find("#search").oninput = find("#changing").onchange = () => { first = 0; list(); };
  find("#previous").onclick = () => { first -= PAGE; list(); };
  find("#next").onclick = () => { first += PAGE; list(); };
  list();
}

function drawTuning() {
  const { regParams, scores, metric, path } = model.tuning;
  find("#tuning").hidden = regParams.length < 2;
  find("#path").hidden = regParams.length < 2 || !model.effects.length;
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
    series: [{}, ...lines(model.effects.slice(0, effects.length)).map((line) => ({ ...line, points: { show: false } }))],
  }, [x, ...effects.map(rising)]));
}

function drawWarnings() {
  const { warnings } = model;
  if (!warnings.length) return;
  warnings.forEach((warning) => add(show("#warnings").querySelector("ul"), "li", warning));
  const pointer = add(find("#opening"), "p", "", "caution");
  pointer.textContent = `Training gave ${warnings.length === 1 ? "one warning" : warnings.length + " warnings"}, near the end of this page. Read that before relying on the model.`;
}

function drawModel() {
  show("#columns");
  fill(find("#columns table"), ["Column", "Use"], Object.entries(model.columns));
  find("#fit").textContent = "Model: " + model.fit;
  [drawFunnel, drawInfluences, drawChanges, drawPairs, drawTime, drawEffects, drawTuning, drawWarnings].forEach((draw) => draw());
}
