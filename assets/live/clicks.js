// The first click of a double click can put another button under the pointer, such as "Next" in
// place of "Reveal". The second click was not meant for that one.

/** After one of these, even a button with the same label belongs to another step. */
const TO_ANOTHER_STEP = ":is(.st-key-next-step, .st-key-previous-step) button, #next, #back";
let [first, movedOn] = ["", false];

/** @param {MouseEvent} event */
function guard(event) {
  if (!(event.target instanceof Element)) return;
  const label = event.target.closest(":is(.stButton, .stPopover, #answers) button")?.textContent ?? "";
  if (event.detail < 2) [first, movedOn] = [label, Boolean(event.target.closest(TO_ANOTHER_STEP))];
  else if (movedOn || (label && label !== first)) {
    event.preventDefault();
    event.stopPropagation();
  }
}

export function guardDoubleClicks() {
  addEventListener("click", guard, true);
}
