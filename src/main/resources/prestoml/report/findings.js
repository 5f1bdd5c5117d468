"use strict";
// The sections on how the model did on other rows than those it was fitted to.

const { quality, evaluation, drift } = data;
const fixed = (x) => (x == null ? "" : x.toFixed(2));
const tenths = (x) => (x == null ? "" : (100 * x).toFixed(1) + "%");
const isOff = ({ low, high }) => low > 1 || (high != null && high < 1);
const marked = (line, text) => (isOff(line) ? { text: text + (line.low > 1 ? " (too high)" : " (too low)"), className: "down change" } : text);
const ownLines = (lines) => lines.filter((line) => !line.verdict);
const VERDICTS = { BETTER: "The model is better", WORSE: "The rival is better", CLOSE: "Too close to call", UNKNOWN: "Too few events or groups to tell" };

// The deepest stage that has events.
const headline = () => quality.lines.filter((line) => !line.rival).findLast((line) => line.events > 0);

function drawQuality() {
  show("#quality").querySelector("h2").textContent += evaluation ? ", on the new rows" : ", on held-out rows";
  fill(find("#quality table"), ["Stage", "Rows", "Expected", "Reached", "Gain"], quality.lines.filter((line) => !line.rival).map(
    (line) => [line.stage, count(line.weight), marked(line, count(line.predicted)), count(line.events), tenths(line.gain)]));
}

function drawLift() {
  const best = headline();
  if (!best) return;
  show("#lift").querySelector("b").textContent = quoted(best.stage);
  find("#lift span").textContent = evaluation ? "new" : "held-out";
  const lines = quality.lines.filter((line) => line.stage === best.stage);
  const name = (line) => line.rival ?? "This model";
  fill(find("#lift table"), ["Ranked by", ...best.tops.map((top) => "Top " + percent(top))], lines.map((line) => [name(line), ...line.lift.map(tenths)]));
  const x = [0, ...best.tops, 1];
  chart("#lift", {
    width: 520, legend: { live: false }, scales: { x: { time: false }, y: { range: [0, 1] } },
    axes: [{ ...axis("rows, from the highest down", percent), size: 34 }, axis("events", percent)],
    series: [{}, { label: "Chance", stroke: "#888888", dash: [6, 6], points: { show: false } },
      ...lines.map((line, i) => ({ label: name(line), stroke: COLOURS[i % COLOURS.length], width: 2 }))],
  }, [x, x, ...lines.map((line) => [0, ...line.lift, 1])]);
}

function drawCalibration() {
  const lines = quality ? quality.lines.filter((line) => !line.rival) : data.model?.calibration.map((calibration, k) => ({ calibration, stage: later[k] }));
  if (!lines) return;
  show("#calibration").querySelector("span").textContent = quality ? quality.rows : "These are the training rows, which flatter the model.";
  for (const { calibration: { predicted, observed }, stage } of lines) {
    const range = [0, 1.1 * Math.max(...predicted, ...observed) || 1];
    chart("#calibration", {
      title: "Reached " + short(stage, 30),
      scales: { x: { time: false, range }, y: { range } },
      axes: [{ ...axis("predicted", percent), size: 34, space: 70 }, { ...axis("observed", percent), size: 80 }],
      series: [{}, { stroke: "#888888", dash: [6, 6], points: { show: false } }, dots(COLOURS[0], 8)],
    }, [[0, ...predicted, range[1]], [0, ...predicted, range[1]], [null, ...observed, null]]);
  }
}

function drawPeriods() {
  const { by, lines } = evaluation.periods;
  for (const stage of later) {
    const points = ownLines(lines).filter((line) => line.stage === stage && line.rows > 0 && /^\d/.test(line.segment));
    if (points.length < 2) continue;
    show("#periods").querySelector("b").textContent = by;
    // The interval for predicted over observed is one for the observed rate, turned over.
    const [high, low] = [(line) => line.predicted / line.low, (line) => (line.high == null ? 0 : line.predicted / line.high)];
    // The band of a period of a few rows may lie off the chart.
    const usual = points.map(high).sort((a, b) => a - b)[Math.floor(0.8 * (points.length - 1))];
    chart("#periods", {
      ...overTime(stage, Math.max(usual, ...points.map((line) => Math.max(line.predicted, line.observed))), points.map((line) => dayOf(line.segment))),
      series: [{}, EDGE, EDGE, dots("#555555", 5), { stroke: COLOURS[0], width: 2, points: { show: false } }],
      bands: [{ series: [1, 2], fill: "#55555522" }],
    }, [(line) => dayOf(line.segment), high, low, (line) => line.observed, (line) => line.predicted].map((value) => points.map(value)));
  }
}

// The heaviest segments, or the latest periods, until the reader asks for all.
function someSegments(section, lines) {
  const FIRST = 15;
  const { isPeriod } = evaluation.segments;
  const all = find(section + " input");
  all.parentElement.hidden = lines.length <= FIRST;
  const first = new Set(isPeriod ? lines.slice(-FIRST) : [...lines].sort((a, b) => b.weight - a.weight).slice(0, FIRST));
  return lines.filter((line) => all.checked || first.has(line) || isOff(line));
}

function drawSegments() {
  const { by, isPeriod, pooled, lines } = evaluation.segments;
  show("#segments").querySelector("h2").textContent = "By " + (isPeriod ? by : quoted(by));
  find("#segments .note").textContent = pooled ? `The smallest ${count(pooled)} are pooled as (other).` : "";
  const stage = find("#segments select");
  later.forEach((name) => add(stage, "option", name));
  stage.selectedIndex = Math.max(0, later.indexOf(headline()?.stage));
  const list = () => fill(find("#segments table"), ["Segment", "Rows", "Expected", "Reached", "Expected over reached", "95% interval"],
    someSegments("#segments", ownLines(lines).filter((line) => line.stage === later[stage.selectedIndex] && line.rows > 0)).map((line) => [
      line.segment, count(line.weight), count(line.predicted * line.weight), count(line.events),
      marked(line, fixed(line.predictedOverObserved)),
      line.high == null ? "over " + fixed(line.low) : `${fixed(line.low)} to ${fixed(line.high)}`]));
  stage.onchange = find("#segments input").onchange = list;
  list();
}

function drawRivals() {
  const rivals = evaluation.whole.filter((line) => line.verdict);
  if (!rivals.length) return;
  data.verdicts.forEach((verdict) => add(show("#rivals").querySelector("div"), "p", verdict));
  const list = () => fill(find("#rivals table"), ["Segment", "Rival", "Reached", "The rival expected", "The model's log loss", "Standard error", "Verdict"],
    rivals.flatMap((whole) => [whole, ...(evaluation.segments ? someSegments("#rivals", evaluation.segments.lines.filter((line) => line.scores === whole.scores)) : [])])
      .filter((line) => line.rows > 0).map((line) => [
        line.segment, line.scores, count(line.events), count(line.predicted * line.weight),
        tenths(Math.abs(line.difference) / line.stageLogLoss) + (line.difference > 0 ? " higher" : " lower"),
        line.standardError == null ? "" : tenths(line.standardError / line.stageLogLoss),
        { text: VERDICTS[line.verdict], className: { BETTER: "up", WORSE: "down" }[line.verdict] }]));
  find("#rivals input").onchange = list;
  list();
}

function drawDrift() {
  show("#drift").querySelector("b").textContent = quoted(drift.stage);
  for (const { column, reason } of drift.columns.filter((line) => line.reason)) {
    const item = add(find("#drift ul"), "li");
    add(item, "b", column);
    add(item, "span", " " + reason);
  }
  const beside = (now, before) => tenths(now) + (now == null || before == null ? "" : ` (${tenths(before)})`);
  fill(find("#drift table"), ["Column", "Drifted", "Odds", "Missing (training)", "Unseen (usual)", "Out of range", "Distance"],
    drift.columns.map((line) => [line.column, line.reason ? { text: "Yes", className: "down change" } : "No", times(line.oddsFactor),
      beside(line.missing, line.trainingMissing), beside(line.unseen, line.trainingUnseen), tenths(line.outOfRange), fixed(line.distance)]));
  find("#drift .note").textContent = drift.limit ?? "";
}

function drawFindings() {
  if (quality) [drawQuality, drawLift].forEach((draw) => draw());
  if (evaluation?.periods) drawPeriods();
  if (evaluation?.segments) drawSegments();
  if (evaluation) drawRivals();
  if (drift) drawDrift();
  drawCalibration();
}
