// Light or dark: as the reader's system has it, unless `?theme=` or the button says otherwise.

import { part } from "./elements.js";

const DARK = matchMedia("(prefers-color-scheme: dark)");

/**
 * @param {string | null} [remembered]
 * @param {(theme: string) => void} [remember]
 */
export function offerThemes(remembered, remember) {
  const asked = [new URLSearchParams(location.search).get("theme"), remembered];
  let chosen = asked.find((theme) => theme === "light" || theme === "dark");
  const isDark = () => (chosen ? chosen === "dark" : DARK.matches);
  const apply = () => {
    document.documentElement.style.colorScheme = isDark() ? "dark" : "light";
    part("theme").textContent = isDark() ? "Light" : "Dark";
    dispatchEvent(new Event("resize")); // Charts are then drawn anew.
  };
  part("theme").onclick = () => {
    chosen = isDark() ? "light" : "dark";
    remember?.(chosen);
    apply();
  };
  DARK.onchange = apply;
  apply();
}

/** The look that Streamlit gives the app's charts. */
export function plotlyTemplate() {
  const { color, backgroundColor, fontFamily } = getComputedStyle(document.body);
  const grid = "rgba(128, 132, 149, 0.22)";
  const axis = { gridcolor: grid, linecolor: grid, tickcolor: grid, zerolinecolor: grid };
  return {
    layout: {
      font: { color, family: fontFamily, size: 12 },
      paper_bgcolor: backgroundColor,
      plot_bgcolor: backgroundColor,
      legend: { bgcolor: "rgba(0, 0, 0, 0)" },
      hoverlabel: { bgcolor: backgroundColor, font: { color } },
      xaxis: { ...axis, showgrid: false, title: { font: { size: 13 } } },
      yaxis: { ...axis, title: { font: { size: 13 } } },
    },
  };
}
