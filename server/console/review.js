/** @import {Editor} from './editor.js' */
/** @import {Difference, Finding, List, Write} from './types.js' */
import {post, session} from './api.js';
import {h} from './dom.js';
import {describeAnswer, requestLink} from './links.js';
import {notice, paged, soft, table} from './widgets.js';

/** @type {Record<string, string>} */
const tones = {opens: 'warn', closes: 'bad', changes: 'warn'};

/**
 * Shows what check finds in a document, and what access a write of it would open or close.
 * @param {string} name @param {Write} write @param {Editor} editor
 */
export async function review(name, write, editor) {
  if (!session.is('owner')) return soft('An editor sees no findings. A change that would alter what a rule reaches is refused.');
  /** @param {List<Finding>} list */
  const findings = ({items}) => (items.length === 0 ? soft('Nothing: no rule here is overridden, redundant or impossible.') : h('ul', {class: 'plain'},
    items.map(finding => h('li', {}, editor.place(name, finding), finding.message, ' ', finding.example && requestLink(finding.example, 'Example')))));
  /** @param {List<Difference> & {effects: Record<string, number>, complete: boolean}} list */
  const differences = ({items, effects, complete}) => h('div', {},
    !complete && notice('warn', 'This is a sample: the change bears on more subjects and datasets than are compared.'),
    items.length === 0 ? soft('No access opens or closes.') : [soft(`It opens ${effects.opens}, closes ${effects.closes} and changes ${effects.changes}.`),
      table(['Effect', 'Who', 'Dataset', 'Use', 'Now', 'Then'], items.map(({effect, request, before, after}) => [
        h('strong', {class: tones[effect]}, effect), request.subject, [request.object, h('div', {class: 'soft'}, request.attributes?.join(', '))],
        `${request.operation}, for ${request.purpose}`, describeAnswer(before), describeAnswer(after)]))]);
  /** The first pages come before the review is shown, so that no one saves ahead of them. @param {string} path @param {object} body @param {(list: any) => any} render */
  const part = async (path, body, render) => {
    const first = await post(path, {...body, limit: 10});
    return paged(10, page => (page.offset ? post(path, {...body, ...page}) : first), render);
  };
  return [h('h3', {}, 'What check finds'), await part('v1/check', {...write, document: name}, findings),
    h('h3', {}, 'What access changes'), await part('v1/diff', write, differences)];
}
