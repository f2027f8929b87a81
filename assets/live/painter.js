// A stand-in for one chart: a copy of Plotly's titles, legend and axes, with a canvas for the rest.
// Streamlit builds a changed chart anew, which leaves a blank. The stand-in covers that too.
/** @import { Chart, Plot } from "./types" */

import { Axis } from "./axis.js";
import { pageColour } from "./overlay.js";
import { drawTraces } from "./traces.js";

export class Painter {
  /** @type {Map<string, Axis>} */
  #axes = new Map();
  /** @type {Chart | null} */
  #shown = null;
  #easing = false;
  #sheet = Object.assign(document.createElement("div"), { className: "live-sheet" });
  #canvas = Object.assign(document.createElement("canvas"), { className: "live-canvas" });
  #pen = /** @type {CanvasRenderingContext2D} */ (this.#canvas.getContext("2d"));
  #notes;
  #covered;

  /** @param {Plot} plot */
  constructor(plot) {
    // A canvas that is scaled by a fraction of a pixel is several times slower to show.
    const [width, height] = [plot._fullLayout.width, plot._fullLayout.height].map(Math.round);
    for (const name of Object.keys(plot._fullLayout)) {
      if (/^[xy]axis\d*$/.test(name)) this.#axes.set(name, new Axis(plot, plot._fullLayout[name]));
    }
    this.#notes = (plot.layout?.annotations ?? []).map(({ text }) => text);
    this.#canvas.width = Math.round(width * devicePixelRatio);
    this.#canvas.height = Math.round(height * devicePixelRatio);
    this.#pen.scale(devicePixelRatio, devicePixelRatio);

    const copies = [...plot.querySelectorAll(".main-svg")].map((svg) => svg.cloneNode(true));
    this.#sheet.append(...copies, this.#canvas);
    this.#drop(".scatterlayer, .barlayer, .hoverlayer");
    const page = plot.closest(".live-page, [data-testid=stMainBlockContainer]") ?? document.body;
    const [corner, origin] = [plot.getBoundingClientRect(), page.getBoundingClientRect()];
    Object.assign(this.#sheet.style, {
      left: `${corner.left - origin.left}px`,
      top: `${corner.top - origin.top}px`,
      width: `${width}px`,
      height: `${height}px`,
      background: pageColour(),
    });
    this.#sheet.ariaHidden = "true";
    page.append(this.#sheet);
    this.#covered = plot;
    plot.classList.add("live-covered");
  }

  /**
   * @param {Chart} chart
   * @param {boolean} gently Whether the axes ease to their new ranges.
   */
  show(chart, gently = true) {
    if (chart === this.#shown && !this.#easing) return;
    [this.#shown, this.#easing] = [chart, false];
    this.#pen.clearRect(0, 0, this.#canvas.width, this.#canvas.height);
    for (const [name, axis] of this.#axes) {
      const [scale, hadMoved] = [chart.axes[name], axis.moved];
      if (axis.approach(scale, gently)) this.#easing = true;
      if (axis.moved && !hadMoved) this.#drop(`.${axis.id}tick, .${axis.id}grid`);
      axis.draw(this.#pen, scale);
    }
    const byId = new Map([...this.#axes.values()].map((axis) => [axis.id, axis]));
    drawTraces(this.#pen, chart.traces, byId);
    this.#notes.forEach((text, place) => {
      if (text !== chart.notes[place]) this.#drop(`.annotation[data-index="${place}"]`);
    });
  }

  /** @param {string} selector */
  #drop(selector) {
    for (const part of this.#sheet.querySelectorAll(selector)) part.remove();
  }

  remove() {
    this.#sheet.remove();
    this.#covered.classList.remove("live-covered");
  }
}
