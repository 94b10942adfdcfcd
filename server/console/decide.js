/** @import {Decision} from './types.js' */
import {metadataOf, post, session} from './api.js';
import {h} from './dom.js';
import {explanation} from './explanation.js';
import {denial, requestLink} from './links.js';
import {byName} from './names.js';
import {releasedRows} from './released.js';
import {Slot, card, chips, field, form, nameField, notice, soft} from './widgets.js';

/** Reads "key=value" pairs that are parted by commas. @param {string} text */
function contextOf(text) {
  /** @type {Record<string, string[]>} */
  const context = Object.create(null);
  for (const pair of text.split(',').filter(item => item.trim())) {
    const [, key, value] = /^\s*([^=\s]+)\s*=(.*)$/.exec(pair) ?? [];
    if (!key) throw new Error(`Write the context as key=value, as in origin=pc7.mycompany.com. "${pair.trim()}" is not that.`);
    (context[key] ??= []).push(value.trim());
  }
  return context;
}

/** @param {Decision} decision */
function verdict({decision, reason, detail, filter, attributes, obligations}) {
  if (decision === 'denied') return notice('bad', h('h2', {}, 'Denied'), h('p', {}, denial(reason, detail)));
  return notice(filter ? 'warn' : 'good', h('h2', {}, filter ? 'Granted, for some rows' : 'Granted'),
    filter && h('p', {}, 'Only the rows where ', h('code', {id: 'filter'}, filter.text)),
    attributes.length > 0 && h('p', {}, 'Columns: ', chips(attributes)),
    obligations?.map(duty => h('p', {}, `Obligation: ${duty.action} `, h('code', {}, duty.constraints?.map(c => c.text).join('; ')))),
    filter && h('details', {}, h('summary', {}, 'The filter as SQL'), h('pre', {tabindex: 0}, `${filter.sql.where}\n-- with ${JSON.stringify(filter.sql.args)}`)));
}

/** @param {URLSearchParams} parameters */
export function decidePage(parameters) {
  const heading = [h('h1', {}, 'Decide'), soft('Ask whether someone may use a dataset, and see why.')];
  if (!session.is('owner', 'enforcer', 'consumer')) return [...heading, notice('', 'An editor cannot ask for decisions. The Vocabulary page is yours.')];
  const answer = new Slot(), columns = new Slot();
  let chosen = new Set(parameters.getAll('attribute')), chosenFor = parameters.get('object');
  const offerColumns = async () => {
    const names = Object.keys((await metadataOf(object.value)).attributes).sort(byName);
    return names.length > 0 && h('fieldset', {}, h('legend', {}, 'Columns (none means all)'), names.map(name => h('label', {},
      h('input', {type: 'checkbox', value: name, checked: chosen.has(name), onchange: event => (event.target.checked ? chosen.add(name) : chosen.delete(name))}), ` ${name}`)));
  };
  const forgetColumns = () => {
    if (chosenFor !== object.value) [chosen, chosenFor] = [new Set(), object.value];
  };
  const subject = nameField('Who', 'subject', parameters.get('subject'));
  const object = nameField('Dataset', 'dataset', parameters.get('object'), {onknown: isKnown => {
    forgetColumns();
    if (isKnown) columns.show(offerColumns);
    else columns.clear();
  }});
  const operation = nameField('Operation', 'operation', parameters.get('operation') ?? 'read');
  const purpose = nameField('Purpose', 'purpose', parameters.get('purpose'));
  const contextText = h('input', {name: 'context', placeholder: 'origin=pc7.mycompany.com', autocomplete: 'off'});
  const decide = () => answer.show(async () => {
    forgetColumns();
    const context = contextOf(contextText.value);
    const request = {subject: subject.value, object: object.value, operation: operation.value, purpose: purpose.value, attributes: [...chosen]};
    history.replaceState(null, '', requestLink(request, '').hash);
    /** @type {Decision} */
    const decision = await post('v1/decisions', {...request, context, explain: true});
    return [verdict(decision), explanation(decision), decision.decision !== 'denied' && releasedRows(request, context)];
  });
  if (subject.value && object.value && purpose.value) decide();
  else answer.show(() => soft('Fill in the four names; each field completes as you type. The ', h('a', {href: '#/catalog'}, 'catalog'), ' lists the datasets.'));
  return [...heading, card('', form(decide,
    h('div', {class: 'row'}, subject.element, object.element, operation.element, purpose.element), columns.element,
    h('div', {class: 'row'}, session.is('owner', 'enforcer') && field('Context (optional)', contextText), h('button', {class: 'main'}, 'Decide')))), answer.element];
}
