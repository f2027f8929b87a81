// A canvas over one Plotly chart. Plotly keeps the titles, the legend and the axes that hold still.
/** @import { Chart, Plot } from "./types" */

import { Axis } from "./axis.js";
import { drawTraces } from "./traces.js";

export class Painter {
  /** @type {Map<string, Axis>} */
  #axes = new Map();
  /** @type {Chart | null} */
  #shown = null;
  #easing = false;
  #canvas = document.createElement("canvas");
  #style = document.createElement("style");
  #plot;
  #pen;

  /** @param {Plot} plot */
  constructor(plot) {
    const { width, height } = plot._fullLayout;
    this.#plot = plot;
    this.#canvas.width = Math.round(width * devicePixelRatio);
    this.#canvas.height = Math.round(height * devicePixelRatio);
    this.#canvas.className = "live-canvas";
    Object.assign(this.#canvas.style, { width: `${width}px`, height: `${height}px` });
    this.#pen = /** @type {CanvasRenderingContext2D} */ (this.#canvas.getContext("2d"));
    this.#pen.scale(devicePixelRatio, devicePixelRatio);
    plot.querySelector(".main-svg")?.after(this.#canvas, this.#style);
    plot.dataset.livePlot = Math.random().toString(36).slice(2);
  }

  /** @param {Chart} chart */
  show(chart) {
    if (chart === this.#shown && !this.#easing) return;
    [this.#shown, this.#easing] = [chart, false];
    this.#pen.clearRect(0, 0, this.#canvas.width, this.#canvas.height);
    for (const [name, scale] of Object.entries(chart.axes)) {
      const atRest = this.#plot._fullLayout[name];
      if (!atRest) continue;
      const axis = this.#axes.get(atRest._id) ?? new Axis(this.#plot, atRest);
      this.#axes.set(atRest._id, axis);
      if (axis.approach(scale)) this.#easing = true;
      axis.draw(this.#pen, scale);
    }
    drawTraces(this.#pen, chart.traces, this.#axes);
    this.#hideOutdated(chart);
  }

  /**
   * By a style sheet, which also covers whatever Plotly draws in the meantime.
   * @param {Chart} chart
   */
  #hideOutdated(chart) {
    const axes = [...this.#axes].flatMap(([id, axis]) =>
      axis.moved ? [`.${id}tick`, `.${id}grid`] : [],
    );
    const notes = (this.#plot.layout?.annotations ?? []).flatMap(({ text }, place) =>
      text === chart.notes[place] ? [] : [`.annotation[data-index="${place}"]`],
    );
    const hidden = [".scatterlayer", ".barlayer", ...axes, ...notes].join();
    const rule = `[data-live-plot="${this.#plot.dataset.livePlot}"] :is(${hidden}) { display: none }`;
    if (this.#style.textContent !== rule) this.#style.textContent = rule;
  }

  remove() {
    this.#canvas.remove();
    this.#style.remove();
    delete this.#plot.dataset.livePlot;
  }
}
