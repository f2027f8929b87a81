// Buttons that save a chart of the page as SVG or PNG, in a style for print.
// See rhawkes_ui/sharing/menu.py. Streamlit's own Plotly draws the picture, so nothing is fetched.

/** A font that every computer has, so that text takes the room that was measured for it. */
const FONT = { family: "Arial, Helvetica, sans-serif", color: "#222", size: 13 };
const AXIS = { gridcolor: "#e4e6ea", linecolor: "#888", zerolinecolor: "#888" };
const PNG_SCALE = 3;

/**
 * The chart as it is on screen, without the theme, the buttons and the fixed margins.
 * @param {any} plot
 */
function forPrint(plot) {
  const layout = JSON.parse(JSON.stringify(plot.layout));
  const font = { ...FONT, size: Math.max(FONT.size, layout.legend?.font?.size ?? 0) };
  const played = layout.sliders?.length;
  Object.assign(layout, {
    template: { layout: { xaxis: AXIS, yaxis: AXIS } },
    font,
    paper_bgcolor: "#fff",
    plot_bgcolor: "#fff",
    sliders: [],
    updatemenus: [],
    margin: { ...layout.margin, autoexpand: true },
    width: Math.round(plot._fullLayout.width),
    height: Math.round(plot._fullLayout.height),
  });
  // On a phone an animation's caption lies below its slider, and needs that room.
  if (played && !layout.annotations?.some((/** @type {any} */ note) => note.yshift < -60)) {
    layout.height -= layout.margin.b - 60;
    layout.margin.b = 60;
  }
  return { data: plot.data, layout };
}

/**
 * Widens the sheet until every word is on it, since a caption may run past its chart.
 * @param {string} text
 * @param {string} description
 */
function unclipped(text, description) {
  const svg = /** @type {SVGSVGElement} */ (
    new DOMParser().parseFromString(text, "image/svg+xml").querySelector("svg")
  );
  const stand = document.createElement("div");
  stand.style.cssText = "position: fixed; left: 0; top: 0; opacity: 0; pointer-events: none";
  document.body.append(stand);
  stand.append(svg);
  const sheet = svg.getBoundingClientRect();
  const words = [...svg.querySelectorAll("text")].map((each) => each.getBoundingClientRect());
  const boxes = [sheet, ...words.filter((box) => box.width)];
  stand.remove();
  const left = Math.floor(Math.min(...boxes.map((box) => box.left)) - sheet.left) - 6;
  const top = Math.floor(Math.min(...boxes.map((box) => box.top)) - sheet.top) - 6;
  const width = Math.ceil(Math.max(...boxes.map((box) => box.right)) - sheet.left) + 6 - left;
  const height = Math.ceil(Math.max(...boxes.map((box) => box.bottom)) - sheet.top) + 6 - top;
  const [title, ground] = ["title", "rect"].map((x) => document.createElementNS(svg.namespaceURI, x));
  title.textContent = description;
  set(ground, { x: left, y: top, width, height, fill: "#fff" });
  set(svg, { width, height, viewBox: `${left} ${top} ${width} ${height}` });
  svg.prepend(title, ground);
  return new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
}

/**
 * @param {Element} element
 * @param {Record<string, string | number>} attributes
 */
function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
}

/**
 * @param {Blob} svg
 * @returns {Promise<Blob>}
 */
async function asPng(svg) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(svg) });
  await image.decode();
  const [width, height] = [PNG_SCALE * image.width, PNG_SCALE * image.height];
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext("2d")?.drawImage(image, 0, 0, width, height);
  URL.revokeObjectURL(image.src);
  return canvas.convertToBlob();
}

/**
 * @param {{ chart: string, name: string }} wanted
 * @param {string} format
 */
async function save({ chart, name }, format) {
  const key = `st-key-${chart.trim().replace(/[^\w-]/g, "-")}`;
  const plot = /** @type {any} */ (document.querySelector(`.${key} .js-plotly-plot`));
  const figure = forPrint(plot);
  const { width, height, meta } = figure.layout;
  const options = { format: "svg", imageDataOnly: true, width, height };
  const svg = unclipped(await /** @type {any} */ (window).Plotly.toImage(figure, options), meta);
  const href = URL.createObjectURL(format === "png" ? await asPng(svg) : svg);
  Object.assign(document.createElement("a"), { href, download: `${name}.${format}` }).click();
  setTimeout(URL.revokeObjectURL, 60_000, href);
}

/** @param {{ data: { chart: string, name: string }, parentElement: HTMLElement }} component */
export default function ({ data, parentElement }) {
  const row = Object.assign(document.createElement("div"), { className: "share-picture" });
  const fault = Object.assign(document.createElement("span"), { role: "alert" });
  for (const format of ["svg", "png"]) {
    const button = row.appendChild(document.createElement("button"));
    button.textContent = `Download ${format.toUpperCase()}`;
    button.onclick = () => {
      fault.textContent = "";
      save(data, format).catch(() => {
        fault.textContent = "The figure is not on the page yet. Wait for it, and try again.";
      });
    };
  }
  row.append(fault);
  parentElement.querySelector(".share-picture")?.remove();
  parentElement.append(row);
  return () => row.remove();
}
