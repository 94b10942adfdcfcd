/** @import {Validation, Write} from './types.js' */
import {ApiError, documentPath, ownDocuments, post, send, withQuery} from './api.js';
import {h} from './dom.js';
import {Editor} from './editor.js';
import {review} from './review.js';
import {Slot, button, card, debounced, notice, soft} from './widgets.js';

/** @typedef {{content: string, type: string, digest: string}} Version a digest of '' is that of a document which is not stored */

/** What was typed and not saved, and the stored version that it started from. @type {Map<string, Version>} */
const drafts = new Map();
addEventListener('beforeunload', event => drafts.size > 0 && event.preventDefault());

/** Has the editor open a new Turtle document with some text. @param {string} name @param {string} content */
export function startDraft(name, content) {
  drafts.set(name, {content, type: 'text/turtle', digest: ''});
}

const template = `# One rule: who may do what with which data, and for what. A sign of - forbids it.
# Remove the # from the lines below, and put in your own names.

# rule:      my-first-rule
# subject:   Marketing
# object:    (InsurancePlan.{name, dob}, dataset.country = NZ)
# operation: read
# purpose:   Research
# sign:      +
`;

/** @param {string} name @returns {Promise<Version>} */
async function storedVersion(name) {
  const documents = await ownDocuments();
  if (!documents.some(d => d.name === name)) return {content: /\.(ttl|nt|rdf|owl|json|jsonld)$/i.test(name) ? '' : template, type: /\.\w+$/.test(name) ? '' : 'text/x-rules', digest: ''};
  const response = await send('GET', documentPath(name));
  const bytes = new Uint8Array(await response.arrayBuffer());
  const encoding = bytes[0] === 0xff || bytes[1] === 0 ? 'utf-16le' : bytes[0] === 0xfe || bytes[0] === 0 ? 'utf-16be' : 'utf-8';
  try {
    return {content: new TextDecoder(encoding, {fatal: true}).decode(bytes), type: response.headers.get('Content-Type') ?? '', digest: response.headers.get('ETag') ?? ''};
  } catch {
    throw new Error(`${name} is neither UTF-8 nor UTF-16, so it cannot be edited here.`);
  }
}

/** The editor of one document, with its checks and its way to the store. */
export class DocumentView {
  #problems = new Slot();
  #panel = new Slot();
  /** Checks run one after the other, since each can take seconds on a large document. */
  #checking = Promise.resolve();

  /** @param {string} name @param {() => void} onstored */
  static async open(name, onstored) {
    return new DocumentView(name, drafts.get(name) ?? await storedVersion(name), onstored);
  }

  /** @param {string} name @param {Version} version @param {() => void} onstored */
  constructor(name, version, onstored) {
    this.name = name;
    this.version = version;
    this.onstored = onstored;
    const checkSoon = debounced(version.content.length > 100_000 ? 2000 : 300, () => this.#checkInTurn());
    this.editor = new Editor(version.content, () => {
      drafts.set(name, Object.assign(version, {content: this.editor.text.value}));
      this.#panel.clear();
      checkSoon();
    });
    this.element = card(name, drafts.has(name) && soft('This is what you typed, and it is not saved yet.'), this.editor.element, this.#problems.element,
      h('div', {class: 'row'}, button('Review and save', () => this.#review(this.#write), 'main'), button('Show as ODRL', () => this.#showODRL()),
        button('Delete', () => this.#review({delete: [name]}))), this.#panel.element);
    if (drafts.has(name)) this.#checkInTurn();
  }

  /** @returns {Write} */
  get #write() {
    return {put: [{name: this.name, content_type: this.version.type, content: this.editor.text.value}]};
  }

  #checkInTurn() {
    const text = this.editor.text.value;
    this.#checking = this.#checking.then(() => (text === this.editor.text.value ? this.#check(this.#write).then(() => undefined) : undefined));
  }

  /** Shows what is wrong with a write, and says whether it is valid. @param {Write} write */
  async #check(write) {
    let isValid = false;
    await this.#problems.show(async () => {
      /** @type {Validation} */
      const validation = await post('v1/validate', write);
      isValid = validation.errors.length === 0;
      return [...this.editor.report(this.name, validation), isValid && write.put && h('p', {class: 'good', role: 'status'}, '✓ No errors')];
    });
    return isValid;
  }

  #showODRL() {
    this.#panel.show(async () => {
      if (!await this.#check(this.#write)) return soft('Mend the errors first.');
      const path = withQuery('v1/convert', {name: this.name, to: 'jsonld'});
      return h('pre', {id: 'odrl', tabindex: 0}, (await (await send('POST', path, this.editor.text.value, {'Content-Type': this.version.type})).json()).content);
    });
  }

  /** @param {Write} write */
  #review(write) {
    this.#panel.show(async () => {
      if (!await this.#check(write)) return soft(write.put ? 'Mend the errors first.' : 'It cannot be deleted.');
      return [...[await review(this.name, write, this.editor)].flat(),
        h('div', {class: 'row'}, button(write.put ? 'Save' : 'Delete it', () => this.#panel.show(() => this.#store(write)), 'main'))];
    });
  }

  /** @param {Write} write */
  async #store({put}) {
    const theirs = await storedVersion(this.name);
    if (theirs.digest !== this.version.digest) return this.#conflict(theirs);
    try {
      /** @type {Record<string, string>} */
      const precondition = theirs.digest ? {'If-Match': theirs.digest} : {'If-None-Match': '*'};
      const response = await send(put ? 'PUT' : 'DELETE', documentPath(this.name), put?.[0].content, {'Content-Type': this.version.type, ...precondition});
      this.version.digest = response.headers.get('ETag') ?? '';
    } catch (error) {
      if (error instanceof ApiError && error.status === 412) return this.#conflict(await storedVersion(this.name));
      throw error;
    }
    if (!put || put[0].content === this.editor.text.value) drafts.delete(this.name);
    this.onstored();
    return notice('good', put ? 'Saved. It counts from the next decision.' : 'Deleted. Its text stays above until you leave, in case you want it back.');
  }

  /** @param {Version} theirs */
  #conflict(theirs) {
    const goOn = () => {
      this.version.digest = theirs.digest;
      this.#review(this.#write);
    };
    return [notice('bad', `Someone else has ${theirs.digest ? 'changed' : 'deleted'} this document since you opened it, so nothing was saved. Take what you need from their version into yours.`),
      theirs.digest && h('pre', {tabindex: 0}, theirs.content), button('Mine has their changes now: review again', goOn)];
  }
}
