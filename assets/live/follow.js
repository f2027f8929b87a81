// While a slider is away from where the charts were drawn, paint over them with fresh frames.
/** @import { Frame, Plot, Stamp } from "./types" */

import { liveCharts } from "./charts.js";
import { Link } from "./link.js";
import { Painter } from "./painter.js";
import { agree, positionsOf, sliderAround } from "./sliders.js";
import { restoreWords, showWords } from "./words.js";

/** A key press reaches the slider's value only after the listener here has run. */
const GRACE_MILLISECONDS = 300;
/** A page that has run and still lacks its charts after this long shows a message instead. */
const PATIENCE_MILLISECONDS = 1500;

const link = new Link(receive);
/** Asking as soon as a slider has moved gains a repaint over asking at the next one. */
const moves = new MutationObserver(ask);
/** @type {Map<string, Painter>} */
const painters = new Map();
/** @type {Set<Element>} */
const touched = new Set();
/** @type {Frame | null} */
let frame = null;
/** @type {Stamp | undefined} The last one seen, as a chart is gone while it is rebuilt. */
let latest;
/** @type {number[] | null} */
let drawn = null;
let [fresh, held, running, lastTouch, lastBusy, pictures] = [false, false, false, 0, 0, 0];

function following() {
  return liveCharts().filter(([, stamp]) => stamp.token);
}

function wake() {
  lastTouch = performance.now();
  if (!running) requestAnimationFrame(step);
  running = true;
}

/** @param {number[] | null} times Events that the page has yet to hear of, or null once it has. */
export function followDrawing(times) {
  drawn = times;
  wake();
}

/** @param {Event} event */
function touch(event) {
  const slider = sliderAround(event.target);
  // A click elsewhere may bring another view, which the stand-ins must not cover.
  if (!slider && running && !drawn && event.isTrusted && isControl(event.target)) rest();
  if (slider) follow(slider, event.type === "pointerdown");
}

/**
 * @param {Element} slider
 * @param {boolean} holding
 */
function follow(slider, holding) {
  moves.observe(slider, { subtree: true, attributeFilter: ["value"] });
  touched.add(slider);
  held ||= holding;
  wake();
}

/** @param {Frame | null} next null if these settings have no picture, or the socket is gone. */
function receive(next) {
  if (!running) return;
  const state = next ? "moving" : "stuck";
  if (document.body.dataset.live !== state) document.body.dataset.live = state;
  if (next) [frame, fresh] = [next, true];
}

function ask() {
  if (!latest) return;
  const { token, sliders } = latest;
  const positions = { ...positionsOf(touched, sliders), ...(drawn && { events: drawn }) };
  link.ask(token, frame || drawn || !agree(sliders) ? positions : undefined);
}

/** @param {[Plot, Stamp][]} charts */
function caughtUp(charts) {
  return charts.length >= painters.size && charts.every(([, { sliders }]) => agree(sliders));
}

function step() {
  if (!running) return;
  const [charts, now] = [following(), performance.now()];
  const busy = held || drawn || document.querySelector("[data-test-script-state=running]");
  if (busy) lastBusy = now;
  const quiet = now - Math.max(lastTouch, lastBusy) > PATIENCE_MILLISECONDS;
  if (quiet || (!busy && now - lastTouch > GRACE_MILLISECONDS && caughtUp(charts))) return rest();
  latest = charts[0]?.[1] ?? latest;
  ask();
  if (frame) paint(frame, charts);
  requestAnimationFrame(step);
}

/**
 * @param {Frame} shown
 * @param {[Plot, Stamp][]} charts
 */
function paint(shown, charts) {
  for (const [plot, { chart }] of charts) {
    if (chart in shown.charts && !painters.has(chart)) painters.set(chart, new Painter(plot));
  }
  // After the release, easing would keep the processor from Plotly.
  for (const [name, chart] of Object.entries(shown.charts)) painters.get(name)?.show(chart, held);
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
  moves.disconnect();
  restoreWords();
  link.forget();
  delete document.body.dataset.live;
  [frame, latest, running] = [null, undefined, false];
}

/** @param {EventTarget | null} target */
function isControl(target) {
  return target instanceof Element && target.closest("a, button, input, label");
}

function release() {
  if (held) lastTouch = performance.now();
  held = false;
}

export function followSliders() {
  document.body.dataset.liveFrames = "0";
  for (const type of ["pointerdown", "keydown", "input"]) addEventListener(type, touch, true);
  for (const type of ["pointerup", "pointercancel"]) addEventListener(type, release, true);
  // Just after a launch these files come slowly, and the hand may have been quicker.
  const dragged = sliderAround(document.querySelector("[data-dragging]"));
  if (dragged) follow(dragged, true);
}
