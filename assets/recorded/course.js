// The course with no server: read, predict, see, and go on.
/** @import { Course, Step } from "./types" */

import { guardDoubleClicks } from "../live/clicks.js";
import { lightFamilies } from "../live/family.js";
import { explainWords } from "../live/meanings.js";
import { offerPlayer } from "../live/player.js";
import { content, make, part } from "./elements.js";
import { progress, save } from "./progress.js";
import { offerThemes } from "./theme.js";
import { unpack } from "./unpack.js";
import { Viewer } from "./viewer.js";

const { chapters, glossary } = /** @type {Course} */ (content());
const steps = chapters.flatMap((chapter) => chapter.steps);
const shortPath = steps.filter((step) => step.short);
const menu = /** @type {HTMLSelectElement} */ (part("chapters"));
/** @type {Viewer | null} */
let viewer = null;
let wanted = "";
let onShortPath = false;

/**
 * A page that is opened from disk may load scripts, but not data.
 * @param {string} src
 * @returns {Promise<string>}
 */
function load(src) {
  return new Promise((resolve, reject) => {
    const script = Object.assign(make("script", { src }), { recording: "", onerror: reject });
    script.onload = () => resolve(script.recording);
    document.head.append(script);
    script.remove();
  });
}

/** @param {string} file */
async function showFigure(file) {
  if (file === wanted) return;
  wanted = file;
  viewer?.close();
  part("figure").replaceChildren(make("p", { className: "caption" }, "Loading the figure…"));
  const recording = await load(file).then(unpack).catch(() => null);
  if (file !== wanted) return;
  viewer?.close();
  if (recording && "Plotly" in window) {
    viewer = new Viewer(part("figure"), recording, false);
    return;
  }
  wanted = "";
  const advice = "Check that the folder course-files is beside index.html, and reload the page.";
  part("figure").replaceChildren(make("p", { className: "warning" }, `The figure did not load. ${advice}`));
}

/** @param {Step} step */
function prediction(step) {
  const choice = progress().predictions[step.name];
  return Number.isInteger(choice) && choice in step.choices ? choice : null;
}

/**
 * @param {Step} step
 * @param {number} choice -1 takes the prediction back.
 */
function predict(step, choice) {
  const answeredElsewhere = choice >= 0 && prediction(step) !== null;
  if (!answeredElsewhere) save({ predictions: { ...progress().predictions, [step.name]: choice } });
  show(step);
  toTheTop();
}

/** @param {Step} step */
function showMenu(step) {
  menu.selectedIndex = onShortPath ? chapters.length : chapters.findIndex((each) => each.steps.includes(step));
  const buttons = (chapters[menu.selectedIndex]?.steps ?? shortPath).map((each, k) => {
    const mark = prediction(each) === null ? "" : prediction(each) === each.right ? " ✓" : " ✗";
    return make("button", { onclick: () => go(each), ariaCurrent: each === step ? "step" : null }, k + 1 + mark);
  });
  part("steps").replaceChildren(...buttons);
}

/**
 * @param {Step} step
 * @param {boolean} finished
 */
function showWayOn(step, finished) {
  const way = onShortPath ? shortPath : steps;
  const [before, after] = [-1, 1].map((move) => way[way.indexOf(step) + move]);
  Object.assign(part("back"), { hidden: !before, onclick: () => go(before) });
  Object.assign(part("next"), { hidden: !after, onclick: () => go(after) });
  part("next").textContent = finished ? "Next →" : "Skip →";
  part("next").className = finished ? "ready" : "";
  Object.assign(part("again"), { hidden: prediction(step) === null, onclick: () => predict(step, -1) });
  const made = steps.filter((each) => prediction(each) !== null);
  part("score").textContent = `${made.filter((each) => prediction(each) === each.right).length} of ${made.length}`;
  part("farewell").hidden = Boolean(after) || !finished;
}

/** @param {boolean} isOpen */
function turnToContents(isOpen) {
  part("contents").hidden = !isOpen;
  for (const id of ["step", "to-contents", "chapters", "steps"]) part(id).hidden = isOpen;
}

/** @param {string} unknown the name in a link that leads to no step. */
function showContents(unknown = "") {
  turnToContents(true);
  viewer?.close();
  [wanted, document.title] = ["", "The rhawkes course"];
  const textContent = `This course has no step called “${unknown.slice(0, 40)}”. Choose a chapter.`;
  Object.assign(part("unknown"), { hidden: !unknown, textContent });
  const last = steps.find((step) => step.name === progress().step);
  part("resume").hidden = !last;
  if (last) Object.assign(part("resume"), { innerHTML: `Go on with “${last.title}” →`, onclick: () => go(last, false) });
}

/** @param {Step} step */
function show(step) {
  turnToContents(false);
  const choice = prediction(step);
  const open = choice === null;
  part("unsaved").hidden = save({ step: step.name });
  part("title").innerHTML = step.title;
  document.title = `${part("title").textContent} · rhawkes`;
  part("asked").innerHTML = open ? "" : step.question;
  part("text").innerHTML = open ? step.text : step.judgements[choice];
  part("question").innerHTML = open ? step.question : "";
  const choices = step.choices.map((innerHTML, k) => make("button", { innerHTML, onclick: () => predict(step, k) }));
  part("choices").replaceChildren(...(open ? choices : []));
  showWayOn(step, !open || !choices.length);
  showMenu(step);
  showFigure(open ? step.figure : step.reveal);
}

function toTheTop() {
  scrollTo(0, 0);
  part("title").focus({ preventScroll: true });
}

/** @param {Step} [step] none for the contents. */
function noteInAddress(step) {
  const address = new URL(location.href);
  for (const [name, value] of Object.entries({ topic: step?.name, path: step && onShortPath && "short" })) {
    if (value) address.searchParams.set(name, value);
    else address.searchParams.delete(name);
  }
  try {
    history.pushState(null, "", address);
  } catch {
    // A sandboxed frame may not change its address.
  }
}

/** @param {Step} step */
function go(step, short = onShortPath) {
  onShortPath = short;
  noteInAddress(step);
  show(step);
  toTheTop();
}

function openLink() {
  const link = new URLSearchParams(location.search);
  const step = steps.find(({ name }) => name === link.get("topic"));
  onShortPath = link.get("path") === "short" && Boolean(step?.short);
  if (step) show(step);
  else showContents(link.get("topic") ?? "");
}

function layOutContents() {
  const cards = chapters.map(({ title, picture, summary, extent, steps: [first] }, k) =>
    make(
      "button",
      { onclick: () => go(first, false) },
      picture && make("img", { src: picture, alt: "" }),
      make("b", {}, `${k + 1}. ${title}`),
      make("span", { className: "caption", innerHTML: summary }),
      make("span", { className: "caption" }, extent),
    ),
  );
  part("cards").append(...cards);
  part("short").hidden = !shortPath.length;
  part("short").innerHTML = `★ <b>The short path:</b> ${shortPath.length} steps, for one lecture`;
  part("short").onclick = () => go(shortPath[0], true);
  const long = `<b>The long path:</b> all ${steps.length} steps, for a graduate course`;
  part("long").innerHTML = shortPath.length ? long : "Start →";
  part("long").onclick = () => go(steps[0], false);
}

menu.append(...chapters.map(({ title }, k) => make("option", {}, `${k + 1}. ${title}`)));
if (shortPath.length) menu.append(make("option", {}, "★ The short path"));
menu.onchange = () => {
  onShortPath = menu.selectedIndex === chapters.length;
  const [first] = onShortPath ? shortPath : chapters[menu.selectedIndex].steps;
  noteInAddress(first);
  show(first); // The focus stays, so that the arrow keys can go on to another chapter.
  scrollTo(0, 0);
};
part("to-contents").onclick = () => {
  noteInAddress();
  showContents();
  scrollTo(0, 0);
};
part("terms").append(...glossary.flatMap(([name, meaning]) => [make("dt", {}, name), make("dd", {}, meaning)]));
part("open-glossary").onclick = () => /** @type {HTMLDialogElement} */ (part("glossary")).showModal();
part("erase").onclick = () => {
  save({ predictions: {} });
  part("afresh").removeAttribute("open");
  go(steps[0], false);
};
addEventListener("popstate", openLink);
offerThemes(progress().theme, (theme) => save({ theme }));
lightFamilies();
offerPlayer();
explainWords();
guardDoubleClicks();
layOutContents();
openLink();
