// The page's one chart that takes gestures. Streamlit builds it anew after each, and the hand does
// not wait for that.
/** @import { Plot, Stamp } from "./types" */
/**
 * `box` is the panels' place on the screen, and `end` that of the time axis.
 * @typedef {{ plot: Plot, stamp: Stamp, box: DOMRect, end: number }} Surface
 */

import { liveCharts, timePanels } from "./charts.js";

const HOLDER = "st-key-chart-";
/** @type {Surface & { holder: string } | null} Its box is from the chart's own corner. */
let seen = null;

/** @returns {Surface | null} While the chart is rebuilt, it is as it was last seen. */
export function currentSurface() {
  const charts = liveCharts();
  const [plot, stamp] = charts.find(([, { gesture }]) => gesture) ?? [];
  if (plot && stamp) {
    const names = [...(plot.closest(`[class*=${HOLDER}]`)?.classList ?? [])];
    const holder = names.find((name) => name.startsWith(HOLDER)) ?? "";
    seen = { plot, stamp, holder, box: timePanels(plot), end: Number(plot._fullLayout.xaxis.range[1]) };
  }
  const place = plot ?? (seen && document.getElementsByClassName(seen.holder)[0]);
  const replaced = !plot && charts.some(([other]) => place?.contains(other));
  if (!seen || !place || replaced) return (seen = null);
  const [{ left, top }, { x, y, width, height }] = [place.getBoundingClientRect(), seen.box];
  return { ...seen, box: new DOMRect(left + x, top + y, width, height) };
}

/**
 * rhawkes_ui/live/gestures.py takes it from here.
 * @param {number[]} numbers
 * @param {number} serial comes back in the chart's stamp, as `heard`.
 */
export function send(numbers, serial = 0) {
  dispatchEvent(new CustomEvent("live-gesture", { detail: { numbers, serial } }));
}
