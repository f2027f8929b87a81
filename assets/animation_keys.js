// Plotly's buttons and slider need a pointer. This lets the keyboard reach and drive them.
(() => {
  if (window.animationKeys) return;
  window.animationKeys = true;

  const HELP = "Space plays or pauses. The arrow keys, Home and End choose a step.";
  const MOVES = { ArrowLeft: -1, PageUp: -1, ArrowRight: 1, PageDown: 1, Home: -1e9, End: 1e9 };

  // Streamlit builds the chart anew whenever its inputs change.
  new MutationObserver(() => {
    for (const holder of document.querySelectorAll("[class*=st-key-chart-moving]:not([tabindex])")) {
      holder.tabIndex = 0;
      holder.role = "application";
      holder.ariaLabel = HELP;
    }
  }).observe(document.body, { childList: true, subtree: true });

  addEventListener("keydown", (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const chart =
      event.target.matches("[class*=st-key-chart-moving]") &&
      event.target.querySelector(".js-plotly-plot");
    if (!chart || !(event.key === " " || event.key in MOVES)) return;
    event.preventDefault();
    const [play, pause] = chart.layout.updatemenus[0].buttons;
    const { steps, active } = chart.layout.sliders[0];
    const place = Math.max(0, Math.min(active + MOVES[event.key], steps.length - 1));
    const playing = chart._transitionData._frameQueue?.length > 0;
    const action = event.key !== " " ? steps[place] : playing ? pause : play;
    // An interrupted animation rejects its promise.
    window.Plotly.animate(chart, ...action.args).catch(() => {});
  });
})();
