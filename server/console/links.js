/** @import {Answer, Request, Rule} from './types.js' */
import {session, withQuery} from './api.js';
import {h} from './dom.js';

/** @param {string} name */
export function datasetAddress(name) {
  return withQuery('#/catalog', {dataset: name});
}

/** @param {Request} request @param {string} label */
export function requestLink({attributes, ...names}, label) {
  const query = new URLSearchParams(names);
  for (const attribute of attributes ?? []) query.append('attribute', attribute);
  return h('a', {href: `#/decide?${query}`}, label);
}

/** @param {Rule} rule */
export function ruleLink({name, source}) {
  const label = [name, `${source.document}:${source.line}`].filter(Boolean).join(', ');
  if (!session.is('owner')) return h('span', {}, label);
  return h('a', {href: withQuery('#/rules', {document: source.document ?? '', line: source.line ?? ''})}, label);
}

/** @type {Record<string, string>} */
const reasons = {
  prohibited: 'A prohibition applies, and prohibitions always win.',
  'no-permission': 'No one permission covers all of this request.',
};

/** @param {string} reason @param {string} [detail] */
export function denial(reason, detail) {
  return detail ? `${detail[0].toUpperCase()}${detail.slice(1)}${detail.endsWith('?') ? '' : '.'}` : reasons[reason];
}

/** @param {Answer} answer */
export function describeAnswer({decision, filter, steps, obligations}) {
  const notes = [steps, obligations && `must ${obligations.map(duty => duty.action).join(', ')}`];
  return h('span', {}, filter ? ['only where ', h('code', {}, filter)] : decision, notes.map(note => note && h('div', {class: 'soft wraps'}, note)));
}
