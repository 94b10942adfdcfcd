/** @import {Access, List, Metadata, Properties} from './types.js' */
/** @import {Mark} from './graph.js' */
import {metadataOf, post, select, session, withQuery} from './api.js';
import {h} from './dom.js';
import {graph} from './graph.js';
import {datasetAddress, describeAnswer, requestLink} from './links.js';
import {byName, lastSegment} from './names.js';
import {Slot, card, count, paged, pagesOf, soft, table} from './widgets.js';

/** @param {unknown} value @returns {string} */
function valueText(value) {
  if (typeof value === 'string') return value;
  return Object.entries(/** @type {Properties} */ (value)).filter(([name]) => name !== 'type').map(([name, parts]) => `${name}: ${parts.map(valueText).join(', ')}`).join('; ');
}

/** Leaves out what the page shows in another way. @param {Properties} properties */
function plain(properties) {
  return Object.entries(properties).filter(([name]) => !['identifier', 'wasGeneratedBy', 'wasDerivedFrom'].includes(name))
    .map(([name, values]) => (name === 'theme' ? ['category', values.map(valueText).map(lastSegment).join(', ')] : [name, values.map(valueText).join(', ')]));
}

/** @param {Metadata} dataset */
async function lineage({iri, name}) {
  const limit = 200;
  const rows = await select(`SELECT DISTINCT ?child ?parent ?method {
    <${iri}> prov:wasDerivedFrom*|^prov:wasDerivedFrom+ ?made . ?made prov:wasDerivedFrom ?from . ?made dct:identifier ?child . ?from dct:identifier ?parent
    OPTIONAL { ?made prov:wasGeneratedBy ?activity . ?activity t:step ?step . ?step t:method ?method } } ORDER BY ?child ?method LIMIT ${limit}`);
  if (!rows.length) return soft('It was not made from another dataset, and none has been made from it.');
  /** @type {Map<string, Mark>} */
  const marks = new Map();
  for (const other of new Set(rows.flatMap(row => [row.child.value, row.parent.value]))) {
    const note = rows.filter(row => row.child.value === other && row.method).map(row => row.method.value).join(', ');
    marks.set(other, other === name ? {tone: 'start', note} : {href: datasetAddress(other), note});
  }
  const edges = rows.map(row => ({child: row.child.value, parent: row.parent.value}));
  return [h('figure', {tabindex: 0}, h('figcaption', {}, 'Sources are above their outputs'), graph(`The lineage of ${name}`, edges, marks)), rows.length === limit && soft('There is more than is drawn.')];
}

/** @param {Metadata} dataset */
function users({name, attributes, own}) {
  if (!own) return soft('Only its owner and the admin may see that. ', session.is('consumer', 'enforcer') && 'Decide tells you whether one request is granted.');
  /** @param {List<Access>} list */
  const render = list => (list.total === 0 ? soft('No one yet. ', h('a', {href: '#/rules'}, 'Write a permission'), ' to open it.') : [soft(count(list.total, 'subject')),
    table(['Who', 'May', 'For', 'Columns', 'Rows'], list.items.flatMap(({subject, uses}) => uses.map((use, i) => [
      i === 0 && subject, requestLink({subject, object: name, operation: use.operation, purpose: use.purpose, attributes: use.attributes}, use.operation), use.purpose,
      use.attributes.length === Object.keys(attributes).length ? 'all' : use.attributes.join(', '), use.filter ? describeAnswer(use) : 'all'])))]);
  return paged(10, page => post('v1/who', {object: name, any_context: true, ...page}), render);
}

/** @param {string} name */
export async function datasetPage(name) {
  const dataset = await metadataOf(name);
  const metadata = plain(dataset.properties), attributes = Object.entries(dataset.attributes).sort(([a], [b]) => byName(a, b));
  const source = (await select(`SELECT ?name { <${dataset.iri}> t:outputOf|t:virtualOf ?source . ?source dct:identifier ?name }`))[0]?.name.value;
  return [soft(h('a', {href: '#/catalog'}, '← Catalog')), h('h1', {}, dataset.name), soft(dataset.iri),
    (dataset.own || session.is('enforcer', 'consumer')) && h('div', {class: 'row'},
      h('a', {href: withQuery('#/decide', {object: name})}, 'Ask about it'), h('a', {href: withQuery('#/ingestion', {object: source ?? name})}, source ? 'See the plan that makes it' : 'See its ingestion plan')),
    h('div', {class: 'halves'},
      card('Attributes', attributes.length === 0 ? soft('None are declared, so it is granted or denied as a whole.') : paged(20, pagesOf(attributes),
        list => table(['Name', 'Tags'], list.items.map(([column, tags]) => [column, plain(tags).map(pair => pair.join(': ')).join('; ')])))),
      card('Metadata', metadata.length ? table(['Property', 'Value'], metadata) : soft('It has none.'),
        dataset.withheld > 0 && soft(`${count(dataset.withheld, 'restricted value')} withheld: that takes a rule on META(${dataset.name}).`))),
    card('Lineage', Slot.of(() => lineage(dataset))), card('Who may use it', users(dataset))];
}
