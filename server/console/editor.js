/** @import {Problem, Validation} from './types.js' */
import {fill, h} from './dom.js';
import {button, notice} from './widgets.js';

const lineHeight = 20, visibleLines = 22;

/** A text with line numbers, which marks the lines that have problems. Only the visible numbers exist. */
export class Editor {
  #gutter = h('div', {class: 'gutter', 'aria-hidden': 'true'});
  #lines = 1;
  /** @type {Map<number | undefined, {tone: string, message: string}>} */
  #marks = new Map();

  /** @param {string} content @param {() => void} onchange */
  constructor(content, onchange) {
    this.text = h('textarea', {name: 'content', 'aria-label': 'The document', spellcheck: 'false', wrap: 'off',
      onscroll: () => this.#draw(), oninput: () => { this.#count(); onchange(); }});
    this.text.value = content;
    this.element = h('div', {class: 'editor'}, this.#gutter, this.text);
    this.#count();
  }

  #count() {
    this.#lines = this.text.value.split('\n').length;
    this.#draw();
  }

  #draw() {
    const first = Math.floor(this.text.scrollTop / lineHeight);
    this.#gutter.style.marginTop = `${-(this.text.scrollTop % lineHeight)}px`;
    fill(this.#gutter, Array.from({length: Math.min(visibleLines, this.#lines - first)}, (_, i) => {
      const mark = this.#marks.get(first + i + 1);
      return h('div', {class: mark?.tone, title: mark?.message}, first + i + 1);
    }));
  }

  /** @param {number} line @param {number} [column] */
  goTo(line, column = 1) {
    const lines = this.text.value.split('\n', line);
    const offset = lines.slice(0, -1).reduce((sum, text) => sum + text.length + 1, 0) + [...lines[lines.length - 1]].slice(0, column - 1).join('').length;
    this.text.focus();
    this.text.setSelectionRange(offset, offset);
    this.text.scrollTop = (line - 5) * lineHeight;
  }

  /** Marks the problems that are in a document, and lists all. @param {string} name @param {Validation} validation */
  report(name, {errors, warnings}) {
    /** @param {Problem[]} problems @param {'bad' | 'warn'} tone */
    const list = (problems, tone) => {
      for (const p of problems.filter(problem => problem.document === name)) this.#marks.set(p.line, {tone, message: p.message});
      return problems.length > 0 && notice(tone, h('ul', {class: 'plain'}, problems.map(p => h('li', {}, this.place(name, p), p.message))));
    };
    this.#marks.clear();
    const shown = [list(warnings, 'warn'), list(errors, 'bad')].reverse();
    this.#draw();
    return shown;
  }

  /** @param {string} name @param {Problem} problem */
  place(name, {document, line, column}) {
    if (!line) return '';
    return document === name ? [button(`Line ${line}`, () => this.goTo(line, column), 'link'), ': '] : `${document}:${line}: `;
  }
}
