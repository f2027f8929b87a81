// The lines, fills, markers and bars of rhawkes_ui/figures/canvas.py, as Plotly draws them.
/** @import { Series, Trace } from "./types" */
/** @import { Axis } from "./axis.js" */
/** @typedef {{ x: number[], y: number[] }} Points */

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Trace[]} traces
 * @param {Map<string, Axis>} axes
 */
export function drawTraces(pen, traces, axes) {
  /** @type {Points} */
  let before = { x: [], y: [] };
  for (const trace of traces) {
    const [across, up] = [axes.get(trace.xaxis), axes.get(trace.yaxis)];
    if (!across || !up) continue;
    const plain = { x: pixels(trace.x, across), y: pixels(trace.y, up) };
    const points = trace.line?.shape === "hv" ? stepped(plain) : plain;
    pen.save();
    pen.beginPath();
    pen.rect(across.start, up.start, across.length, up.length);
    pen.clip();
    pen.globalAlpha = trace.opacity ?? 1;
    if (trace.fill) fill(pen, trace, points, trace.fill === "tonexty" ? before : up.pixel(0));
    if (trace.type === "bar") bars(pen, trace, points, across, up.pixel(0));
    else if (trace.mode === "markers") markers(pen, trace.marker, points);
    else stroke(pen, trace, points);
    pen.restore();
    before = points;
  }
}

/**
 * @param {Series} series
 * @param {Axis} axis
 */
function pixels({ values, origin }, axis) {
  const found = [];
  for (let k = 0; k < values.length; k++) found.push(axis.pixel(values[k] + origin));
  return found;
}

/** @param {Points} points */
function stepped({ x, y }) {
  return { x: x.flatMap((at) => [at, at]).slice(1), y: y.flatMap((at) => [at, at]).slice(0, -1) };
}

/**
 * A NaN lifts the pen.
 * @param {CanvasRenderingContext2D} pen
 * @param {Points} points
 */
function follow(pen, { x, y }) {
  pen.beginPath();
  for (let k = 0; k < x.length; k++) {
    if (Number.isNaN(y[k])) continue;
    if (Number.isNaN(y[k - 1])) pen.moveTo(x[k], y[k]);
    else pen.lineTo(x[k], y[k]);
  }
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Trace} trace
 * @param {Points} points
 * @param {Points | number} floor a curve, or the height of a level line.
 */
function fill(pen, trace, points, floor) {
  follow(pen, points);
  if (typeof floor !== "number") {
    for (let k = floor.x.length - 1; k >= 0; k--) pen.lineTo(floor.x[k], floor.y[k]);
  } else if (trace.fill === "tozeroy") {
    pen.lineTo(points.x[points.x.length - 1], floor);
    pen.lineTo(points.x[0], floor);
  }
  pen.fillStyle = trace.fillcolor ?? "transparent";
  pen.fill();
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Trace} trace
 * @param {Points} points
 */
function stroke(pen, { line }, points) {
  if (!line?.width) return;
  const dash = Math.max(line.width, 3) * (line.dash === "dot" ? 1 : 3);
  pen.setLineDash(line.dash && line.dash !== "solid" ? [dash, dash] : []);
  [pen.strokeStyle, pen.lineWidth, pen.lineJoin] = [line.color, line.width, "bevel"];
  if (isBarcode(points) && !line.dash) {
    const { x, y } = points;
    pen.fillStyle = line.color;
    for (let k = 0; k < x.length; k += 3) {
      pen.fillRect(x[k] - line.width / 2, y[k], line.width, y[k + 1] - y[k]);
    }
  } else {
    follow(pen, points);
    pen.stroke();
  }
}

/**
 * Upright strokes, which are far quicker to draw as rectangles than as one path.
 * @param {Points} points
 */
function isBarcode({ x, y }) {
  return x.every((at, k) => k % 3 || (at === x[k + 1] && Number.isNaN(y[k + 2])));
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Trace["marker"]} marker
 * @param {Points} points
 */
export function markers(pen, marker, { x, y }) {
  if (!marker) return;
  const [shape, open] = (marker.symbol ?? "circle").split("-");
  const radius = (marker.size ?? 6) / 2;
  const path = new Path2D();
  x.forEach((_, k) => {
    const [left, top, tip] = [x[k] - radius, y[k] - radius, 1.3 * radius];
    if (shape === "square") {
      path.rect(left, top, 2 * radius, 2 * radius);
    } else if (shape === "diamond") {
      path.moveTo(x[k] - tip, y[k]);
      path.lineTo(x[k], y[k] - tip);
      path.lineTo(x[k] + tip, y[k]);
      path.lineTo(x[k], y[k] + tip);
    } else if (shape === "x") {
      for (const side of [-0.8 * radius, 0.8 * radius]) {
        path.moveTo(x[k] - 0.8 * radius, y[k] - side);
        path.lineTo(x[k] + 0.8 * radius, y[k] + side);
      }
    } else {
      path.moveTo(x[k] + radius, y[k]);
      path.arc(x[k], y[k], radius, 0, 2 * Math.PI);
    }
  });
  pen.fillStyle = pen.strokeStyle = marker.color;
  pen.lineWidth = open ? 1 : 0.75 * radius;
  if (open || shape === "x") pen.stroke(path);
  else pen.fill(path);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Trace} trace
 * @param {Points} points
 * @param {Axis} across
 * @param {number} floor
 */
function bars(pen, trace, { x, y }, across, floor) {
  const width = across.pixel(trace.width ?? 0.8) - across.pixel(0);
  pen.fillStyle = trace.marker?.color ?? "grey";
  x.forEach((at, k) => pen.fillRect(at - width / 2, y[k], width, floor - y[k]));
}
