// The reader's place, predictions and theme. Where storage is refused, they last until a reload.
/** @typedef {{ step?: string, theme?: string, predictions: Record<string, number> }} Progress */

/** Courses on one host, or on one disk, share their storage. */
const KEY = `rhawkes course ${location.pathname.replace(/index\.html$/, "")}`;
/** @type {Progress} */
let kept = { predictions: {} };
let refused = false;

/** Read afresh each time, as another tab may have changed it. */
export function progress() {
  try {
    const found = refused ? null : JSON.parse(localStorage.getItem(KEY) ?? "null");
    if (found) kept = { ...found, predictions: { ...found.predictions } };
  } catch {
    // What is kept in memory stands in.
  }
  return kept;
}

/**
 * Returns whether the browser has stored it.
 * @param {Partial<Progress>} changes
 */
export function save(changes) {
  kept = { ...progress(), ...changes };
  try {
    localStorage.setItem(KEY, JSON.stringify(kept));
  } catch {
    refused = true;
  }
  return !refused;
}
