// An axis that eases from Plotly's range to each frame's, and takes over its ticks once it moves.
/** @import { Plot, PlotlyAxis, Scale } from "./types" */

const CALM = matchMedia("(prefers-reduced-motion: reduce)");
const EASE_MILLISECONDS = 70;
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

export class Axis {
  moved = false;
  #lastStep = performance.now();
  #atRest;
  #range;
  #label;
  #grid;

  /**
   * @param {Plot} plot
   * @param {PlotlyAxis} atRest
   */
  constructor(plot, atRest) {
    this.#atRest = atRest;
    this.#range = atRest.range.map((end) => atRest.r2l(end));
    this.id = atRest._id;
    this.start = atRest._offset;
    this.length = atRest._length;
    this.upright = atRest._id.startsWith("y");
    // The new ticks copy their look from one of Plotly's.
    const label = plot.querySelector(`.${atRest._id}tick text`);
    const grid = plot.querySelector(`.${atRest._id}grid`);
    this.#label = label && {
      x: Number(label.getAttribute("x")),
      y: Number(label.getAttribute("y")),
      font: getComputedStyle(label).font,
      size: getComputedStyle(label).fontSize,
      colour: getComputedStyle(label).fill,
    };
    this.#grid = grid && {
      path: new Path2D(grid.getAttribute("d") ?? ""),
      colour: getComputedStyle(grid).stroke,
      opacity: Number(getComputedStyle(grid).strokeOpacity),
    };
  }

  /**
   * One step toward this scale. Returns whether there is further to go.
   * @param {Scale} scale
   * @param {boolean} gently Otherwise it goes all the way.
   */
  approach(scale, gently) {
    const target = scale.range.map((end) => this.#atRest.r2l(end));
    const elapsed = Math.min(performance.now() - this.#lastStep, 40);
    this.#lastStep = performance.now();
    const left = gently && !CALM.matches ? Math.exp(-elapsed / EASE_MILLISECONDS) : 0;
    const gaps = target.map((end, k) => this.#range[k] - end);
    const pixels = (Math.max(...gaps.map(Math.abs)) / (target[1] - target[0])) * this.length;
    this.moved ||= pixels > 0.5 || String(scale.ticktext) !== String(this.#atRest.ticktext);
    this.#range = target.map((end, k) => (pixels > 0.5 ? end + left * gaps[k] : end));
    return left > 0 && pixels > 0.5;
  }

  /** @param {number} value */
  pixel(value) {
    const [low, high] = this.#range;
    const linear = this.#atRest.type === "log" ? Math.log10(Math.max(value, 1e-300)) : value;
    const share = Math.min(Math.max((linear - low) / (high - low), -50), 50);
    return this.start + this.length * (this.upright ? 1 - share : share);
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Scale} scale
   */
  draw(pen, scale) {
    if (!this.moved) return;
    // Setting a font makes the browser work out the whole page's styles.
    if (this.#label && !pen.font.includes(this.#label.size)) pen.font = this.#label.font;
    for (const [value, text] of this.#ticks(scale)) {
      const at = this.pixel(value);
      if (at < this.start - 0.5 || at > this.start + this.length + 0.5) continue;
      pen.save();
      pen.translate(this.upright ? 0 : at, this.upright ? at : 0);
      if (this.#label) {
        pen.fillStyle = this.#label.colour;
        pen.textAlign = this.upright ? "right" : "center";
        pen.fillText(text, this.#label.x, this.#label.y);
      }
      if (this.#grid) {
        [pen.strokeStyle, pen.globalAlpha] = [this.#grid.colour, this.#grid.opacity];
        pen.stroke(this.#grid.path);
      }
      pen.restore();
    }
  }

  /**
   * By Plotly's rule, so that they are the same after the release.
   * @param {Scale} scale
   * @returns {[number, string][]}
   */
  #ticks({ tickvals, ticktext, dtick, nticks }) {
    if (tickvals) return tickvals.map((value, k) => [value, ticktext?.[k] ?? written(value)]);
    const [low, high] = this.#range;
    const mostTicks = Math.min(Math.max(this.length / (this.upright ? 40 : 80), 4), 9) + 1;
    const rough = (high - low) / (nticks ?? mostTicks);
    const decade = 10 ** Math.floor(Math.log10(rough));
    const step = dtick ?? decade * ([2, 5].find((factor) => factor > rough / decade) ?? 10);
    const first = Math.ceil(low / step - 1e-9);
    const count = Math.min(Math.floor(high / step + 1e-9) - first + 1, 50);
    const values = Array.from({ length: count }, (_, k) => (first + k) * step);
    if (this.#atRest.type !== "log") return values.map((value) => [value, written(value)]);
    return values.map((power) => [10 ** power, powerOfTen(power)]);
  }
}

/** @param {number} value */
function written(value) {
  const text = Math.abs(value) < 1e4 ? +value.toPrecision(10) : `${+(value / 1e3).toPrecision(10)}k`;
  return String(text).replace("-", "−");
}

/** @param {number} power */
function powerOfTen(power) {
  if (power === 0 || power === 1) return String(10 ** power);
  return `10${[...String(power)].map((digit) => SUPERSCRIPTS[Number(digit)] ?? "⁻").join("")}`;
}
