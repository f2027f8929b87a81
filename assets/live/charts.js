// Finding the charts that rhawkes_ui/live has stamped, and places on them.
/** @import { Plot, PlotlyAxis, Stamp } from "./types" */

/** @type {WeakMap<Plot, [string, Stamp]>} */
const parsed = new WeakMap();

/**
 * Streamlit draws a new chart once before it knows the width.
 * @param {Plot} plot
 */
function isHalfBuilt(plot, layout = plot.layout) {
  return !layout?.width && Boolean(plot.closest(".stPlotlyChart"));
}

/**
 * If Plotly reports a zoom or a double click on a half-built chart, Streamlit has two layouts that
 * replace each other for ever, and the tab freezes.
 */
export function shieldHalfBuiltCharts() {
  /** @param {Event} event */
  const shield = (event) => {
    const plot = event.target instanceof Element && event.target.closest(".js-plotly-plot");
    if (plot && isHalfBuilt(/** @type {Plot} */ (plot))) event.stopPropagation();
  };
  for (const type of ["mousedown", "touchstart", "click"]) addEventListener(type, shield, true);
}

/**
 * Streamlit has Plotly draw a changed chart twice, and hides the first drawing. Declining that one
 * halves the work. Plotly loads late, so this waits for the hand that will change a chart.
 */
export function drawChartsOnce() {
  const done = new AbortController();
  const decline = () => {
    const { Plotly } = window;
    if (!Plotly) return;
    const { react } = Plotly;
    Plotly.react = (plot, figure) =>
      isHalfBuilt(plot, figure.layout) ? Promise.reject(new Error("No width yet")) : react(plot, figure);
    done.abort();
  };
  for (const type of ["pointerdown", "keydown"]) {
    addEventListener(type, decline, { capture: true, signal: done.signal });
  }
}

/** @param {Plot} plot */
export function stampOf(plot) {
  const text = plot._fullLayout && plot.layout?.datarevision;
  if (!text || isHalfBuilt(plot)) return null;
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
 * The box of the panels over an x axis, by default the first, in the chart's pixels.
 * @param {Plot} plot
 */
export function timePanels({ _fullLayout: axes }, suffix = "") {
  const over = Object.keys(axes)
    .filter((name) => /^yaxis\d*$/.test(name) && axes[name].anchor === `x${suffix}`)
    .map((name) => axes[name]);
  const top = Math.min(...over.map((axis) => axis._offset));
  const bottom = Math.max(...over.map((axis) => axis._offset + axis._length));
  return new DOMRect(axes[`xaxis${suffix}`]._offset, top, axes[`xaxis${suffix}`]._length, bottom - top);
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
