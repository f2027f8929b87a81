// The socket. One request is in flight at a time, so a slow server skips positions and never lags.
/** @import { Frame, Place } from "./types" */

const RETRY_MILLISECONDS = 3000;

export class Link {
  /** @type {WebSocket | null} */
  #socket = null;
  #token = "";
  #asked = "";
  #waiting = false;
  #retryAt = 0;
  #receive;

  /** @param {(frame: Frame | null) => void} receive */
  constructor(receive) {
    this.#receive = receive;
  }

  /** @param {string} token */
  open(token) {
    if (token === this.#token && (this.#socket || performance.now() < this.#retryAt)) return;
    this.#socket?.close();
    const address = new URL(`frames/${token}`, import.meta.url).href.replace(/^http/, "ws");
    const socket = new WebSocket(address);
    socket.binaryType = "arraybuffer";
    socket.onmessage = ({ data }) => {
      this.#waiting = false;
      if (this.#asked) this.#receive(decode(data));
    };
    socket.onclose = () => {
      if (socket !== this.#socket) return;
      [this.#socket, this.#retryAt] = [null, performance.now() + RETRY_MILLISECONDS];
      if (this.#asked) this.#receive(null);
    };
    [this.#socket, this.#token, this.#asked, this.#waiting] = [socket, token, "", false];
  }

  /**
   * @param {string} token
   * @param {Record<string, number | number[]>} positions
   */
  ask(token, positions) {
    this.open(token);
    const message = JSON.stringify(positions);
    if (this.#socket?.readyState !== WebSocket.OPEN || this.#waiting) return;
    if (message === this.#asked) return;
    [this.#asked, this.#waiting] = [message, true];
    this.#socket.send(message);
  }

  /** The next move may be to the same positions of another view. */
  forget() {
    this.#asked = "";
  }
}

/**
 * The reverse of `encode` in rhawkes_ui/live/scene.py.
 * @param {ArrayBuffer} data
 * @returns {Frame | null}
 */
function decode(data) {
  const size = new DataView(data).getUint32(0, true);
  /** @param {Place} place */
  const series = ([offset, length, origin]) => ({
    values: new Float32Array(data, 4 + size + offset, length),
    origin,
  });
  const frame = JSON.parse(new TextDecoder().decode(new Uint8Array(data, 4, size)));
  for (const chart of Object.values(frame?.charts ?? {})) {
    for (const trace of chart.traces) [trace.x, trace.y] = [series(trace.x), series(trace.y)];
  }
  return frame;
}
