// The first click of a double click can put another button under the pointer, such as "Next" in
// place of "Reveal". The second click was not meant for that one.

let first = "";

/** @param {MouseEvent} event */
function guard(event) {
  const button = event.target instanceof Element && event.target.closest(":is(.stButton, .stPopover, #answers) button");
  const label = button ? (button.textContent ?? "") : "";
  if (event.detail < 2) first = label;
  else if (label && label !== first) event.stopPropagation();
}

export function guardDoubleClicks() {
  addEventListener("click", guard, true);
}
