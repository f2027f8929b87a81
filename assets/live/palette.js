// The colours of rhawkes_ui/figures/canvas.py, for marks that only the browser draws.

export const IMMIGRANT = "#2b8cd6";
export const OFFSPRING = "#e38a00";
export const DATA = "#747f8f";
