/** @import {Dataset, List} from './types.js' */
import {get, session, withQuery} from './api.js';
import {datasetPage} from './dataset.js';
import {fill, h} from './dom.js';
import {datasetAddress} from './links.js';
import {proposalCard} from './proposal.js';
import {sparqlBox} from './sparql.js';
import {allTerms, tree} from './tree.js';
import {Slot, button, card, chips, count, debounced, field, form, paged, soft, table} from './widgets.js';

/** @param {URLSearchParams} parameters */
export function catalogPage(parameters) {
  const dataset = parameters.get('dataset');
  if (dataset) return datasetPage(dataset);
  let category = parameters.get('category') ?? '';
  const results = h('div');
  /** @param {List<Dataset>} list */
  const render = ({items, total}) => {
    if (total > 0) {
      return [soft(count(total, 'dataset')), table(['Dataset', 'Categories'],
        items.map(d => [h('div', {class: 'wraps'}, h('a', {href: datasetAddress(d.name)}, d.name), h('div', {class: 'soft'}, d.title || d.description)), chips(d.categories)]))];
    }
    return category || words.value ? soft('No dataset matches. Try fewer words, or all categories.')
      : soft('The catalog is empty. ', session.is('owner') ? 'Add a dataset below.' : 'Owners add datasets to it.');
  };
  const search = () => {
    const asked = {q: words.value, category};
    history.replaceState(null, '', withQuery('#/catalog', asked));
    for (const choice of categories.querySelectorAll('button[value]')) choice.setAttribute('aria-current', String(choice.getAttribute('value') === category));
    fill(results, paged(15, page => get('v1/datasets', {...asked, ...page}), render));
  };
  /** @param {string} label @param {string} iri */
  const choice = (label, iri) => {
    const element = button(label, () => { category = iri; search(); }, 'link');
    element.value = iri;
    element.setAttribute('aria-current', String(iri === category));
    return element;
  };
  const words = h('input', {type: 'search', name: 'words', value: parameters.get('q') ?? '', oninput: debounced(200, () => results.isConnected && search())});
  const categories = card('Categories', choice('All', ''), Slot.of(async () => h('div', {class: 'scroll'}, tree(await allTerms('category'), term => choice(term.name, term.iri)))));
  search();
  return [h('h1', {}, 'Catalog'), soft('Find a dataset, and see what it holds and who may use it.'),
    h('div', {class: 'columns'}, categories, card('', form(search, field('Search names, titles and descriptions', words)), results)),
    session.is('owner') && proposalCard(), sparqlBox()];
}
