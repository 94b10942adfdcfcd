/** @import {Child} from './dom.js' */
import {ApiError, get, session} from './api.js';
import {catalogPage} from './catalog.js';
import {decidePage} from './decide.js';
import {fill, h} from './dom.js';
import {ingestionPage} from './ingestion.js';
import {rulesPage} from './rules.js';
import {vocabularyPage} from './vocabulary.js';
import {Slot, button, card, failure, field, form, notice, soft} from './widgets.js';

/** @type {Map<string, (parameters: URLSearchParams) => Child | Promise<Child>>} */
const pages = new Map(Object.entries({Decide: decidePage, Catalog: catalogPage, Rules: rulesPage, Vocabulary: vocabularyPage, Ingestion: ingestionPage}));
const [header, main] = /** @type {HTMLElement[]} */ ([document.querySelector('header'), document.querySelector('main')]);
const brand = h('strong', {}, h('img', {src: 'console/icon.svg', alt: '', width: 20, height: 20}), 'Tessera');

/** @param {Child} [message] */
function signIn(message) {
  const token = h('input', {type: 'password', name: 'token', required: true, autocomplete: 'off', pattern: '\\s*[!-~]+\\s*'});
  fill(header, brand);
  fill(main, card('Sign in', message, form(() => { session.token = token.value.trim(); start(); },
    h('div', {class: 'row'}, field('Your token', token), h('button', {class: 'main'}, 'Sign in'))),
  soft(h('code', {}, 'tessera serve'), " prints the admin's token. The admin makes others with ", h('code', {}, 'tessera token create'), '.')));
  token.focus();
}

function signOut() {
  session.token = '';
  location.reload();
}

function route() {
  const {subject, role} = session.caller;
  if (!role) return;
  const [, path, query] = /^#?\/?([^?]*)\??(.*)$/s.exec(location.hash) ?? [];
  const title = [...pages.keys()].find(name => name.toLowerCase() === path) ?? (role === 'editor' ? 'Vocabulary' : 'Decide');
  document.title = `${title} · Tessera`;
  fill(header, brand, h('nav', {'aria-label': 'Pages'}, [...pages.keys()].map(name => h('a', {href: `#/${name.toLowerCase()}`, 'aria-current': name === title && 'page'}, name))),
    h('span', {class: 'soft'}, subject === role ? `${role} ` : `${subject} (${role}) `, button('Sign out', signOut, 'link')));
  fill(main, Slot.of(() => pages.get(title)?.(new URLSearchParams(query))));
  main.focus({preventScroll: true});
  scrollTo(0, 0);
}

async function start() {
  if (!session.token) return signIn();
  try {
    session.caller = await get('v1/caller');
    return route();
  } catch (error) {
    if (!(error instanceof ApiError && error.status === 401)) return signIn(failure(error));
    session.token = '';
    return signIn(notice('bad', 'That token is not valid. It may have expired, or been revoked.'));
  }
}

addEventListener('hashchange', route);
start();
