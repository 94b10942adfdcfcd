// The shapes of the API's answers, as /openapi.yaml describes them.

/**
 * @typedef {{subject: string, role: string}} Caller
 * @typedef {{document?: string, line?: number, column?: number, path?: string}} Position
 * @typedef {Position & {code: string, message: string}} Problem
 * @typedef {{id: string, name: string, sign: '+' | '-', source: Position}} Rule
 * @typedef {{action: string, constraints?: {text: string}[]}} Duty
 * @typedef {{subject: string, object: string, operation: string, purpose: string, attributes?: string[]}} Request
 * @typedef {{child: string, parent: string}} Edge
 * @typedef {{part: string, matched: boolean, term?: string, path?: string[], detail: string}} PartTrace
 * @typedef {{text: string, value: string, detail?: string, parts?: ConditionTrace[]}} ConditionTrace
 * @typedef {Rule & {applies: boolean, rows?: string, parts: PartTrace[], condition?: ConditionTrace}} RuleTrace
 * @typedef {{rules: RuleTrace[], omitted?: number, above?: Record<string, Edge[]>, queries: string[]}} Explanation
 * @typedef {{decision: string, reason: string, detail?: string, attributes: string[], rules: Rule[], obligations?: Duty[],
 *   filter?: {text: string, sql: {where: string, args: unknown[]}}, explanation: Explanation}} Decision
 * @typedef {{decision: string, reason: string, filter?: string, rules: Rule[], obligations?: Duty[], steps?: string}} Answer
 * @typedef {{subject: string, uses: (Answer & {operation: string, purpose: string, attributes: string[]})[]}} Access
 * @typedef {{name: string, iri: string, parents: string[]}} Term
 * @typedef {{name: string, title?: string, description?: string, categories: string[]}} Dataset
 * @typedef {Record<string, unknown[]>} Properties
 * @typedef {{name: string, iri: string, properties: Properties, attributes: Record<string, Properties>, own: boolean, withheld: number}} Metadata
 * @typedef {{name: string, content_type: string, size: number, digest: string}} DocumentInfo
 * @typedef {{put?: {name: string, content_type?: string, content?: string, content_base64?: string}[], delete?: string[]}} Write
 * @typedef {{rows: number, turtle: string, columns: {name: string, primitive: string, semantic: string, evidence: string}[]}} Proposal
 * @typedef {{errors: Problem[], warnings: Problem[]}} Validation
 * @typedef {Problem & {example?: Request}} Finding
 * @typedef {{effect: string, request: Request, before: Answer, after: Answer}} Difference
 * @typedef {{method: string, attributes: string[], parameters: Record<string, unknown>, rule: Rule}} Step
 * @typedef {{output: string, steps: Step[], attributes: string[], changed: string[]}} Output
 * @typedef {{decision: string, reason: string, detail?: string, object: string, purpose: string, rules: Rule[], outputs: Output[]}} Plan
 * @typedef {{head: {vars?: string[]}, boolean?: boolean, results?: {bindings: Record<string, {value: string}>[]}}} Results
 */

/**
 * @template T
 * @typedef {{items: T[], total: number, next?: number}} List
 */

export {};
