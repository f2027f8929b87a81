// The controls of a recording. Each only chooses among the frames.
/** @import { Control } from "./types" */
/** @typedef {(place: number) => void} Move */
/** @typedef {{ element: HTMLElement, show: Move }} Widget */

import { make } from "./elements.js";

/** @type {(control: Control, move: Move) => Widget} */
function slider({ label, texts }, move) {
  const input = make("input", { type: "range", max: String(texts.length - 1), ariaLabel: label });
  const value = make("b");
  input.oninput = () => move(input.valueAsNumber);
  // Safari would leave the focus, and so the arrow keys, with the slides around the figure.
  input.onpointerup = () => input.focus();
  return {
    element: make("label", { className: "slider" }, make("span", {}, label, " ", value), input),
    show(place) {
      [input.value, input.ariaValueText, value.textContent] = [String(place), texts[place], texts[place]];
    },
  };
}

/** @type {(control: Control, move: Move) => Widget} */
function buttons({ kind, label, texts }, move) {
  const all = texts.map((text, place) => make("button", { onclick: () => move(place) }, text));
  const offered = kind === "pick" ? all.slice(1) : all;
  const name = label ? [make("span", {}, label)] : [];
  return {
    element: make("div", { className: "buttons", role: "group" }, ...name, ...offered),
    show(place) {
      all.forEach((button, k) => {
        button.ariaPressed = String(k === place);
        button.disabled = kind === "pick" && place > 0;
      });
    },
  };
}

/** @type {(control: Control, move: Move) => Widget} */
function sample({ label, texts }, move) {
  const [button, count] = [make("button", {}, label), make("small")];
  return {
    element: make("div", { className: "buttons" }, button, count),
    show(place) {
      button.onclick = () => move((place + 1) % texts.length);
      count.textContent = `${place + 1} of ${texts.length}`;
    },
  };
}

/** @type {(control: Control, move: Move) => Widget} */
export const widget = (control, move) =>
  ({ slider, time: slider, choice: buttons, pick: buttons, sample })[control.kind](control, move);

export function player() {
  const sound = make("label", {}, make("input", { type: "checkbox" }), " Sound");
  return make("div", { className: "live-player" }, make("button", {}, "Play"), sound);
}
