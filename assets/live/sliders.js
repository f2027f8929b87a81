// Streamlit tells the server of a slider only on release, but its range input always has the value.
// That is not a documented interface, so tests/browser/test_live.py guards it.
/** @import { Positions } from "./types" */

/**
 * The element whose class names the slider that holds `target`.
 * @param {EventTarget | null} target
 */
export function sliderAround(target) {
  if (!(target instanceof Element)) return null;
  return target.closest("[data-testid=stSlider]")?.closest("[class*=st-key-]") ?? null;
}

/** @param {string} name */
function input(name) {
  return /** @type {HTMLInputElement | null} */ (
    document.querySelector(`.${name} input[type=range]`)
  );
}

/**
 * @param {Set<Element>} sliders
 * @param {Positions} known
 * @returns {Positions}
 */
export function positionsOf(sliders, known) {
  const names = [...sliders].flatMap((slider) => [...slider.classList]);
  return Object.fromEntries(
    names.flatMap((name) => {
      const handle = name in known && input(name);
      return handle ? [[name, handle.valueAsNumber]] : [];
    }),
  );
}

/**
 * Whether the sliders stand at these positions. An input rounds its value to its step.
 * @param {Positions} positions
 */
export function agree(positions) {
  return Object.entries(positions).every(([name, position]) => {
    const handle = input(name);
    return !handle || Math.abs(handle.valueAsNumber - position) < 0.99 * Number(handle.step);
  });
}
