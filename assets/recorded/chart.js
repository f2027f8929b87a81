// One chart of a recording. As in the app, Plotly draws it at rest, and the painter while it moves.
/** @import { Chart, Plot } from "../live/types" */
/** @import { Figure } from "./types" */

import { Painter } from "../live/painter.js";
import { make } from "./elements.js";
import { plotlyTemplate } from "./theme.js";

const CONFIG = { displayModeBar: false, showTips: false };

/** @param {Figure} figure */
function axesOf({ layout }) {
  return Object.fromEntries(Object.entries(layout).filter(([name]) => /^[xy]axis\d*$/.test(name)));
}

/** @param {(number | string | null)[]} numbers */
function seriesOf(numbers) {
  const values = numbers.map((each) => (typeof each === "string" ? Date.parse(`${each}Z`) : (each ?? NaN)));
  return { values, origin: 0 };
}

/**
 * @param {Figure} figure
 * @returns {Chart}
 */
function forThePainter(figure) {
  return {
    traces: figure.data.map((trace) => ({ ...trace, x: seriesOf(trace.x), y: seriesOf(trace.y) })),
    axes: axesOf(figure),
    notes: (figure.layout.annotations ?? []).map((/** @type {{ text: string }} */ note) => note.text),
  };
}

export class RecordedChart {
  plot = /** @type {Plot} */ (/** @type {HTMLElement} */ (make("div")));
  element = make("div", { className: "chart", role: "group" }, this.plot);
  /** @type {Painter | null} */
  #painter = null;
  /** @type {Chart | null} */
  #moving = null;
  #axesAtRest = "";
  #request = 0;

  /**
   * @param {Figure} figure
   * @param {number} height
   * @param {boolean} zooms
   */
  draw(figure, height, zooms) {
    const { key, data, frames, events } = figure;
    const layout = {
      ...figure.layout,
      height,
      width: this.element.clientWidth,
      dragmode: zooms && "zoom",
      template: plotlyTemplate(),
      datarevision: JSON.stringify({ chart: key, events }),
    };
    this.element.className = `chart live-page st-key-chart-${key}`;
    if (!frames.length) this.element.ariaLabel = figure.layout.meta;
    // Drawn anew, an animation stops and loses its old frames.
    const draw = frames.length ? Plotly.newPlot : Plotly.react;
    this.#axesAtRest = String(Object.keys(axesOf(figure)));
    this.#rest();
    draw(this.plot, { data, layout, frames, config: CONFIG });
  }

  /**
   * Returns whether the painter could show it. It can redraw panels, but not add to them.
   * @param {Figure} figure
   */
  paint(figure) {
    if (!figure.paintable || String(Object.keys(axesOf(figure))) !== this.#axesAtRest) return false;
    this.#moving = forThePainter(figure);
    if (!this.#painter) {
      this.#painter = new Painter(this.plot);
      this.#ease();
    }
    return true;
  }

  #ease() {
    if (this.#moving) this.#painter?.show(this.#moving);
    this.#request = requestAnimationFrame(() => this.#ease());
  }

  #rest() {
    cancelAnimationFrame(this.#request);
    this.#painter?.remove();
    this.#painter = null;
  }

  remove() {
    this.#rest();
    Plotly.purge(this.plot);
    this.element.remove();
  }
}
