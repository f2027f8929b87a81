/** What rhawkes_ui/live sends, and the parts of a Plotly chart that the painter reads. */

export type Positions = Record<string, number>;

/** Each event's time, its parent's place or -1, and its uniform residual. */
export interface Family {
  times: number[];
  parents: number[];
  residuals: number[];
  maps: OnMaps | null;
}

/** Panels are named by the suffix of their axes. A map has each event's x, and each event's y. */
export interface OnMaps {
  places: Record<string, [number[], number[]]>;
  end: number;
  timelines: string[];
  glow: Glow | null;
}

/** An event's glow, at even distances up to `radius` and at even ages up to `life`. */
export interface Glow {
  radius: number;
  profile: number[];
  life: number;
  fade: number[];
}

/** What a chart at rest says of itself. With no token it does not follow the sliders. */
export interface Stamp {
  token: string;
  chart: string;
  sliders: Positions;
  gesture?: "span" | "point" | "events";
  /** The serial number of the last drawing that the page has taken. */
  heard?: number;
  events?: Family;
}

/** An array in a frame: its offset in bytes, its length, and a number to add to each entry. */
export type Place = [number, number, number];

export interface Series {
  values: ArrayLike<number>;
  origin: number;
}

export interface Trace<Numbers = Series> {
  x: Numbers;
  y: Numbers;
  xaxis: string;
  yaxis: string;
  type: string;
  mode?: string;
  line?: { color: string; width: number; dash?: string; shape?: string };
  marker?: { color: string; size?: number; symbol?: string };
  fill?: string;
  fillcolor?: string;
  width?: number;
  opacity?: number;
}

export interface Scale {
  range: (number | string)[];
  tickvals?: number[];
  ticktext?: string[];
  dtick?: number;
  nticks?: number;
}

export interface Chart<Numbers = Series> {
  traces: Trace<Numbers>[];
  axes: Record<string, Scale>;
  notes: string[];
}

export interface Frame<Numbers = Series> {
  charts: Record<string, Chart<Numbers>>;
  words: Record<string, string[]>;
}

export interface PlotlyAxis extends Scale {
  type: string;
  anchor: string;
  _id: string;
  _offset: number;
  _length: number;
  title: { text: string };
  r2l(end: number | string): number;
  l2p(value: number): number;
  p2l(pixel: number): number;
}

export interface Plot extends HTMLElement {
  layout?: { datarevision?: string; width?: number; annotations?: { text: string }[] };
  _fullLayout: Record<string, PlotlyAxis> & {
    width: number;
    height: number;
  };
}

declare global {
  interface Window {
    Plotly?: { react(plot: Plot, figure: Pick<Plot, "layout">): Promise<unknown> };
  }
}

/** What the page wants of the socket. The positions are JSON, or empty if it only connects. */
export interface Wish {
  token: string;
  drag: number;
  positions: string;
}

/** A frame for that drag, or null once the socket is gone. */
export interface Answer {
  drag: number;
  bytes: ArrayBuffer | null;
}
