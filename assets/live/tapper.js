// The button of "Be random". Taps are timed here, as the way to the server would blur them.

import { send } from "./surface.js";

/** After so long a pause, a tap begins a new try. */
const LONGEST_PAUSE_SECONDS = 60;
/** @type {WeakMap<Element, number[]>} */
const taps = new WeakMap();

/** @param {Event} event */
function tap({ target, timeStamp }) {
  if (!(target instanceof HTMLElement) || !target.matches("button.live-tapper")) return;
  const [now, wanted, before] = [timeStamp / 1000, Number(target.dataset.taps), taps.get(target)];
  const carriesOn = before && now - before[before.length - 1] < LONGEST_PAUSE_SECONDS;
  const times = [...(carriesOn ? before : []), now];
  taps.set(target, times);
  target.textContent = `${times.length} of ${wanted}`;
  // Taps that run on past the last must not begin another try.
  if (times.length < wanted) return;
  target.toggleAttribute("disabled", true);
  taps.delete(target);
  send(times.map((time) => time - times[0]));
}

export function timeTaps() {
  addEventListener("pointerdown", (event) => {
    if (event.target instanceof Element && event.target.matches(":enabled")) tap(event);
  });
  addEventListener("keydown", (event) => {
    if (!event.repeat && [" ", "Enter"].includes(event.key)) tap(event);
  });
}
