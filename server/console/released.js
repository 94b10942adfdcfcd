/** @import {Request} from './types.js' */
import {metadataOf, send} from './api.js';
import {h} from './dom.js';
import {Slot, card, chips, count, field, paged, pagesOf, soft, table} from './widgets.js';

const maxBytes = 20 << 20;

/** Reads the one plain form of CSV that Tessera writes. @param {string} text */
function rowsOf(text) {
  /** @type {string[][]} */
  const rows = [[]];
  for (const [, quoted, plain, end] of text.matchAll(/(?:"([^"]*(?:""[^"]*)*)"|([^,\n]*))([,\n])/g)) {
    rows[rows.length - 1].push(plain ?? quoted.replaceAll('""', '"'));
    if (end === '\n') rows.push([]);
  }
  return rows.slice(0, -1);
}

/** @param {Request} request @param {Record<string, string[]>} context @param {File} file */
async function release({attributes, ...names}, context, file) {
  if (file.size > maxBytes) throw new Error('The console shows files of up to 20 MB. Use tessera read for this one.');
  const query = new URLSearchParams({...names, raw: 'true'});
  if (attributes?.length) query.set('object', `${JSON.stringify(names.object)}.{${attributes.map(name => JSON.stringify(name)).join(',')}}`);
  for (const [key, values] of Object.entries(context)) values.forEach(value => query.append(`context.${key}`, value));
  const [header, ...rows] = rowsOf(await (await send('POST', `v1/read?${query}`, file, {'Content-Type': 'text/csv'})).text());
  const withheld = Object.keys((await metadataOf(names.object)).attributes).filter(name => !header.includes(name));
  return h('div', {}, h('p', {}, h('strong', {}, `${count(rows.length, 'row')} released`), ', in the columns ', chips(header, 'good'),
    withheld.length > 0 && [' Withheld: ', ...chips(withheld, 'gone')]),
  rows.length ? paged(25, pagesOf(rows), list => table(header, list.items)) : soft('No row of this file passes the filter.'));
}

/** @param {Request} request @param {Record<string, string[]>} context */
export function releasedRows(request, context) {
  const result = new Slot();
  const file = h('input', {type: 'file', name: 'rows', accept: '.csv,.tsv,.txt', onchange: () => {
    const chosen = file.files?.[0];
    if (chosen) result.show(() => release(request, context, chosen));
  }});
  return card('Try it on rows', field("A CSV file of the dataset's rows. Tessera does not keep it.", file), result.element);
}
