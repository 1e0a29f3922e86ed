// The graph's fonts, and the width of text in them.

import { entry } from "../collections";

export interface Font {
  size: number;
  weight: number;
}

/** These three have the same widths, so a saved SVG fits its boxes on other machines too. */
export const FAMILY = "Helvetica, Arial, 'Liberation Sans', sans-serif";
export const TITLE: Font = { size: 14, weight: 700 };
export const BODY: Font = { size: 12, weight: 400 };
export const BADGE: Font = { size: 11, weight: 400 };
export const LABEL: Font = { size: 12, weight: 400 };
export const LINE_HEIGHT = 15;

const ruler = document.createElement("canvas").getContext("2d");
const widths = new Map<string, number>();

export function textWidth(text: string, font: Font): number {
  return entry(widths, `${font.weight} ${font.size} ${text}`, () => {
    if (!ruler) return text.length * font.size * 0.6;
    ruler.font = `${font.weight} ${font.size}px ${FAMILY}`;
    return Math.ceil(ruler.measureText(text).width);
  });
}

export function clipped(text: string, length: number): string {
  const characters = [...text];
  return characters.length > length ? `${characters.slice(0, length - 1).join("")}…` : text;
}

/** Breaks items into rows no wider than a limit, but for an item that is wider by itself. */
export function wrap<T>(items: T[], widthOf: (item: T) => number, limit: number): T[][] {
  const rows: T[][] = [];
  let used = Number.POSITIVE_INFINITY;
  for (const item of items) {
    if (used + widthOf(item) > limit) {
      rows.push([]);
      used = 0;
    }
    rows.at(-1)?.push(item);
    used += widthOf(item);
  }
  return rows;
}
