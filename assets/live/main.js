// While a slider is away from where the charts were drawn, paint over them with fresh frames.
/** @import { Frame, Plot, Stamp } from "./types" */

import { Link } from "./link.js";
import { Painter } from "./painter.js";
import { agree, positionsOf, sliderAround } from "./sliders.js";
import { restoreWords, showWords } from "./words.js";

/** A key press reaches the slider's value only after this listener has run. */
const GRACE_MILLISECONDS = 300;

const link = new Link(receive);
/** @type {Map<Plot, Painter>} */
const painters = new Map();
/** @type {Set<Element>} */
const touched = new Set();
/** @type {Frame | null} */
let frame = null;
let [fresh, held, running, lastTouch, pictures] = [false, false, false, 0, 0];

/** @returns {[Plot, Stamp][]} */
function liveCharts() {
  const plots = /** @type {Plot[]} */ ([...document.querySelectorAll(".js-plotly-plot")]);
  return plots.flatMap((plot) => {
    const stamp = plot.layout?.datarevision;
    return stamp && plot._fullLayout ? [[plot, JSON.parse(stamp)]] : [];
  });
}

/** @param {Event} event */
function touch(event) {
  const slider = sliderAround(event.target);
  if (!slider) return;
  touched.add(slider);
  held ||= event.type === "pointerdown";
  lastTouch = performance.now();
  if (!running) requestAnimationFrame(step);
  running = true;
}

/** @param {Frame | null} next null if these settings have no picture, or the socket is gone. */
function receive(next) {
  if (!running) return;
  document.body.dataset.live = next ? "moving" : "stuck";
  if (next) [frame, fresh] = [next, true];
  ask(liveCharts());
}

/** @param {[Plot, Stamp][]} charts */
function ask(charts) {
  if (!charts.length) return;
  const { token, sliders } = charts[0][1];
  if (frame || !agree(sliders)) link.ask(token, positionsOf(touched, sliders));
  else link.open(token);
}

function step() {
  const charts = liveCharts();
  const app = /** @type {HTMLElement | null} */ (document.querySelector("[data-testid=stApp]"));
  const idle = !held && performance.now() - lastTouch > GRACE_MILLISECONDS;
  const caughtUp =
    app?.dataset.testScriptState !== "running" && charts.every(([, stamp]) => agree(stamp.sliders));
  if (idle && caughtUp) return rest();
  ask(charts);
  if (frame) paint(frame, charts);
  requestAnimationFrame(step);
}

/**
 * @param {Frame} shown
 * @param {[Plot, Stamp][]} charts
 */
function paint(shown, charts) {
  for (const [plot, stamp] of charts) {
    const chart = shown.charts[stamp.chart];
    if (!chart) continue;
    const painter = painters.get(plot) ?? new Painter(plot);
    painters.set(plot, painter);
    painter.show(chart);
  }
  if (fresh) {
    showWords(shown.words);
    document.body.dataset.liveFrames = String(++pictures);
  }
  fresh = false;
}

function rest() {
  for (const painter of painters.values()) painter.remove();
  painters.clear();
  touched.clear();
  restoreWords();
  link.forget();
  delete document.body.dataset.live;
  [frame, running] = [null, false];
}

function release() {
  if (held) lastTouch = performance.now();
  held = false;
}

const sheet = document.createElement("link");
Object.assign(sheet, { rel: "stylesheet", href: new URL("live.css", import.meta.url).href });
document.head.append(sheet);
document.body.dataset.liveFrames = "0";
for (const type of ["pointerdown", "keydown", "input"]) addEventListener(type, touch, true);
for (const type of ["pointerup", "pointercancel"]) addEventListener(type, release, true);
