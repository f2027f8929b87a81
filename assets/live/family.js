// Pointing at an event lights its parent, its descendants and its residual. So do the arrow keys.
/** @import { Family, Plot } from "./types" */

import { liveCharts, nearest, pixelOf, plotAround, stampOf, timePanels } from "./charts.js";
import { overlay, pageColour, removeOverlays } from "./overlay.js";

const OFFSPRING = "#e38a00";
const HELP = "The arrow keys step through the events, and light each one's family.";
/** @type {Record<string, number>} */
const MOVES = { ArrowLeft: -1, ArrowRight: 1, PageUp: -10, PageDown: 10, Home: -1e9, End: 1e9 };
const spoken = Object.assign(document.createElement("p"), { className: "live-spoken" });
let lit = -1;

/**
 * A parent comes before its children, so one pass finds them all.
 * @param {number[]} parents
 * @param {number} event
 */
function descendants(parents, event) {
  const found = new Set([event]);
  parents.forEach((parent, child) => found.has(parent) && found.add(child));
  return [...found].slice(1);
}

/**
 * @param {Plot} plot
 * @param {Family} family
 * @param {number} event -1 for none.
 */
function light(plot, { times, parents, residuals }, event) {
  if (event === lit) return;
  clear();
  if (event < 0) return;
  lit = event;
  const [pen, box] = [overlay(plot, "family"), timePanels(plot)];
  const [parent, later, ink] = [parents[event], descendants(parents, event), pen.fillStyle];
  /** @type {(place: number, width: number) => void} */
  const rule = (place, width) => {
    const x = pixelOf(plot._fullLayout.xaxis, times[place]);
    pen.fillRect(x - width / 2, box.top, width, box.height);
  };
  [pen.fillStyle, pen.globalAlpha] = [pageColour(), 0.45];
  pen.fillRect(box.x, box.y, box.width, box.height);
  [pen.fillStyle, pen.globalAlpha] = [OFFSPRING, 0.8];
  for (const place of later) rule(place, 1.5);
  [pen.fillStyle, pen.globalAlpha] = [ink, 1];
  rule(event, 2.5);
  if (parent >= 0) {
    const x = pixelOf(plot._fullLayout.xaxis, times[parent]);
    for (let y = box.top; y < box.bottom - 6; y += 10) pen.fillRect(x - 1, y, 2, 6);
  }
  const origin = parent < 0 ? "No parent" : `Parent at ${times[parent].toFixed(2)} (dashed)`;
  const brood = `${later.length} ${later.length === 1 ? "descendant" : "descendants"}`;
  spoken.textContent = `Event at ${times[event].toFixed(2)}. ${origin}. ${brood}.`;
  pen.fillStyle = pageColour();
  pen.fillRect(box.left, box.top, pen.measureText(spoken.textContent).width + 12, 22);
  pen.fillStyle = ink;
  pen.fillText(spoken.textContent, box.left + 6, box.top + 16);
  ringResidual(plot, pen, residuals, event);
}

/**
 * On a phone the QQ plot is a chart of its own.
 * @param {Plot} timeline
 * @param {CanvasRenderingContext2D} timelinePen
 * @param {number[]} residuals
 * @param {number} event
 */
function ringResidual(timeline, timelinePen, residuals, event) {
  const rank = residuals.filter((residual) => residual < residuals[event]).length;
  for (const [plot] of event in residuals ? liveCharts() : []) {
    const axes = plot._fullLayout;
    const name = Object.keys(axes).find((key) => axes[key]?.title?.text === "Uniform quantile");
    if (!name) continue;
    const pen = plot === timeline ? timelinePen : overlay(plot, "family");
    const x = pixelOf(axes[name], (rank + 0.5) / residuals.length);
    pen.lineWidth = 2.5;
    pen.beginPath();
    pen.arc(x, pixelOf(axes[name.replace("x", "y")], residuals[event]), 7, 0, 2 * Math.PI);
    pen.stroke();
  }
}

function clear() {
  if (lit >= 0) removeOverlays("family");
  lit = -1;
}

/** @param {Plot | null} plot */
function familyOf(plot) {
  const family = plot && stampOf(plot)?.events;
  return family?.parents.length ? family : null;
}

/** @param {PointerEvent} event */
function point(event) {
  const plot = plotAround(event.target);
  const family = familyOf(plot);
  if (!plot || !family) return clear();
  const { xaxis } = plot._fullLayout;
  const x = event.clientX - plot.getBoundingClientRect().left - xaxis._offset;
  const reach = xaxis.p2l(x + 8) - xaxis.p2l(x);
  light(plot, family, x <= xaxis._length + 8 ? nearest(family.times, xaxis.p2l(x), reach) : -1);
}

/** @param {KeyboardEvent} event */
function press(event) {
  if (event.key === "Tab") makeFocusable();
  const plot = plotAround(event.target);
  const family = familyOf(plot);
  if (!plot || !family || !(event.key in MOVES)) return clear();
  event.preventDefault();
  light(plot, family, Math.min(Math.max(lit + MOVES[event.key], 0), family.times.length - 1));
}

function makeFocusable() {
  for (const [plot] of liveCharts()) {
    if (familyOf(plot)) Object.assign(plot, { tabIndex: 0, role: "application", ariaLabel: HELP });
  }
}

export function lightFamilies() {
  spoken.ariaLive = "polite";
  document.body.append(spoken);
  for (const type of /** @type {const} */ (["pointermove", "pointerdown"])) {
    addEventListener(type, point, true);
  }
  addEventListener("keydown", press, true);
}
