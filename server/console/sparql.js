/** @import {Results} from './types.js' */
import {prefixes, sparql} from './api.js';
import {h} from './dom.js';
import {Slot, card, count, field, form, paged, pagesOf, soft, table} from './widgets.js';

/** @type {Record<string, string>} */
const examples = {
  'Datasets and their categories': 'SELECT ?dataset ?category {\n  ?d a dcat:Dataset ; dct:identifier ?dataset ; dcat:theme ?category\n} LIMIT 100',
  'How many datasets each category has, at any depth': 'SELECT ?category (COUNT(DISTINCT ?d) AS ?datasets) {\n  ?d dcat:theme/skos:broader* ?category\n} GROUP BY ?category ORDER BY DESC(?datasets)',
  'Columns that have a tag': 'SELECT ?column ?tag ?value {\n  ?d t:attribute ?column .\n  ?column ?tag ?value\n} LIMIT 100',
  'Purposes and their parents': 'SELECT ?purpose ?parent {\n  ?purpose a t:Purpose\n  OPTIONAL { ?purpose skos:broader ?parent }\n}',
  'Outputs of ingestions': 'SELECT ?output ?source ?method {\n  ?output prov:wasDerivedFrom ?source\n  OPTIONAL { ?output prov:wasGeneratedBy/t:step/t:method ?method }\n}',
};

/** @param {string} query */
async function run(query) {
  const response = await sparql(query);
  if (!response.headers.get('Content-Type')?.includes('json')) return h('pre', {tabindex: 0}, await response.text());
  /** @type {Results} */
  const {head: {vars = []}, results, boolean} = await response.json();
  if (!results) return h('p', {}, boolean ? 'Yes.' : 'No.');
  if (!results.bindings.length) return soft('No rows match.');
  return [soft(count(results.bindings.length, 'row')), paged(25, pagesOf(results.bindings), list => table(vars, list.items.map(row => vars.map(name => row[name]?.value))))];
}

export function sparqlBox() {
  const result = new Slot();
  const query = h('textarea', {name: 'query', rows: 10, spellcheck: 'false', 'aria-label': 'Query'}, `${prefixes}\n${Object.values(examples)[0]}`);
  const example = h('select', {onchange: () => { query.value = `${prefixes}\n${examples[example.value]}`; }}, Object.keys(examples).map(title => h('option', {}, title)));
  return card('', h('details', {id: 'sparql'}, h('summary', {}, h('strong', {}, 'Ask the catalog in SPARQL')),
    form(() => result.show(() => run(query.value)), h('div', {class: 'row'}, field('Start from an example', example)), query, h('button', {class: 'main'}, 'Run')), result.element));
}
