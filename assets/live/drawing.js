// Drawn events belong to the browser until a chart comes back that says the page has heard of them.
// Until then they are sent again if need be, outlast a reload, and keep links and buttons waiting.
/** @import { Stamp } from "./types" */

import { followDrawing } from "./follow.js";
import { currentSurface, send } from "./surface.js";

/** Each sending rebuilds the charts, which would make a run of quick taps stutter. */
const PAUSE_MILLISECONDS = 500;
const RESEND_MILLISECONDS = 2000;
const KEY = "rhawkes drawing";
const WAITING = "a[href], :is(.stButton, .stButtonGroup) button";

/** @type {number[] | null} */
let unheard = null;
/** @type {HTMLElement | null} */
let pressed = null;
let [serial, due, holding] = [0, 0, false];

/** @param {Stamp} stamp */
export function eventsOn(stamp) {
  return unheard ?? stamp.events?.times ?? [];
}

/** @param {number[] | null} times Those under a hand that is still down, or null if it gives up. */
export function sketch(times) {
  holding = times !== null;
  followDrawing(times ?? unheard);
}

/** @param {number[]} times */
export function draw(times) {
  if (!unheard) requestAnimationFrame(deliver);
  [unheard, due] = [times, performance.now() + PAUSE_MILLISECONDS];
  serial++;
  keep(Number.MAX_VALUE);
  sketch(null);
}

function deliver() {
  const surface = currentSurface();
  if (!unheard || surface?.stamp.gesture !== "events" || surface.stamp.heard === serial) return finish();
  const busy = holding || !surface.plot.isConnected || document.querySelector("[data-test-script-state=running]");
  if (!busy && performance.now() > due) {
    send(unheard, serial);
    due = performance.now() + RESEND_MILLISECONDS;
  }
  requestAnimationFrame(deliver);
}

function finish() {
  keep(Date.now());
  const waiting = pressed;
  [unheard, pressed] = [null, null];
  if (!holding) sketch(null);
  waiting?.click();
}

/** @param {MouseEvent} event */
function wait(event) {
  const control = unheard && event.target instanceof Element && event.target.closest(WAITING);
  if (!(control instanceof HTMLElement)) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  [pressed, due] = [control, 0];
}

/** @param {number} until A reload that begins before this time has an address that lacks them. */
function keep(until) {
  try {
    sessionStorage.setItem(KEY, JSON.stringify({ times: unheard, until }));
  } catch {
    // The browser keeps nothing for this page.
  }
}

/** @returns {number[] | null} */
function cutShortByReload() {
  const [visit] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  try {
    const kept = JSON.parse(sessionStorage.getItem(KEY) ?? "{}");
    if (visit?.type === "reload" && performance.timeOrigin < kept.until) return kept.times;
    sessionStorage.removeItem(KEY);
  } catch {
    // The browser keeps nothing for this page.
  }
  return null;
}

/** @param {number[]} times */
function resume(times) {
  if (currentSurface()?.stamp.gesture === "events") draw(times);
  else setTimeout(resume, 50, times);
}

export function keepDrawings() {
  addEventListener("click", wait, true);
  const times = cutShortByReload();
  if (times) resume(times);
}
