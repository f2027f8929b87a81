// The meaning of a word that rhawkes_ui/page/glossary.py has marked, on a hover, a tap or the focus.

const note = Object.assign(document.createElement("div"), { className: "live-meaning" });
/** @type {Element | undefined} */
let shown;

/** @param {Event} event */
function show(event) {
  if (event.target === note) return;
  const word = event.target instanceof Element && event.target.closest('a[href="#meaning"]');
  if (!(word instanceof HTMLElement)) return note.remove();
  if (event.type === "click") event.preventDefault();
  // As a title, the browser would show it a second time.
  if (word.title) word.setAttribute("aria-description", word.title);
  word.removeAttribute("title");
  note.textContent = word.getAttribute("aria-description");
  (word.closest("[data-testid=stApp]") ?? document.body).append(note);
  shown = word;
  place();
}

function place() {
  if (!shown || !note.isConnected) return;
  const box = shown.getBoundingClientRect();
  const below = box.bottom + note.offsetHeight < innerHeight;
  note.style.top = `${below ? box.bottom : box.top - note.offsetHeight}px`;
  note.style.left = `${Math.max(Math.min(box.left, innerWidth - note.offsetWidth - 8), 8)}px`;
}

export function explainWords() {
  note.role = "tooltip";
  for (const type of ["pointerover", "focusin", "click"]) addEventListener(type, show, true);
  addEventListener("keydown", ({ key }) => key === "Escape" && note.remove());
  addEventListener("scroll", place, true);
}
