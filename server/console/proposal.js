/** @import {Proposal} from './types.js' */
import {ownDocuments, send, session, withQuery} from './api.js';
import {startDraft} from './document.js';
import {h} from './dom.js';
import {Slot, button, card, count, field, filePicker, paged, pagesOf, soft, table} from './widgets.js';

/** @param {File} file */
async function propose(file) {
  const name = file.name.replace(/\.[^.]*$/, '');
  /** @type {Proposal} */
  const {rows, columns, turtle} = await (await send('POST', withQuery('v1/detect', {name}), file, {'Content-Type': 'text/csv'})).json();
  const entry = `${session.caller.subject}/${name}.ttl`;
  const documents = await ownDocuments();
  const address = withQuery('#/rules', {document: entry});
  const edit = () => {
    startDraft(entry, turtle);
    location.hash = address;
  };
  return [soft(`${name} has ${count(columns.length, 'column')} and ${count(rows, 'row')}. The types are guesses, so check them.`),
    paged(20, pagesOf(columns), ({items}) => table(['Column', 'Holds', 'Type', 'Why'], items.map(c => [c.name, c.primitive, c.semantic, c.evidence]))),
    documents.some(d => d.name === entry) ? soft('You have ', h('a', {href: address}, 'an entry of this name'), ' already. Edit that, or rename the file.')
      : h('div', {class: 'row'}, button('Edit and save its entry', edit, 'main'))];
}

/** Turns a CSV file into the draft of a catalog entry. */
export function proposalCard() {
  const result = new Slot();
  const file = filePicker('table', '.csv,.tsv,.txt', chosen => result.show(() => propose(chosen)));
  return card('Add a dataset', field('A CSV file of it, whose rows are read and not kept', file), result.element);
}
