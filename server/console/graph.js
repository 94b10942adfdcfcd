/** @import {Edge} from './types.js' */
import {svg} from './dom.js';

/** @typedef {{tone?: string, note?: string, href?: string}} Mark */

const rowHeight = 54, gap = 12, margin = 6, letterWidth = 7.6, maxLetters = 24;

/** @param {string} text */
function shortened(text) {
  const letters = [...text];
  return letters.length > maxLetters ? `${letters.slice(0, maxLetters - 1).join('')}…` : text;
}

/**
 * Puts each name one row below the lowest of its parents. Equivalent terms, which are under each other, end the descent.
 * @param {string[]} names @param {Edge[]} edges
 */
function rowsOf(names, edges) {
  /** @type {Map<string, number>} */
  const depths = new Map();
  /** @param {string} name @returns {number} */
  const depthOf = name => {
    if (!depths.has(name)) {
      depths.set(name, -1);
      depths.set(name, Math.max(-1, ...edges.filter(edge => edge.child === name).map(edge => depthOf(edge.parent))) + 1);
    }
    return depths.get(name) ?? 0;
  };
  /** @type {string[][]} */
  const rows = [];
  for (const name of names) (rows[depthOf(name)] ??= []).push(name);
  return rows.filter(Boolean);
}

/**
 * Draws things with their parents above them.
 * @param {string} description what the picture says, for those who cannot see it
 * @param {(Edge & {tone?: string})[]} edges @param {Map<string, Mark>} marks
 */
export function graph(description, edges, marks) {
  const names = [...new Set([...edges.flatMap(edge => [edge.parent, edge.child]), ...marks.keys()])];
  /** @param {string} name */
  const widthOf = name => 20 + Math.max(letterWidth * shortened(name).length, 0.82 * letterWidth * shortened(marks.get(name)?.note ?? '').length);
  const rows = rowsOf(names, edges);
  const widths = rows.map(row => row.reduce((sum, name) => sum + widthOf(name) + gap, -gap));
  const width = Math.max(...widths) + 2 * margin, height = rows.length * rowHeight;
  /** @type {Map<string, {x: number, y: number, half: number}>} */
  const places = new Map();
  rows.forEach((row, i) => {
    let left = (width - widths[i]) / 2;
    for (const name of row) {
      places.set(name, {x: left + widthOf(name) / 2, y: (i + 0.5) * rowHeight, half: marks.get(name)?.note ? 19 : 12});
      left += widthOf(name) + gap;
    }
  });
  const lines = edges.map(({child, parent, tone}) => {
    const from = places.get(child), to = places.get(parent);
    if (!from || !to) return undefined;
    const top = to.y + to.half, bottom = from.y - from.half, middle = (top + bottom) / 2;
    // An edge that skips a row swings out, so that it does not pass for two.
    const swing = from.y - to.y > rowHeight && Math.abs(from.x - to.x) < 40 ? 90 : 0;
    return svg('path', {class: tone, d: `M${from.x} ${bottom}C${from.x + swing} ${middle} ${to.x + swing} ${middle} ${to.x} ${top}`});
  });
  const boxes = [...places].map(([name, {x, y, half}]) => {
    const {tone, note, href} = marks.get(name) ?? {};
    return svg(href ? 'a' : 'g', {class: tone, href}, svg('title', {}, name, note && `: ${note}`),
      svg('rect', {x: x - widthOf(name) / 2, y: y - half, width: widthOf(name), height: 2 * half, rx: 6}),
      svg('text', {x, y: y + (note ? -2 : 4.5)}, shortened(name)), note && svg('text', {x, y: y + 13, class: 'note'}, shortened(note)));
  });
  return svg('svg', {class: 'graph', width, height, viewBox: `0 0 ${width} ${height}`, role: 'group', 'aria-label': description}, lines, boxes);
}
