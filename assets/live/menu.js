// In a narrow window the menu lies over the page. Streamlit closes it after a choice only if the
// browser calls itself a phone.

const NARROW = matchMedia("(max-width: 768px)");
const CLOSE = ".stSidebar[data-collapsed=false] [data-testid=stSidebarCollapseButton] button";

function close() {
  /** @type {HTMLElement | null} */ (document.querySelector(CLOSE))?.click();
}

export function closeMenuAfterChoice() {
  addEventListener("click", ({ target }) => {
    const chosen = target instanceof Element && target.closest("[data-testid=stSidebarNavLink]");
    if (chosen && NARROW.matches) setTimeout(close);
  });
}
