// Sentences that change with the sliders. Each stands in for one of Streamlit's, which is hidden.

/** The Markdown that live sentences use: a colour around bold or plain text, or bold alone. */
const MARKED = /:(\w+)\[(.*?)\](?:\{foreground="(#\w+)"\})?|\*\*(.*?)\*\*/g;

/** @param {Record<string, string[]>} words */
export function showWords(words) {
  for (const [key, paragraphs] of Object.entries(words)) {
    const holder = document.querySelector(`.st-key-words-${key}`);
    const within = holder?.querySelector("table") ? "tbody tr > :first-child" : "";
    holder?.querySelectorAll(`${within} p:not(.live-words)`).forEach((original, place) => {
      if (place < paragraphs.length) replace(original, paragraphs[place]);
    });
  }
}

export function restoreWords() {
  for (const standIn of document.querySelectorAll(".live-words")) standIn.remove();
}

/**
 * @param {Element} original
 * @param {string} text
 */
function replace(original, text) {
  let standIn = /** @type {HTMLElement | null} */ (original.previousElementSibling);
  if (!standIn?.matches(".live-words")) {
    standIn = Object.assign(document.createElement("p"), { className: "live-words" });
    standIn.style.margin = getComputedStyle(original).margin;
    original.before(standIn);
  }
  if (standIn.dataset.text !== text) standIn.replaceChildren(...nodes(text));
  standIn.dataset.text = text;
}

/**
 * Text only ever becomes text nodes.
 * @param {string} text
 * @returns {(Node | string)[]}
 */
function nodes(text) {
  const found = [];
  let done = 0;
  for (const match of text.matchAll(MARKED)) {
    const [whole, colour, inside, custom, bold] = match;
    const element = document.createElement(bold ? "strong" : "span");
    if (colour) element.style.color = custom ?? `var(--live-${colour})`;
    element.append(...nodes(bold ?? inside));
    found.push(unescaped(text.slice(done, match.index)), element);
    done = match.index + whole.length;
  }
  return [...found, unescaped(text.slice(done))];
}

/** @param {string} markdown */
function unescaped(markdown) {
  return markdown.replace(/\\([!-/:-@[-`{-~])/g, "$1");
}
