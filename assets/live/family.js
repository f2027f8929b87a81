// Pointing at an event lights its parent, its descendants and its residual. So do the arrow keys.
// Where there is a map, the rest of its family is lit too.
/** @import { Family, Plot } from "./types" */

import { liveCharts, nearest, pixelOf, plotAround, stampOf, timePanels } from "./charts.js";
import { eventOnMap, holds, lightOnMaps } from "./maps.js";
import { overlay, pageColour, removeOverlays } from "./overlay.js";
import { OFFSPRING } from "./palette.js";

const HELP = "The arrow keys step through the events, and light each one's family.";
/** @type {Record<string, number>} */
const MOVES = { ArrowLeft: -1, ArrowRight: 1, PageUp: -10, PageDown: 10, Home: -1e9, End: 1e9 };
/** In pixels. The caption would hide such panels, so it goes to the top of the chart. */
const LOW_PANELS = 120;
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
 * The immigrant from whom an event descends, and all that immigrant's descendants.
 * @param {number[]} parents
 * @param {number} event
 */
function wholeFamily(parents, event) {
  let founder = event;
  while (parents[founder] >= 0) founder = parents[founder];
  return [founder, ...descendants(parents, founder)];
}

/**
 * In the top left corner of the box, on as many lines as the sentences need.
 * @param {CanvasRenderingContext2D} pen
 * @param {DOMRect} box
 * @param {string[]} sentences
 * @param {boolean} wide Whether each line blanks the whole width, so that no half of a legend is left.
 */
function write(pen, box, [first, ...others], wide) {
  const [lines, ink] = [[first], pen.fillStyle];
  for (const sentence of others) {
    const joined = `${lines[lines.length - 1]} ${sentence}`;
    if (pen.measureText(joined).width + 12 > box.width) lines.push(sentence);
    else lines[lines.length - 1] = joined;
  }
  lines.forEach((line, row) => {
    pen.fillStyle = pageColour();
    pen.fillRect(box.left, box.top + 20 * row, wide ? box.width : pen.measureText(line).width + 12, 22);
    pen.fillStyle = ink;
    pen.fillText(line, box.left + 6, box.top + 20 * row + 16);
  });
}

/**
 * @param {Plot} plot
 * @param {Family} family
 * @param {number} event -1 for none.
 */
function light(plot, family, event) {
  if (event === lit) return;
  clear();
  if (event < 0) return;
  lit = event;
  const { times, parents, residuals, maps } = family;
  const relatives = maps ? wholeFamily(parents, event) : [];
  const [pen, box] = [overlay(plot, "family"), timePanels(plot)];
  const [parent, later, ink] = [parents[event], descendants(parents, event), pen.fillStyle];
  /** @type {(place: number, width: number) => void} */
  const rule = (place, width) => {
    const x = pixelOf(plot._fullLayout.xaxis, times[place]);
    pen.fillRect(x - width / 2, box.top, width, box.height);
  };
  [pen.fillStyle, pen.globalAlpha] = [pageColour(), 0.45];
  pen.fillRect(box.x, box.y, box.width, box.height);
  [pen.fillStyle, pen.globalAlpha] = [OFFSPRING, 0.25];
  for (const place of relatives) rule(place, 1);
  pen.globalAlpha = 0.8;
  for (const place of later) rule(place, 1.5);
  [pen.fillStyle, pen.globalAlpha] = [ink, 1];
  rule(event, 2.5);
  if (parent >= 0) {
    const x = pixelOf(plot._fullLayout.xaxis, times[parent]);
    for (let y = box.top; y < box.bottom - 6; y += 10) pen.fillRect(x - 1, y, 2, 6);
  }
  const origin = parent < 0 ? "No parent" : `Parent at ${times[parent].toFixed(2)} (dashed)`;
  const brood = `${later.length} ${later.length === 1 ? "descendant" : "descendants"}`;
  const sentences = [`Event at ${times[event].toFixed(2)}.`, `${origin}.`, `${brood}.`];
  if (maps) sentences.push(`Family of ${relatives.length}.`);
  spoken.textContent = sentences.join(" ");
  lightOnMaps(plot, pen, family, { event, later, relatives });
  const atTop = box.height < LOW_PANELS;
  write(pen, atTop ? new DOMRect(0, 0, plot._fullLayout.width) : box, sentences, atTop);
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
  if (!plot || !family || plot.querySelector(".live-unplayed")) return clear();
  const [{ xaxis }, corner, box] = [plot._fullLayout, plot.getBoundingClientRect(), timePanels(plot)];
  const zoom = corner.width / plot.offsetWidth;
  const at = new DOMPoint((event.clientX - corner.left) / zoom, (event.clientY - corner.top) / zoom);
  if (!holds(new DOMRect(box.x - 8, box.y - 8, box.width + 16, box.height + 16), at)) {
    return light(plot, family, eventOnMap(plot, family, at));
  }
  const time = xaxis.p2l(at.x - box.x);
  light(plot, family, nearest(family.times, time, xaxis.p2l(at.x - box.x + 8) - time));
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
