// Drags and clicks on a chart. rhawkes_ui/live/gestures.py carries each result to the page.
/** @import { Surface } from "./surface.js" */
/** @typedef {[number, number]} Shares From the left and from the bottom of the panels. */
/** @typedef {(to: Shares, moved: boolean, done: boolean) => void} Gesture */

import { nearest, stampOf, timePanels } from "./charts.js";
import { draw, eventsOn, keepDrawings, sketch } from "./drawing.js";
import { overlay, removeOverlays } from "./overlay.js";
import { currentSurface, send } from "./surface.js";

const [LEAST_DRAG, REACH] = [4, 7];
const IN_FRONT = ".modebar, .legend, .st-key-front, .st-key-corner, a, button, input, label";
/** @type {{ from: number, moved: boolean, gesture: Gesture, box: DOMRect } | null} */
let current = null;

/**
 * @param {DOMRect} box
 * @param {PointerEvent} event
 * @returns {Shares}
 */
function sharesOf(box, event) {
  return [(event.clientX - box.left) / box.width, (box.bottom - event.clientY) / box.height];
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
      (done ? draw : sketch)(now);
    };
  },
};

/** @param {PointerEvent} event */
function begin(event) {
  const [surface, { target }] = [currentSurface(), event];
  // A chart that is being rebuilt cannot be the target, so the place decides.
  const onPage = target instanceof Element && target.closest(".stMain") && !target.closest(IN_FRONT);
  if (!surface?.stamp.gesture || !onPage || event.button) return;
  const from = sharesOf(surface.box, event);
  if (from.some((share) => share !== clipped(share))) return;
  const gesture = GESTURES[surface.stamp.gesture](surface, from[0]);
  current = { from: event.clientX, moved: false, gesture, box: surface.box };
  carryOn(event);
}

/** @param {PointerEvent} event */
function carryOn(event) {
  if (!current) return;
  const [across, up] = sharesOf(current.box, event).map(clipped);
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
  if (current) sketch(null);
  end();
}

export function listenForGestures() {
  keepDrawings();
  addEventListener("pointerdown", begin, true);
  addEventListener("pointermove", carryOn, true);
  addEventListener("pointerup", carryOn, true);
  addEventListener("pointercancel", cancel, true);
}
