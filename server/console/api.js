/** @import {Caller, DocumentInfo, Metadata, Problem, Results} from './types.js' */

const tokenKey = 'tessera-token';

/** Who is signed in. The token lasts as long as the tab. */
export const session = {
  /** @type {Caller} */
  caller: {subject: '', role: ''},
  get token() { return sessionStorage.getItem(tokenKey) ?? ''; },
  set token(token) { sessionStorage.setItem(tokenKey, token); },
  /** @param {...string} roles those beside the admin */
  is(...roles) { return ['admin', ...roles].includes(this.caller.role); },
};

export class ApiError extends Error {
  /** @param {number} status @param {string} detail @param {Problem[]} problems */
  constructor(status, detail, problems = []) {
    super(detail);
    this.status = status;
    this.problems = problems;
  }
}

/**
 * Sends a request, and throws an ApiError unless it succeeds. Paths are relative, so that a proxy may mount Tessera anywhere.
 * @param {string} method @param {string} path @param {BodyInit} [body] @param {Record<string, string>} [headers]
 */
export async function send(method, path, body, headers) {
  const response = await fetch(path, {method, body, headers: {Authorization: `Bearer ${session.token}`, ...headers}})
    .catch(() => { throw new ApiError(0, 'Tessera does not answer. Check that it is running, and try again.'); });
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  throw new ApiError(response.status, problem.detail ?? `The server answers ${response.status}.`, problem.errors);
}

/** @param {string} path @param {Record<string, string | number>} [parameters] @returns {Promise<any>} */
export async function get(path, parameters) {
  return (await send('GET', withQuery(path, parameters))).json();
}

/** @param {string} path @param {object} body @returns {Promise<any>} */
export async function post(path, body) {
  return (await send('POST', path, JSON.stringify(body))).json();
}

/** @param {string} path @param {Record<string, string | number>} [parameters] */
export function withQuery(path, parameters = {}) {
  const query = new URLSearchParams(Object.entries(parameters).filter(([, value]) => value !== '').map(([key, value]) => [key, String(value)]));
  return query.size ? `${path}?${query}` : path;
}

/** @param {string} name @returns {Promise<Metadata>} */
export function metadataOf(name) {
  return get(`v1/datasets/${encodeURIComponent(name)}/metadata`);
}

/** @returns {Promise<DocumentInfo[]>} */
export async function ownDocuments() {
  return (await get('v1/documents')).documents;
}

/** @param {string} name */
export function documentPath(name) {
  return `v1/documents/${encodeURIComponent(name)}`;
}

export const prefixes = `PREFIX t: <urn:tessera:>
PREFIX dcat: <http://www.w3.org/ns/dcat#>
PREFIX dct: <http://purl.org/dc/terms/>
PREFIX prov: <http://www.w3.org/ns/prov#>
PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
`;

/** @param {string} query */
export function sparql(query) {
  return send('POST', 'sparql', query, {'Content-Type': 'application/sparql-query'});
}

/** @param {string} query a SELECT, less the prefixes */
export async function select(query) {
  /** @type {Results} */
  const answer = await (await sparql(prefixes + query)).json();
  return answer.results?.bindings ?? [];
}
