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
const menu = /** @type {HTMLSelectElement} */ (part("chapters"));
/** @type {Viewer | null} */
let viewer = null;
let wanted = "";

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
function showContents(step) {
  menu.selectedIndex = chapters.findIndex((chapter) => chapter.steps.includes(step));
  const buttons = chapters[menu.selectedIndex].steps.map((each, k) => {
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
  const [before, after] = [-1, 1].map((move) => steps[steps.indexOf(step) + move]);
  Object.assign(part("back"), { hidden: !before, onclick: () => go(before) });
  Object.assign(part("next"), { hidden: !after, onclick: () => go(after) });
  part("next").textContent = finished ? "Next →" : "Skip →";
  part("next").className = finished ? "ready" : "";
  Object.assign(part("again"), { hidden: prediction(step) === null, onclick: () => predict(step, -1) });
  const made = steps.filter((each) => prediction(each) !== null);
  part("score").textContent = `${made.filter((each) => prediction(each) === each.right).length} of ${made.length}`;
  part("farewell").hidden = Boolean(after) || !finished;
}

/** @param {Step} step */
function show(step) {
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
  showContents(step);
  showFigure(open ? step.figure : step.reveal);
}

function toTheTop() {
  scrollTo(0, 0);
  part("title").focus({ preventScroll: true });
}

/**
 * @param {Step} step
 * @param {"pushState" | "replaceState"} how
 */
function noteInAddress(step, how) {
  const address = new URL(location.href);
  address.searchParams.set("topic", step.name);
  try {
    history[how](null, "", address);
  } catch {
    // A sandboxed frame may not change its address.
  }
}

/** @param {Step} step */
function go(step) {
  noteInAddress(step, "pushState");
  show(step);
  toTheTop();
}

/** That of the link, or else where the reader left off. */
function openLinkedStep() {
  const topic = new URLSearchParams(location.search).get("topic");
  const [linked, last] = [topic, progress().step].map((name) => steps.find((step) => step.name === name));
  const step = linked ?? last ?? steps[0];
  noteInAddress(step, "replaceState");
  show(step);
  if (!topic || linked) return;
  const notice = `This course has no step called “${topic.slice(0, 40)}”. Choose one from the menu.`;
  part("asked").prepend(make("p", { className: "warning" }, notice));
}

menu.append(...chapters.map(({ title }, k) => make("option", {}, `${k + 1}. ${title}`)));
menu.onchange = () => {
  const [first] = chapters[menu.selectedIndex].steps;
  noteInAddress(first, "pushState");
  show(first); // The focus stays, so that the arrow keys can go on to another chapter.
  scrollTo(0, 0);
};
part("terms").append(...glossary.flatMap(([name, meaning]) => [make("dt", {}, name), make("dd", {}, meaning)]));
part("open-glossary").onclick = () => /** @type {HTMLDialogElement} */ (part("glossary")).showModal();
part("erase").onclick = () => {
  save({ predictions: {} });
  part("afresh").removeAttribute("open");
  go(steps[0]);
};
addEventListener("popstate", openLinkedStep);
offerThemes(progress().theme, (theme) => save({ theme }));
lightFamilies();
offerPlayer();
explainWords();
guardDoubleClicks();
openLinkedStep();
