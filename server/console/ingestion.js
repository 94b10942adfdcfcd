/** @import {Output, Plan} from './types.js' */
import {metadataOf, post, session, withQuery} from './api.js';
import {h} from './dom.js';
import {datasetAddress, denial, ruleLink} from './links.js';
import {Slot, card, chips, form, nameField, notice, soft} from './widgets.js';

/** @param {string} source @param {string[]} columns @param {Output} output */
function pipeline(source, columns, {output, steps, attributes, changed}) {
  /** @param {string} label @param {string[]} names @param {string} tone */
  const group = (label, names, tone) => names.length > 0 && h('p', {}, h('span', {class: 'soft'}, `${label} `), chips(names, tone));
  return card(`To ${output}`, h('ol', {class: 'pipeline'},
    h('li', {}, h('h3', {}, h('a', {href: datasetAddress(source)}, source)), chips(columns)),
    steps.map((step, i) => h('li', {class: 'step'}, h('h3', {}, `${i + 1}. ${step.method}`),
      !step.parameters['quasi-identifier'] && (step.attributes.length ? chips(step.attributes) : 'on all columns'),
      Object.entries(step.parameters).map(([name, value]) => h('div', {}, h('span', {class: 'soft'}, `${name}: `), [value].flat().join(', '))), soft(ruleLink(step.rule)))),
    h('li', {}, h('h3', {}, output), group('Protected', changed, 'good'), group('In plain', attributes.filter(name => !changed.includes(name)), ''),
      group('Removed', columns.filter(name => !attributes.includes(name)), 'gone'))));
}

/** @param {Plan} plan */
async function describe({decision, reason, detail, object, purpose, rules, outputs}) {
  const decidedBy = rules.map(rule => soft('Rule: ', ruleLink(rule)));
  if (decision === 'denied') {
    return notice('bad', h('h2', {}, 'It may not enter'), h('p', {}, denial(reason, detail)), decidedBy,
      reason === 'no-permission' && session.is('owner') && soft(h('a', {href: '#/rules'}, 'Write a rule'), ' such as ', h('code', {}, `⟨SUBJECT, ${object}, encrypt(), Any, wrapped/dataset⟩`)));
  }
  if (decision === 'granted') return notice('good', h('h2', {}, 'It enters as it is'), h('p', {}, `No protection is prescribed for the purpose ${purpose}.`), decidedBy);
  const columns = Object.keys((await metadataOf(object)).attributes);
  return [notice('warn', h('h2', {}, 'It enters only protected'), h('p', {}, `This is the plan for the purpose ${purpose}. `, h('code', {}, 'tessera ingest'), ' carries it out.')),
    ...outputs.map(output => pipeline(object, columns, output))];
}

/** @param {URLSearchParams} parameters */
export function ingestionPage(parameters) {
  const heading = [h('h1', {}, 'Ingestion'), soft('See how a dataset must be protected on its way into the market.')];
  if (!session.is('owner', 'enforcer', 'consumer')) return [...heading, notice('', 'An editor cannot ask for plans. The Vocabulary page is yours.')];
  const result = new Slot();
  const subject = nameField('Who brings it in', 'subject', parameters.get('subject')), object = nameField('Dataset', 'dataset', parameters.get('object'));
  const purpose = nameField("Purpose (by default the dataset's own)", 'purpose', parameters.get('purpose'), {optional: true});
  const plan = () => result.show(async () => {
    const request = {subject: subject.value, object: object.value, purpose: purpose.value};
    history.replaceState(null, '', withQuery('#/ingestion', request));
    return describe(await post('v1/ingestions/plan', request));
  });
  if (subject.value && object.value) plan();
  else result.show(() => soft('Name a subject and a dataset. Nothing is ingested from here.'));
  return [...heading, card('', form(plan, h('div', {class: 'row'}, subject.element, object.element, purpose.element, h('button', {class: 'main'}, 'Show the plan')))), result.element];
}
