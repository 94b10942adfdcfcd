/** @import {ConditionTrace, Decision, Edge, RuleTrace} from './types.js' */
/** @import {Mark} from './graph.js' */
import {h} from './dom.js';
import {graph} from './graph.js';
import {ruleLink} from './links.js';
import {card, count, soft} from './widgets.js';

const titles = {subject: 'Who', object: 'Which data', operation: 'To do what', purpose: 'For what purpose'};
const maxEdges = 30;

/** @param {RuleTrace} rule */
function kindOf(rule) {
  return rule.sign === '+' ? 'permission' : 'prohibition';
}

/** @param {string} part @param {Edge[]} above @param {RuleTrace[]} deciding @param {RuleTrace | undefined} nearest */
function hierarchy(part, above, deciding, nearest) {
  /** @type {(Edge & {tone?: string})[]} */
  const edges = above.map(edge => ({...edge}));
  const start = above[0]?.child ?? 'Any';
  /** @type {Map<string, Mark>} */
  const marks = new Map([[start, {tone: 'start'}]]);
  // Prohibitions come last, and so show where paths meet.
  for (const rule of [nearest ?? [], deciding.filter(r => r.sign === '+'), deciding.filter(r => r.sign === '-')].flat()) {
    const trace = rule.parts.find(p => p.part === part);
    if (!trace?.term) continue;
    const tone = rule.sign === '+' ? 'good' : 'bad', path = trace.path ?? [];
    for (let i = 1; i < path.length; i++) {
      const drawn = edges.find(edge => edge.child === path[i - 1] && edge.parent === path[i]);
      if (drawn) drawn.tone = tone;
      else edges.push({child: path[i - 1], parent: path[i], tone});
    }
    const lacksColumns = part === 'object' && rule.parts.some(p => p.part === 'attributes' && !p.matched);
    const note = !trace.matched ? 'needed, not reached' : lacksColumns ? 'not all these columns' : path.length ? `${rule.sign === '+' ? '+' : '−'} ${rule.name || kindOf(rule)}` : '− overlaps';
    marks.set(trace.term, {tone: `${trace.term === start ? 'start' : ''} ${trace.matched && !lacksColumns ? tone : 'warn'}`, note});
    if (!path.length && trace.term !== 'Any' && !edges.some(edge => edge.child === trace.term)) edges.push({child: trace.term, parent: 'Any'});
  }
  const shown = edges.length > maxEdges ? edges.filter(edge => edge.tone).slice(0, 4 * maxEdges) : edges;
  const title = titles[/** @type {keyof titles} */ (part)];
  return h('figure', {tabindex: 0}, h('figcaption', {}, title), graph(`${title}: ${start} and what it lies under`, shown, marks),
    shown.length < edges.length && soft('Only the paths to the rules are drawn.'));
}

/** @type {Record<string, string[]>} */
const signs = {true: ['✓', 'good'], false: ['✗', 'bad'], unknown: ['?', 'warn']};

/** @param {string} value */
function sign(value) {
  const [symbol, tone] = signs[value] ?? ['~', 'soft'];
  return h('strong', {class: tone, role: 'img', 'aria-label': value}, `${symbol} `);
}

/** @param {ConditionTrace} condition @returns {HTMLElement} */
function conditionItem({value, text, detail, parts}) {
  return h('li', {}, sign(value), h('code', {}, text), h('span', {class: 'soft'}, ` is ${value.replace('per-', 'decided for each ')}`, detail && ` (${detail})`),
    parts && h('ul', {class: 'plain'}, parts.map(conditionItem)));
}

/** @param {string} heading @param {RuleTrace} rule */
function ruleTrace(heading, rule) {
  return h('div', {}, h('h3', {}, `${heading} `, ruleLink(rule)), h('ul', {class: 'plain'},
    rule.parts.map(part => h('li', {}, sign(String(part.matched)), h('span', {class: 'soft'}, `${part.part}: `), part.detail)),
    rule.condition && conditionItem(rule.condition)));
}

/** @param {Decision} decision */
export function explanation({decision, rules, explanation: {rules: traces, above, omitted, queries}}) {
  if (!above) return undefined;
  const deciding = traces.filter(trace => trace.applies && rules.some(rule => rule.id === trace.id));
  const nearest = decision === 'denied' ? traces.find(trace => trace.sign === '+') : undefined;
  const others = traces.filter(trace => trace !== nearest && !deciding.includes(trace));
  const hidden = rules.filter(rule => !deciding.some(trace => trace.id === rule.id));
  return card('Why',
    h('div', {class: 'hierarchies'}, Object.keys(titles).map(part => hierarchy(part, above[part], deciding, nearest))),
    h('div', {class: 'halves'}, deciding.map(rule => ruleTrace(`Decided by the ${kindOf(rule)}`, rule)),
      nearest && ruleTrace(nearest.applies ? 'It overrides the permission' : 'The nearest permission is', nearest)),
    hidden.length > 0 && soft('Your role may not read these rules, which decided: ', hidden.map(rule => rule.name || rule.source.document).join(', '), '.'),
    !nearest && !rules.length && soft('No permission that you may read comes near this request.'),
    others.length > 0 && h('details', {}, h('summary', {}, `${count(others.length + (omitted ?? 0), 'other rule')} nearby`),
      h('div', {class: 'halves'}, others.map(rule => ruleTrace(`The ${kindOf(rule)}`, rule))), !!omitted && soft(`The farthest ${omitted} are not shown.`)),
    queries.length > 0 && h('details', {id: 'queries'}, h('summary', {}, 'The SPARQL that ran'), queries.map(query => h('pre', {tabindex: 0}, query))));
}
