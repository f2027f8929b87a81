// Play: time runs, the events appear on timelines and maps, and each can click like a Geiger counter.

import { liveCharts, timePanels } from "./charts.js";
import { restoreMaps, showMapsAt } from "./maps.js";
import { overlay, pageColour, removeOverlays } from "./overlay.js";

const SECONDS = 15;
const MOST_CLICKS_A_PICTURE = 8;
const CALM = matchMedia("(prefers-reduced-motion: reduce)");
/** @type {AudioContext | undefined} */
let audio;
let request = 0;

/** @param {number} delay in seconds. */
function click(delay) {
  if (!audio) return;
  const [tone, volume, at] = [audio.createOscillator(), audio.createGain(), audio.currentTime];
  tone.type = "square";
  tone.frequency.value = 1400;
  volume.gain.value = 0.12;
  tone.connect(volume).connect(audio.destination);
  tone.start(at + delay);
  tone.stop(at + delay + 0.002);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {DOMRect} box
 * @param {number} share of the box that has been played.
 */
function drawCurtain(pen, box, share) {
  pen.save();
  pen.fillRect(box.left + share * box.width - 1, box.top, 1, box.height);
  pen.fillStyle = pageColour();
  pen.fillRect(box.left + share * box.width, box.top, (1 - share) * box.width + 1, box.height);
  pen.restore();
}

/** @param {Element} button */
function play(button) {
  const began = performance.now();
  let reached = 0;
  const step = () => {
    const [plot, stamp] = liveCharts().find(([, each]) => each.events) ?? [];
    const seconds = (performance.now() - began) / 1000;
    if (!plot || !stamp?.events || !button.isConnected || seconds > SECONDS) return stop(button);
    const end = stamp.events.maps?.end ?? Number(plot._fullLayout.xaxis.range[1]);
    const now = (end * seconds) / SECONDS;
    if (document.querySelector(".live-player input:checked")) {
      const passed = stamp.events.times.filter((time) => reached < time && time <= now);
      for (const time of passed.slice(0, MOST_CLICKS_A_PICTURE)) {
        click(((time - reached) / end) * SECONDS);
      }
    }
    reached = now;
    // With reduced motion the curtain does not glide, but steps once a second.
    const share = (CALM.matches ? Math.floor(seconds) : seconds) / SECONDS;
    const pen = overlay(plot, "curtain");
    showMapsAt(plot, pen, stamp.events, share * end);
    for (const suffix of stamp.events.maps?.timelines ?? [""]) {
      drawCurtain(pen, timePanels(plot, suffix), share);
    }
    request = requestAnimationFrame(step);
  };
  button.textContent = "Stop";
  step();
}

/** @param {Element} button */
function stop(button) {
  cancelAnimationFrame(request);
  removeOverlays("curtain");
  restoreMaps();
  [request, button.textContent] = [0, "Play"];
}

export function offerPlayer() {
  addEventListener("click", ({ target }) => {
    if (!(target instanceof Element) || !target.closest(".live-player")) return;
    // Safari lets sound start only during a gesture.
    if (document.querySelector(".live-player input:checked")) {
      audio ??= new AudioContext();
      audio.resume();
    }
    if (target.matches("button")) (request ? stop : play)(target);
  });
}
