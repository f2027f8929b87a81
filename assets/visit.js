// Tells the page what only the browser knows, and loads the painter. See rhawkes_ui/page/visit.py.
// Streamlit sends this file over its own socket, so it runs even where no other file can be had.

/** @typedef {{ narrow: boolean, painter: boolean }} Facts */

const NARROW = matchMedia("(max-width: 768px)");
/** Streamlit rewrites the address as it goes. Its own files are found from the first one. */
const FIRST = new URL(performance.getEntriesByType("navigation")[0]?.name ?? location.href);

/**
 * Streamlit keeps the chosen theme for the first address alone, so it is copied to the others.
 * @param {string[]} pages
 */
function shareTheme(pages) {
  const [folder, own] = [new URL(".", FIRST).pathname, `stActiveTheme-${FIRST.pathname}-v`];
  try {
    for (const key of Object.keys(localStorage).filter((each) => each.startsWith(own))) {
      for (const page of ["", ...pages]) {
        const theirs = `stActiveTheme-${folder}${page}-v${key.slice(own.length)}`;
        localStorage.setItem(theirs, localStorage.getItem(key) ?? "");
      }
    }
  } catch {
    // The browser keeps nothing for this site, so there is no theme to share.
  }
}

/** @param {string} path */
function loadPainter(path) {
  const { dataset } = document.body;
  // The server was upgraded under an open page, and two painters would both answer the hand.
  if (dataset.painter && dataset.painter !== path) location.reload();
  dataset.painter = path;
  return import(new URL(path, FIRST).href).then(
    () => true,
    () => false,
  );
}

/**
 * @param {{
 *   data: { assumed: Facts, painter: string, pages: string[] },
 *   setStateValue(name: string, value: Facts): void,
 * }} component
 */
export default function ({ data: { assumed, painter, pages }, setStateValue }) {
  const facts = { ...assumed };
  let [sent, active] = [JSON.stringify(assumed), true];
  const tell = () => {
    facts.narrow = NARROW.matches;
    if (active && JSON.stringify(facts) !== sent) setStateValue("facts", { ...facts });
    sent = JSON.stringify(facts);
  };
  const afterClick = () => setTimeout(shareTheme, 100, pages);
  tell();
  loadPainter(painter).then((loaded) => {
    facts.painter = loaded;
    tell();
  });
  NARROW.addEventListener("change", tell);
  for (const type of ["click", "keyup"]) addEventListener(type, afterClick, true);
  return () => {
    active = false;
    NARROW.removeEventListener("change", tell);
    for (const type of ["click", "keyup"]) removeEventListener(type, afterClick, true);
  };
}
