// Clear sheets on top of a chart, for marks that come and go.
/** @import { Plot } from "./types" */

/**
 * A blank sheet with this name, whose pen has the colour and font of the page's text.
 * @param {Plot} plot
 * @param {string} name
 */
export function overlay(plot, name) {
  const { width, height } = plot._fullLayout;
  const canvas = /** @type {HTMLCanvasElement} */ (
    plot.querySelector(`.live-${name}`) ?? document.createElement("canvas")
  );
  canvas.className = `live-overlay live-${name}`;
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  if (!canvas.isConnected) plot.querySelector(".svg-container")?.append(canvas);
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const { color, fontFamily } = getComputedStyle(plot);
  pen.scale(devicePixelRatio, devicePixelRatio);
  [pen.fillStyle, pen.strokeStyle, pen.font] = [color, color, `14px ${fontFamily}`];
  return pen;
}

/** @param {string} name */
export function removeOverlays(name) {
  for (const canvas of document.querySelectorAll(`.live-${name}`)) canvas.remove();
}

export function pageColour() {
  const app = document.querySelector("[data-testid=stApp]") ?? document.body;
  return getComputedStyle(app).backgroundColor;
}
