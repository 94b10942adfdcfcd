import {ownDocuments, session, withQuery} from './api.js';
import {DocumentView} from './document.js';
import {fill, h} from './dom.js';
import {Slot, card, field, form, notice, paged, pagesOf, soft} from './widgets.js';

/** @param {string} opened */
async function documentList(opened) {
  const documents = await ownDocuments();
  if (documents.length === 0) return soft('You have none yet. Name one below.');
  const list = h('div');
  const show = (text = '') => fill(list, paged(15, pagesOf(documents.filter(d => d.name.toLowerCase().includes(text.toLowerCase()))), ({items}) => (
    items.length === 0 ? soft('None matches.') : h('ul', {class: 'plain'}, items.map(({name}) => (
      h('li', {}, h('a', {href: withQuery('#/rules', {document: name}), 'aria-current': String(name === opened)}, name))))))));
  show();
  return [documents.length > 15 && field('Find', h('input', {type: 'search', oninput: event => show(event.target.value)})), list];
}

/** @param {URLSearchParams} parameters */
export function rulesPage(parameters) {
  const heading = [h('h1', {}, 'Rules'), soft('Write who may use what. You see what a change does before it is saved.')];
  if (!session.is('owner', 'editor')) return [...heading, notice('', `The role ${session.caller.role} has no documents. Owners write the rules on their datasets.`)];
  const name = parameters.get('document') ?? '', line = Number(parameters.get('line'));
  const list = new Slot(), view = new Slot();
  const refresh = () => list.show(() => documentList(name));
  refresh();
  /** @type {DocumentView | undefined} */
  let opened;
  view.show(async () => {
    if (!name) return card('', soft('Pick a document, or name a new one.'));
    const documents = await ownDocuments();
    if (line && !documents.some(d => d.name === name)) return card(name, notice('', 'This document is not one of yours, so you cannot read it.'));
    opened = await DocumentView.open(name, refresh);
    return opened.element;
  }).then(() => line && opened?.editor.goTo(line));
  const newName = h('input', {name: 'new', required: true, placeholder: 'sales.rules', autocomplete: 'off'});
  const create = () => { location.hash = withQuery('#/rules', {document: newName.value.trim()}); };
  return [...heading, h('div', {class: 'columns'},
    card('Documents', list.element, form(create, h('div', {class: 'row'}, field('New document', newName), h('button', {}, 'Start')))), view.element)];
}
