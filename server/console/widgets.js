/** @import {Child} from './dom.js' */
/** @import {List, Term} from './types.js' */
import {ApiError, get, session} from './api.js';
import {fill, h} from './dom.js';

/** @param {string} title @param {...Child} children */
export function card(title, ...children) {
  return h('section', {class: 'card'}, title && h('h2', {}, title), ...children);
}

/** @param {'' | 'good' | 'warn' | 'bad'} tone @param {...Child} children */
export function notice(tone, ...children) {
  return h('div', {class: `notice ${tone}`, role: tone === 'bad' ? 'alert' : 'status'}, ...children);
}

/** @param {...Child} children */
export function soft(...children) {
  return h('p', {class: 'soft'}, ...children);
}

/** @param {string[]} names @param {string} [tone] */
export function chips(names, tone = '') {
  return names.map(name => h('span', {class: `chip ${tone}`}, name));
}

/** @param {string} label @param {...Node} controls */
export function field(label, ...controls) {
  return h('label', {class: 'field'}, label, controls);
}

/** @param {string} label @param {() => unknown} onclick @param {string} [style] */
export function button(label, onclick, style) {
  return h('button', {type: 'button', class: style, onclick}, label);
}

/** Forgets a file once it has been used, so that it can be picked again. @param {string} name @param {string} accept @param {(file: File) => Promise<void>} use */
export function filePicker(name, accept, use) {
  const input = h('input', {type: 'file', name, accept, onchange: () => {
    const chosen = input.files?.[0];
    if (chosen) use(chosen).then(() => { input.value = ''; });
  }});
  return input;
}

/** @param {() => unknown} submit @param {...Child} children */
export function form(submit, ...children) {
  return h('form', {onsubmit: event => { event.preventDefault(); submit(); }}, ...children);
}

/** @param {string[]} header @param {Child[][]} rows */
export function table(header, rows) {
  return h('div', {class: 'scroll', tabindex: 0}, h('table', {},
    h('thead', {}, h('tr', {}, header.map(title => h('th', {scope: 'col'}, title)))),
    h('tbody', {}, rows.map(cells => h('tr', {}, cells.map(cell => h('td', {}, cell)))))));
}

/** @param {number} n @param {string} noun */
export function count(n, noun) {
  return `${n.toLocaleString('en')} ${noun}${n === 1 ? '' : 's'}`;
}

/** @param {unknown} error */
export function failure(error) {
  if (!(error instanceof ApiError)) return notice('bad', error instanceof Error ? error.message : String(error));
  const lines = error.problems.map(p => h('li', {}, p.line ? `Line ${p.line}: ` : p.path && `${p.path.replace('$.', '')}: `, p.message));
  return notice('bad', lines.length ? h('ul', {class: 'plain'}, lines) : error.message, error.status === 401 && ' Sign out, and in again with a valid token.');
}

/** A place on the page that shows what the latest of its jobs gives, or what went wrong with it. */
export class Slot {
  element = h('div');
  #turn = 0;

  /** @param {() => Child | Promise<Child>} job */
  async show(job) {
    const turn = ++this.#turn;
    this.element.setAttribute('aria-busy', 'true');
    if (!this.element.hasChildNodes()) fill(this.element, soft('Loading…'));
    const content = await Promise.resolve().then(job).catch(failure);
    if (turn !== this.#turn) return;
    const hadFocus = this.element.contains(document.activeElement);
    this.element.removeAttribute('aria-busy');
    fill(this.element, content);
    if (hadFocus) /** @type {HTMLElement | null} */ (this.element.querySelector('[data-keeps-focus]') ?? this.element.closest('main'))?.focus({preventScroll: true});
  }

  clear() {
    this.#turn++;
    this.element.removeAttribute('aria-busy');
    fill(this.element);
  }

  /** @param {() => Child | Promise<Child>} job */
  static of(job) {
    const slot = new Slot();
    slot.show(job);
    return slot.element;
  }
}

/**
 * Shows a list one page at a time.
 * @template {List<any>} L
 * @param {number} limit @param {(page: {offset: number, limit: number}) => L | Promise<L>} load @param {(list: L) => Child} render
 */
export function paged(limit, load, render) {
  const slot = new Slot();
  /** @param {number} offset @param {string} [pressed] @returns {Promise<void>} */
  const turnTo = (offset, pressed) => slot.show(async () => {
    const list = await load({offset, limit});
    /** @param {string} label @param {number} to */
    const turn = (label, to) => h('button', {type: 'button', disabled: to < 0 || to >= list.total, 'data-keeps-focus': label === pressed, onclick: () => turnTo(to, label)}, label);
    return h('div', {}, render(list), list.total > limit && h('div', {class: 'row'}, turn('Previous', offset - limit), turn('Next', offset + limit),
      soft(`${offset + 1}–${offset + list.items.length} of ${list.total.toLocaleString('en')}`)));
  });
  turnTo(0);
  return slot.element;
}

/** @template T @param {T[]} all @returns {(page: {offset: number, limit: number}) => List<T>} */
export function pagesOf(all) {
  return ({offset, limit}) => ({items: all.slice(offset, offset + limit), total: all.length});
}

/** @param {number} milliseconds @param {() => unknown} job */
export function debounced(milliseconds, job) {
  let timer = 0;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(job, milliseconds);
  };
}

/**
 * Makes a field that completes the names of a kind. A consumer's subject is itself.
 * @param {string} label @param {string} kind @param {string | null} value
 * @param {{optional?: boolean, onknown?: (isKnown: boolean) => unknown}} [options]
 */
export function nameField(label, kind, value, {optional, onknown} = {}) {
  const isFixed = kind === 'subject' && session.caller.role === 'consumer';
  const options = h('datalist', {id: `${kind}-names`});
  const input = h('input', {name: kind, list: options.id, autocomplete: 'off', spellcheck: 'false', required: !optional, readonly: isFixed,
    value: isFixed ? session.caller.subject : value ?? ''});
  const complete = async () => {
    const typed = input.value.trim();
    /** @type {List<Term> | undefined} */
    const found = await get('v1/terms', {kind, q: typed, limit: 30}).catch(() => undefined); // the form itself reports a failure
    if (!found || typed !== input.value.trim()) return;
    fill(options, found.items.map(term => h('option', {value: term.name})));
    onknown?.(found.items.some(term => term.name === typed));
  };
  if (!isFixed) {
    input.addEventListener('input', debounced(120, complete));
    complete();
  }
  return {element: field(label, input, options), get value() { return input.value.trim(); }};
}
