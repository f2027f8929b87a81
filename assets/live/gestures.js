// Drags and clicks on a chart. rhawkes_ui/live/gestures.py carries each result to the page.
/** @import { Plot, Stamp } from "./types" */
/**
 * What a gesture needs of a chart, which may be rebuilt meanwhile. `box` is on the screen.
 * @typedef {{ plot: Plot, stamp: Stamp, box: DOMRect, end: number }} Surface
 */
/** @typedef {[number, number]} Shares From the left and from the bottom of the panels. */
/** @typedef {(to: Shares, moved: boolean, done: boolean) => void} Gesture */

import { nearest, plotAround, stampOf, timePanels } from "./charts.js";
import { beingDrawn, followDrawing } from "./follow.js";
import { overlay, removeOverlays } from "./overlay.js";

const [LEAST_DRAG, REACH] = [4, 7];
/** Plotly takes longer to rebuild a chart on a phone than a finger takes to tap again. */
const PAUSE_MILLISECONDS = 800;
/** @type {Surface | null} */
let surface = null;
/** @type {{ from: number, moved: boolean, gesture: Gesture, before: number[] } | null} */
let current = null;

/** @type {number[] | null} Drawn events that wait for the tapping to pause. */
let unsent = null;
let timer = 0;

function sendUnsent() {
  if (unsent) send(unsent);
  unsent = null;
}

/** @param {number[]} numbers */
function send(numbers) {
  dispatchEvent(new CustomEvent("live-gesture", { detail: numbers }));
}

/**
 * @param {DOMRect} box
 * @param {PointerEvent} event
 * @returns {Shares}
 */
function sharesOf(box, event) {
  return [(event.clientX - box.left) / box.width, (box.bottom - event.clientY) / box.height];
}

/** @param {Stamp} stamp */
function eventsOn(stamp) {
  return beingDrawn() ?? stamp.events?.times ?? [];
}

/** @param {number} share */
function clipped(share) {
  return Math.min(Math.max(share, 0), 1);
}

/** @type {Record<string, (surface: Surface, from: number) => Gesture>} */
const GESTURES = {
  point: () => (to, _, done) => done && send(to),

  span: ({ plot }, from) => ([to], moved, done) => {
    const [low, high] = [Math.min(from, to), Math.max(from, to)];
    if (moved && done) send([low, high]);
    if (!moved || done || !stampOf(plot)) return;
    const [pen, box] = [overlay(plot, "span"), timePanels(plot)];
    pen.globalAlpha = 0.18;
    pen.fillRect(box.left + low * box.width, box.top, (high - low) * box.width, box.height);
  },

  events({ stamp, box, end }, from) {
    const times = eventsOn(stamp);
    const taken = nearest(times, from * end, (REACH / box.width) * end);
    const others = times.filter((_, place) => place !== taken);
    return ([to], moved, done) => {
      const time = +(Math.max(to, 1e-3) * end).toFixed(3);
      const inPlace = done ? others : times;
      const now = taken < 0 || moved ? [...others, time] : inPlace;
      followDrawing(now, !done);
      clearTimeout(timer);
      if (done) [unsent, timer] = [now, setTimeout(sendUnsent, PAUSE_MILLISECONDS)];
    };
  },
};

/** @param {PointerEvent} event */
function begin(event) {
  const plot = plotAround(event.target);
  const stamp = plot && stampOf(plot);
  if (plot && stamp?.gesture) {
    const [box, corner] = [timePanels(plot), plot.getBoundingClientRect()];
    [box.x, box.y] = [box.x + corner.left, box.y + corner.top];
    surface = { plot, stamp, box, end: Number(plot._fullLayout.xaxis.range[1]) };
  } else if (!beingDrawn()) surface = null;
  if (!surface?.stamp.gesture || event.button) return;
  const from = sharesOf(surface.box, event);
  if (from.some((share) => share !== clipped(share))) return sendUnsent();
  const gesture = GESTURES[surface.stamp.gesture](surface, from[0]);
  current = { from: event.clientX, moved: false, gesture, before: eventsOn(surface.stamp) };
  carryOn(event);
}

/** @param {PointerEvent} event */
function carryOn(event) {
  if (!current || !surface) return;
  const [across, up] = sharesOf(surface.box, event).map(clipped);
  current.moved ||= Math.abs(event.clientX - current.from) > LEAST_DRAG;
  current.gesture([across, up], current.moved, event.type === "pointerup");
  if (event.type === "pointerup") end();
}

function end() {
  removeOverlays("span");
  current = null;
}

/** The browser took the touch for a scroll, so it adds no event. */
function cancel() {
  if (current && beingDrawn()) followDrawing(current.before, false);
  end();
  sendUnsent();
}

export function listenForGestures() {
  addEventListener("pointerdown", begin, true);
  addEventListener("pointermove", carryOn, true);
  addEventListener("pointerup", carryOn, true);
  addEventListener("pointercancel", cancel, true);
}
