// A timeline's events on its maps: which one is pointed at, its family, and the maps at a moment.
/** @import { Family, Glow, OnMaps, Plot } from "./types" */
/** @typedef {{ suffix: string, box: DOMRect, scale: number, x: number[], y: number[] }} Sheet */

import { pixelOf } from "./charts.js";
import { pageColour } from "./overlay.js";
import { DATA, IMMIGRANT, OFFSPRING } from "./palette.js";
import { markers } from "./traces.js";

const REACH = 12;
/** The share of the window for which a new event stands out, and the steps in which it pales. */
const [NEW, SHADES] = [0.08, 6];
/** In pixels: a sprite's side, and a glow's radius on the coarse sheet. */
const [SPRITE, WIDEST] = [64, 20];
/** Offspring must show on the brightest glow. */
const BRIGHTEST = 0.65;
const coarse = document.createElement("canvas");
/** @type {WeakMap<Glow, HTMLCanvasElement>} */
const sprites = new WeakMap();

/**
 * Each map's box and events in the chart's pixels, and its pixels to a unit of length.
 * @param {Plot} plot
 * @param {OnMaps | null} maps
 * @returns {Sheet[]}
 */
function sheets(plot, maps) {
  return Object.entries(maps?.places ?? {}).map(([suffix, [xs, ys]]) => {
    const [across, up] = [plot._fullLayout[`xaxis${suffix}`], plot._fullLayout[`yaxis${suffix}`]];
    return {
      suffix,
      box: new DOMRect(across._offset, up._offset, across._length, up._length),
      scale: across.l2p(1) - across.l2p(0),
      x: xs.map((x) => pixelOf(across, x)),
      y: ys.map((y) => pixelOf(up, y)),
    };
  });
}

/**
 * The event on a map that is nearest to this pixel, or -1 if none is within reach.
 * @param {Plot} plot
 * @param {Family} family
 * @param {DOMPoint} at
 */
export function eventOnMap(plot, { maps }, at) {
  const sheet = sheets(plot, maps).find(({ box }) => holds(box, at));
  if (!sheet) return -1;
  const distances = sheet.x.map((x, k) => Math.hypot(x - at.x, sheet.y[k] - at.y));
  const least = Math.min(...distances);
  return least <= REACH ? distances.indexOf(least) : -1;
}

/**
 * @param {DOMRect} box
 * @param {DOMPoint} at
 */
export function holds(box, { x, y }) {
  return box.left <= x && x <= box.right && box.top <= y && y <= box.bottom;
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {DOMRect} box
 * @param {() => void} draw
 */
function within(pen, box, draw) {
  pen.save();
  pen.beginPath();
  pen.rect(box.x + 1, box.y + 1, box.width - 2, box.height - 2);
  pen.clip();
  draw();
  pen.restore();
}

/**
 * A line from each of these events to its parent.
 * @param {CanvasRenderingContext2D} pen
 * @param {{ x: number[], y: number[] }} points
 * @param {number[]} parents
 * @param {number[]} events
 */
function links(pen, { x, y }, parents, events) {
  pen.beginPath();
  for (const event of events.filter((each) => parents[each] >= 0)) {
    pen.moveTo(x[parents[event]], y[parents[event]]);
    pen.lineTo(x[event], y[event]);
  }
  pen.stroke();
}

/**
 * These events as the chart at rest marks them, `size` times as large.
 * @param {CanvasRenderingContext2D} pen
 * @param {Sheet} sheet
 * @param {number[]} parents
 * @param {number[]} events
 * @param {number} size
 */
function dots(pen, { x, y }, parents, events, size) {
  /** @type {(these: number[], color: string, width: number, symbol?: string) => void} */
  const mark = (these, color, width, symbol) => {
    const points = { x: these.map((k) => x[k]), y: these.map((k) => y[k]) };
    markers(pen, { color, size: size * width, symbol }, points);
  };
  if (!parents.length) return mark(events, DATA, 5);
  pen.strokeStyle = OFFSPRING;
  pen.lineWidth = size;
  links(pen, { x, y }, parents, events);
  mark(events.filter((k) => parents[k] >= 0), OFFSPRING, 5, "diamond");
  mark(events.filter((k) => parents[k] < 0), IMMIGRANT, 7);
}

/**
 * Dim the maps but for one family. The event has a ring, and its descendants are the largest.
 * @param {Plot} plot
 * @param {CanvasRenderingContext2D} pen
 * @param {Family} family
 * @param {{ event: number, later: number[], relatives: number[] }} lit
 */
export function lightOnMaps(plot, pen, { maps, parents }, { event, later, relatives }) {
  for (const sheet of sheets(plot, maps)) {
    within(pen, sheet.box, () => {
      const [ink, { x, y, width, height }] = [pen.strokeStyle, sheet.box];
      [pen.fillStyle, pen.globalAlpha] = [pageColour(), 0.8];
      pen.fillRect(x, y, width, height);
      pen.globalAlpha = 1;
      dots(pen, sheet, parents, relatives, 1);
      dots(pen, sheet, parents, [event, ...later], 1.5);
      [pen.strokeStyle, pen.lineWidth] = [ink, 2];
      pen.beginPath();
      pen.arc(sheet.x[event], sheet.y[event], 8, 0, 2 * Math.PI);
      pen.stroke();
      pen.setLineDash([4, 3]);
      links(pen, sheet, parents, [event]);
    });
  }
}

/** @param {Glow} glow */
function spriteOf(glow) {
  const known = sprites.get(glow);
  if (known) return known;
  const sprite = Object.assign(document.createElement("canvas"), { width: SPRITE, height: SPRITE });
  const [pen, half] = [/** @type {CanvasRenderingContext2D} */ (sprite.getContext("2d")), SPRITE / 2];
  const shades = pen.createRadialGradient(half, half, 0, half, half, half);
  glow.profile.forEach((share, k) => {
    const opacity = Math.round(255 * share).toString(16).padStart(2, "0");
    shades.addColorStop(k / (glow.profile.length - 1), OFFSPRING + opacity);
  });
  pen.fillStyle = shades;
  pen.arc(half, half, half, 0, 2 * Math.PI);
  pen.fill();
  sprites.set(glow, sprite);
  return sprite;
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Sheet} sheet
 * @param {Glow} glow
 * @param {number[]} ages
 */
function shine(pen, { x, y, scale, box }, glow, ages) {
  // The glows are added up on a coarse sheet, so that wide ones take no longer than narrow ones.
  const shrink = Math.min(WIDEST / (glow.radius * scale), 1);
  const [sprite, radius] = [spriteOf(glow), glow.radius * scale * shrink];
  [coarse.width, coarse.height] = [box.width, box.height].map((side) => Math.ceil(side * shrink));
  const adder = /** @type {CanvasRenderingContext2D} */ (coarse.getContext("2d"));
  ages.forEach((age, k) => {
    const strength = glow.fade[Math.floor((age / glow.life) * (glow.fade.length - 1))];
    if (!strength) return;
    const [left, top] = [(x[k] - box.x) * shrink - radius, (y[k] - box.y) * shrink - radius];
    adder.globalAlpha = Math.min(strength, 1);
    adder.drawImage(sprite, left, top, 2 * radius, 2 * radius);
  });
  pen.globalAlpha = BRIGHTEST;
  pen.drawImage(coarse, box.x, box.y, coarse.width / shrink, coarse.height / shrink);
}

/**
 * The maps as they are at a time: the events so far, the latest the boldest, over their glow.
 * @param {Plot} plot
 * @param {CanvasRenderingContext2D} pen
 * @param {Family} family
 * @param {number} now
 */
export function showMapsAt(plot, pen, { times, parents, maps }, now) {
  if (!maps) return;
  const ages = times.filter((time) => time <= now).map((time) => now - time);
  const shades = ages.map((age) => Math.min(Math.floor((SHADES * age) / (NEW * maps.end)), SHADES));
  for (const sheet of sheets(plot, maps)) {
    const { suffix, box } = sheet;
    plot.querySelector(`.subplot.x${suffix}y${suffix} .scatterlayer`)?.classList.add("live-unplayed");
    within(pen, box, () => {
      if (maps.glow) shine(pen, sheet, maps.glow, ages);
      pen.globalAlpha = 1;
      pen.fillText(`Day ${Math.floor(now)}`, box.left + 6, box.top + 17);
      for (let shade = SHADES; shade >= 0; shade--) {
        const youth = 1 - shade / SHADES;
        const these = [...shades.keys()].filter((k) => shades[k] === shade);
        pen.globalAlpha = 0.25 + 0.75 * youth;
        // Where a glow shows what is new, large dots would only hide it.
        dots(pen, sheet, parents, these, 0.7 + (maps.glow ? 0.3 : 1.5) * youth);
      }
    });
  }
}

export function restoreMaps() {
  for (const layer of document.querySelectorAll(".live-unplayed")) {
    layer.classList.remove("live-unplayed");
  }
}
