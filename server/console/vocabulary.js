/** @import {DocumentInfo, Term, Validation} from './types.js' */
import {ApiError, documentPath, ownDocuments, post, select, send, session} from './api.js';
import {fill, h} from './dom.js';
import {lastSegment} from './names.js';
import {allTerms, tree} from './tree.js';
import {Slot, button, card, debounced, failure, field, filePicker, notice, soft} from './widgets.js';

/** The hierarchies of values are in the catalog, and in none of the four kinds. */
async function allValues() {
  const rows = await select(`SELECT ?value ?parent { ?value skos:broader|^skos:narrower ?parent
    FILTER NOT EXISTS { ?value a ?kind FILTER (?kind IN (t:Purpose, t:Operation, t:Category)) } }`);
  /** @type {Map<string, Term>} */
  const terms = new Map();
  for (const {value, parent} of rows) {
    for (const iri of [value.value, parent.value]) if (!terms.has(iri)) terms.set(iri, {name: lastSegment(iri), iri, parents: []});
    terms.get(value.value)?.parents.push(parent.value);
  }
  return [...terms.values()];
}

/** @param {string} title @param {() => Promise<Term[]>} load */
function hierarchyCard(title, load) {
  return card(title, Slot.of(async () => {
    const terms = await load();
    if (terms.length === 0) return soft('There are none yet. They come from an OWL or SKOS file.');
    const shown = h('div', {class: 'scroll', tabindex: 0}, tree(terms));
    const find = () => {
      const found = terms.filter(term => term.name.toLowerCase().includes(text.value.toLowerCase()));
      fill(shown, found.length ? tree(found) : soft('None matches.'));
    };
    const text = h('input', {type: 'search', oninput: debounced(150, find)});
    return [terms.length > 15 && h('div', {class: 'row'}, field(`Find among ${terms.length}`, text)), shown];
  }));
}

/** @param {string} type @param {string} name */
async function download(type, name) {
  const address = URL.createObjectURL(await (await send('GET', 'v1/vocabulary', undefined, {Accept: type})).blob());
  h('a', {href: address, download: name}).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
  return soft(`Downloaded ${name}.`);
}

/** @param {File} file @returns {Promise<string>} */
function base64Of(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).replace(/^data:[^,]*,?/, ''));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}

/** Checks a file, and offers to store it. @param {File} file @param {Slot} status @param {() => void} onstored */
async function offer(file, status, onstored) {
  /** @type {[Validation, DocumentInfo[]]} */
  const [{errors, warnings}, documents] = await Promise.all([post('v1/validate', {put: [{name: file.name, content_base64: await base64Of(file)}]}), ownDocuments()]);
  if (errors.length) return failure(new ApiError(0, '', errors));
  const old = documents.find(d => d.name === file.name);
  const store = () => status.show(async () => {
    await send('PUT', documentPath(file.name), await file.arrayBuffer(), old ? {'If-Match': `"${old.digest}"`} : {'If-None-Match': '*'});
    onstored();
    return notice('good', `Stored ${file.name}. Its terms count from the next decision.`);
  });
  return [warnings.length > 0 && notice('warn', h('ul', {class: 'plain'}, warnings.map(w => h('li', {}, `Line ${w.line}: ${w.message}`)))),
    h('div', {class: 'row'}, button(old ? `Replace ${file.name}` : `Store ${file.name}`, store, 'main'))];
}

export function vocabularyPage() {
  const trees = h('div', {class: 'halves'}), status = new Slot();
  const draw = () => fill(trees, hierarchyCard('Purposes', () => allTerms('purpose')), hierarchyCard('Categories', () => allTerms('category')),
    session.is() && hierarchyCard('Groups', () => allTerms('group')), hierarchyCard('Operations', () => allTerms('operation')), hierarchyCard('Values', allValues));
  draw();
  const file = filePicker('ontology', '.owl,.rdf,.ttl,.nt,.jsonld', chosen => status.show(() => offer(chosen, status, draw)));
  return [h('h1', {}, 'Vocabulary'), soft('The terms that rules are written in. A rule on a term covers everything under it.'),
    card('For an ontology editor', h('div', {class: 'row'},
      button('Download as RDF/XML', () => status.show(() => download('application/rdf+xml', 'vocabulary.rdf'))),
      button('Download as Turtle', () => status.show(() => download('text/turtle', 'vocabulary.ttl'))),
      session.is('editor') ? field('Upload an OWL or SKOS file', file) : soft('Editors and the admin can upload one.')), status.element), trees];
}
