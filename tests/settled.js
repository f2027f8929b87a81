// `settled()` says whether the page has dealt with the last action. It listens on Streamlit's
// socket, so a test need not wait out a fixed pause after a run that it has seen finish.

{
  const [RERUN, SCRIPT_FINISHED, EARLY_FOR_RERUN] = [11, 6, 2];
  const [AFTER_A_RUN, WITHOUT_A_RUN] = [40, 450];
  let [running, ran, quietSince] = [false, false, 0];

  /**
   * A protobuf message's field: its number, or the length of its bytes.
   * @param {Uint8Array} bytes
   * @param {number} wanted
   */
  const field = (bytes, wanted) => {
    let at = 0;
    const number = () => {
      let [value, factor] = [0, 1];
      for (; bytes[at] > 127; factor *= 128) value += (bytes[at++] - 128) * factor;
      return value + bytes[at++] * factor;
    };
    while (at < bytes.length) {
      const [tag, value] = [number(), number()];
      if (tag >> 3 === wanted) return value;
      if (tag % 8 === 2) at += value;
    }
  };

  window.WebSocket = class extends WebSocket {
    /** @param {ConstructorParameters<typeof WebSocket>} given */
    constructor(...given) {
      super(...given);
      this.addEventListener("message", ({ data }) => {
        const status = field(new Uint8Array(data), SCRIPT_FINISHED);
        if (status !== undefined) [running, ran] = [status === EARLY_FOR_RERUN, true];
      });
    }

    /** @param {Uint8Array<ArrayBuffer>} data */
    send(data) {
      running ||= field(data, RERUN) !== undefined;
      super.send(data);
    }
  };

  const settled = () => {
    const busy =
      running ||
      !document.querySelector("[data-test-script-state=notRunning] .stElementContainer") ||
      document.querySelector(".stSkeleton, [data-testid=stSkeleton], .stPlotlyChart:not(:has(.main-svg .cartesianlayer))");
    if (busy || !quietSince) quietSince = Date.now();
    if (Date.now() - quietSince < (ran ? AFTER_A_RUN : WITHOUT_A_RUN)) return false;
    [quietSince, ran] = [0, false];
    return true;
  };
  Object.assign(window, { settled });
}
