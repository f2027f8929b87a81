// Shows a recording: its controls, and the frame for their positions.
/** @import { Block, Figure, Recording } from "./types" */

import { RecordedChart } from "./chart.js";
import { player, widget } from "./controls.js";
import { make } from "./elements.js";

/** Below this width in pixels, the frames for a phone are shown. */
const NARROW = 560;
/** A figure that fills a smaller window of this shape is laid out at this size, and scaled down. */
const [SLIDE_WIDTH, SLIDE_HEIGHT, LEAST_ZOOM] = [960, 540, 0.4];
const REST_MILLISECONDS = 250;
/** How far a chart may shrink and grow to fill a window. */
const [SMALLEST, LARGEST] = [0.7, 1.8];

export class Viewer {
  #bar = make("div", { className: "bar" });
  #refusal = make("div", { className: "warning", role: "status", hidden: true });
  #blocks = make("div", { className: "blocks" });
  /** @type {(RecordedChart | HTMLElement)[]} */
  #parts = [];
  #kinds = "";
  #listening = new AbortController();
  #held = false;
  #timer = 0;
  #zoom = 1;
  #holder;
  #recording;
  #places;
  #widgets;
  #fills;
  /** @type {number[]} The last places that had a picture. */
  #pictured;

  /**
   * @param {HTMLElement} holder
   * @param {Recording} recording
   * @param {boolean} fills Whether the charts take up what is left of the window's height.
   */
  constructor(holder, recording, fills) {
    const { controls, playable } = recording;
    this.#holder = holder;
    this.#recording = recording;
    this.#fills = fills;
    this.#places = this.#pictured = controls.map(({ start }) => start);
    this.#widgets = controls.map((control, k) => widget(control, (place) => this.#move(k, place)));
    this.#bar.append(...this.#widgets.map(({ element }) => element));
    const hasEvents = recording.frame(this.#places, false).some((block) => "events" in block && block.events);
    if (playable && hasEvents) this.#bar.append(player());
    holder.replaceChildren(this.#bar, this.#refusal, this.#blocks);
    this.#listen();
    this.#show(false);
  }

  #listen() {
    const options = { signal: this.#listening.signal, capture: true };
    this.#bar.addEventListener("pointerdown", () => (this.#held = true), options);
    for (const type of /** @type {const} */ (["pointerup", "pointercancel", "blur"])) {
      addEventListener(type, ({ target }) => (this.#held &&= type === "blur" && target !== window), options);
    }
    // A phone's window changes its height whenever the reader scrolls.
    let width = innerWidth;
    const resized = (/** @type {Event} */ { isTrusted }) => {
      if (!isTrusted) this.#show(false);
      else if (this.#fills || width !== innerWidth) this.#restSoon();
      width = innerWidth;
    };
    addEventListener("resize", resized, options);
    const time = this.#recording.controls.findIndex(({ kind }) => kind === "time");
    if (time < 0) return;
    for (const type of /** @type {const} */ (["pointerdown", "pointermove"])) {
      this.#blocks.addEventListener(type, (event) => event.buttons && this.#drag(time, event), options);
    }
  }

  /**
   * @param {number} control whose texts are times on the first chart.
   * @param {PointerEvent} event
   */
  #drag(control, { clientX }) {
    const plot = this.#parts.find((part) => part instanceof RecordedChart)?.plot;
    if (!plot) return;
    const { xaxis } = plot._fullLayout;
    const time = xaxis.p2l(clientX - plot.getBoundingClientRect().left - xaxis._offset);
    const distances = this.#recording.controls[control].texts.map((text) => Math.abs(+text - time));
    this.#held = true;
    this.#move(control, distances.indexOf(Math.min(...distances)));
  }

  /**
   * @param {number} control
   * @param {number} place
   */
  #move(control, place) {
    const { controls } = this.#recording;
    // Any other change begins a new round, in which nothing has been picked.
    this.#places = this.#places.map((old, k) => (k === control ? place : controls[k].kind === "pick" ? 0 : old));
    this.#show(["slider", "time"].includes(controls[control].kind));
  }

  #restSoon() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => (this.#held ? this.#restSoon() : this.#show(false)), REST_MILLISECONDS);
  }

  /** @param {boolean} moving */
  #show(moving) {
    clearTimeout(this.#timer);
    this.#widgets.forEach(({ show }, k) => show(this.#places[k]));
    if (this.#fills) this.#fitWindow();
    const width = this.#blocks.clientWidth;
    if (!width) return this.#restSoon(); // On a slide that is not yet on show.
    const narrow = width < NARROW;
    const frame = this.#frame(narrow);
    this.#arrange(frame);
    /** @type {[RecordedChart, Figure][]} */
    const charts = [];
    frame.forEach((block, k) => {
      const part = this.#parts[k];
      if (block.kind === "chart") charts.push([/** @type {RecordedChart} */ (part), block]);
      else /** @type {HTMLElement} */ (part).innerHTML = block.html;
    });
    if (moving && charts.every(([chart, figure]) => chart.paint(figure))) return this.#restSoon();
    const scale = this.#fills ? this.#scale(charts, narrow) : 1;
    for (const [chart, figure] of charts) {
      chart.draw(figure, Math.floor(scale * figure.layout.height), !narrow && !figure.paintable);
    }
  }

  #fitWindow() {
    const zoom = Math.max(Math.min(innerWidth / SLIDE_WIDTH, innerHeight / SLIDE_HEIGHT, 1), LEAST_ZOOM);
    this.#zoom = innerWidth >= innerHeight ? zoom : 1;
    this.#holder.style.width = `${100 / this.#zoom}%`;
    this.#holder.style.transform = this.#zoom < 1 ? `scale(${this.#zoom})` : "";
  }

  /**
   * Where there is no picture, the last one stays, faint and under the reason.
   * @param {boolean} narrow
   */
  #frame(narrow) {
    const frame = this.#recording.frame(this.#places, narrow);
    const refusal = frame[0]?.kind === "refusal" && frame[0].html;
    [this.#refusal.hidden, this.#refusal.innerHTML] = [!refusal, refusal || ""];
    this.#blocks.classList.toggle("stale", Boolean(refusal));
    if (!refusal) this.#pictured = this.#places;
    return refusal ? this.#recording.frame(this.#pictured, narrow) : frame;
  }

  /**
   * Gives each block a part of the page. Charts are kept, as the painter starts from them.
   * @param {Block[]} frame
   */
  #arrange(frame) {
    const kinds = String(frame.map(({ kind }) => kind));
    if (kinds === this.#kinds) return;
    const spare = this.#parts.filter((part) => part instanceof RecordedChart);
    this.#kinds = kinds;
    this.#parts = frame.map(({ kind }) =>
      kind === "chart" ? (spare.shift() ?? new RecordedChart()) : make("div", { className: kind }),
    );
    for (const chart of spare) chart.remove();
    this.#blocks.replaceChildren(...this.#parts.map((part) => ("element" in part ? part.element : part)));
  }

  /**
   * @param {[RecordedChart, Figure][]} charts
   * @param {boolean} narrow
   */
  #scale(charts, narrow) {
    const now = charts.reduce((sum, [chart]) => sum + chart.element.offsetHeight, 0);
    const usual = charts.reduce((sum, [, { layout }]) => sum + layout.height, 0);
    const freeHeight = innerHeight / this.#zoom - (this.#holder.offsetHeight - now) - 2;
    return Math.min(Math.max(freeHeight / usual, narrow ? 1 : SMALLEST), LARGEST);
  }

  close() {
    clearTimeout(this.#timer);
    this.#listening.abort();
    for (const part of this.#parts) part.remove();
  }
}
