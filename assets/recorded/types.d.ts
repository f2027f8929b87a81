/** What rhawkes_ui/recording writes. */
import type { Family } from "../live/types";

export interface Control {
  name: string;
  kind: "slider" | "time" | "choice" | "sample" | "pick";
  label: string;
  texts: string[];
  start: number;
}

export interface Words {
  kind: "words" | "caption" | "warning" | "refusal" | "table";
  html: string;
}

/** A figure as Plotly takes it. The painter can draw one that is `paintable`. */
export interface Figure {
  kind: "chart";
  key: string;
  data: any[];
  layout: Record<string, any>;
  frames: any[];
  paintable?: boolean;
  events?: Family | null;
}

export type Block = Words | Figure;

export interface Recording {
  controls: Control[];
  playable: boolean;
  /** With each control at this place of its texts. */
  frame(places: number[], narrow: boolean): Block[];
}

/** Every text but `name` is HTML. The figures are the names of scripts. */
export interface Step {
  name: string;
  short: boolean;
  title: string;
  text: string;
  question: string;
  choices: string[];
  right: number;
  judgements: string[];
  figure: string;
  reveal: string;
}

export interface Course {
  chapters: { title: string; picture: string; summary: string; extent: string; steps: Step[] }[];
  glossary: [string, string][];
}

declare global {
  const Plotly: {
    newPlot(plot: HTMLElement, figure: object): Promise<unknown>;
    react(plot: HTMLElement, figure: object): Promise<unknown>;
    purge(plot: HTMLElement): void;
  };
}
