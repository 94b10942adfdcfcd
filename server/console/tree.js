/** @import {Child} from './dom.js' */
/** @import {List, Term} from './types.js' */
import {get} from './api.js';
import {h} from './dom.js';
import {byName} from './names.js';
import {button} from './widgets.js';

const step = 40;

/** @param {string} kind */
export async function allTerms(kind) {
  /** @type {Term[]} */
  const terms = [];
  for (let offset = 0; ;) {
    /** @type {List<Term>} */
    const page = await get('v1/terms', {kind, offset, limit: 1000});
    terms.push(...page.items);
    if (!page.next) return terms;
    offset = page.next;
  }
}

/**
 * Shows terms as a tree whose branches are made when they are opened.
 * @param {Term[]} terms @param {(term: Term) => Child} [label]
 */
export function tree(terms, label = term => h('span', {title: term.iri}, term.name)) {
  const byIRI = new Map(terms.map(term => [term.iri, term]));
  /** @type {Map<string, Term[]>} */
  const children = new Map();
  for (const term of terms.toSorted((a, b) => byName(a.name, b.name))) {
    // Equivalent terms are under each other, and stand side by side.
    const parents = term.parents.filter(parent => byIRI.get(parent)?.parents.includes(term.iri) === false);
    for (const parent of parents.length ? parents : ['']) {
      if (!children.has(parent)) children.set(parent, []);
      children.get(parent)?.push(term);
    }
  }
  /** @param {Term} term @param {number} depth @returns {HTMLElement} */
  const item = (term, depth) => {
    const below = children.get(term.iri);
    if (!below) return h('li', {class: 'leaf'}, label(term));
    const details = h('details', {}, h('summary', {}, label(term), h('span', {class: 'soft'}, ` (${below.length})`)));
    const grow = () => details.childElementCount === 1 && details.append(branch(below, depth + 1));
    details.addEventListener('toggle', grow);
    details.open = depth < 3 && terms.length <= step;
    if (details.open) grow();
    return h('li', {}, details);
  };
  /** @param {Term[]} siblings @param {number} depth */
  const branch = (siblings, depth) => {
    const list = h('ul', {class: 'tree'});
    /** @param {number} from */
    const extend = from => {
      list.append(...siblings.slice(from, from + step).map(term => item(term, depth)));
      if (from + step >= siblings.length) return;
      const more = h('li', {class: 'leaf'}, button(`${siblings.length - from - step} more`, () => {
        extend(from + step);
        /** @type {HTMLElement | null | undefined} */ (more.nextElementSibling)?.setAttribute('tabindex', '-1');
        /** @type {HTMLElement | null} */ (more.nextElementSibling)?.focus();
        more.remove();
      }, 'link'));
      list.append(more);
    };
    extend(0);
    return list;
  };
  return branch(children.get('') ?? terms, 0);
}
