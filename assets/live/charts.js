// Finding the charts that rhawkes_ui/live has stamped, and places on them.
/** @import { Plot, PlotlyAxis, Stamp } from "./types" */

/** @type {WeakMap<Plot, [string, Stamp]>} */
const parsed = new WeakMap();

/** @param {Plot} plot */
export function stampOf(plot) {
  const text = plot._fullLayout && plot.layout?.datarevision;
  if (!text) return null;
  if (parsed.get(plot)?.[0] !== text) parsed.set(plot, [text, JSON.parse(text)]);
  return parsed.get(plot)?.[1] ?? null;
}

/** @returns {[Plot, Stamp][]} */
export function liveCharts() {
  const plots = /** @type {Plot[]} */ ([...document.querySelectorAll(".js-plotly-plot")]);
  return plots.flatMap((plot) => {
    const stamp = stampOf(plot);
    return stamp ? [[plot, stamp]] : [];
  });
}

/** @param {EventTarget | null} target */
export function plotAround(target) {
  const inside = target instanceof Element && !target.closest(".modebar, .legend");
  return inside ? /** @type {Plot | null} */ (target.closest(".js-plotly-plot")) : null;
}

/**
 * The box of the panels over the first x axis, in the chart's pixels.
 * @param {Plot} plot
 */
export function timePanels({ _fullLayout: { xaxis, margin, height } }) {
  return new DOMRect(xaxis._offset, margin.t, xaxis._length, height - margin.t - margin.b);
}

/**
 * @param {PlotlyAxis} axis
 * @param {number} value
 */
export function pixelOf(axis, value) {
  return axis._offset + axis.l2p(value);
}

/**
 * The place of the time nearest to this one, or -1 if none is within reach.
 * @param {number[]} times
 * @param {number} time
 * @param {number} reach
 */
export function nearest(times, time, reach) {
  const distances = times.map((each) => Math.abs(each - time));
  const least = Math.min(...distances);
  return least <= reach ? distances.indexOf(least) : -1;
}
