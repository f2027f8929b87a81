// The reverse of rhawkes_ui/recording/packing.py.
/** @import { Control, Recording } from "./types" */

/** @param {string} text */
export async function inflated(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = letters.charCodeAt(k);
  const stream = new Response(bytes).body?.pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** @param {Uint8Array} planes */
function floatsOf(planes) {
  const [bytes, count] = [new Uint8Array(planes.length), planes.length / 4];
  for (let plane = 0; plane < 4; plane++) {
    for (let k = 0; k < count; k++) bytes[4 * k + plane] = planes[plane * count + k];
  }
  return new Float32Array(bytes.buffer);
}

/**
 * Plotly would read a number of milliseconds in the reader's own time zone.
 * @param {number} milliseconds
 */
function dateOf(milliseconds) {
  return Number.isNaN(milliseconds) ? null : new Date(milliseconds).toISOString().slice(0, -1);
}

/**
 * @param {string} text
 * @returns {Promise<Recording>}
 */
export async function unpack(text) {
  const bytes = await inflated(text);
  const end = 4 + new DataView(bytes.buffer).getUint32(0, true);
  /** @type {{ controls: Control[], frames: string[][], playable: boolean }} */
  const { controls, frames, playable } = JSON.parse(new TextDecoder().decode(bytes.subarray(4, end)));
  const floats = floatsOf(bytes.subarray(end));
  /** @type {(key: string, value: any) => unknown} */
  const revive = (_, value) => {
    if (!value?.$) return value;
    const [start, length, origin, dated] = value.$;
    const numbers = Array.from(floats.subarray(start, start + length), (each) => each + origin);
    return dated ? numbers.map(dateOf) : numbers;
  };
  return {
    controls,
    playable,
    frame(places, narrow) {
      const place = controls.reduce((sum, { texts }, k) => sum * texts.length + places[k], 0);
      return JSON.parse(frames[place][Number(narrow)], revive);
    },
  };
}
