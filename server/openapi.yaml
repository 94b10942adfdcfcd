openapi: 3.0.3
info:
  title: Tessera
  version: "1"
  description: A policy engine for data markets. A denial is a 200; an error never comes with a decision.
  license: {name: Apache-2.0}
security:
  - token: []
paths:
  /v1/decisions:
    post:
      operationId: decide
      summary: Decide one request
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Request"}
      responses:
        "200":
          description: The decision
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Decision"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/decisions/batch:
    post:
      operationId: decideBatch
      summary: Decide several requests at one revision
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [requests]
              additionalProperties: false
              properties:
                requests: {type: array, maxItems: 1000, items: {$ref: "#/components/schemas/Request"}}
      responses:
        "200":
          description: The decisions, in the order of the requests
          content:
            application/json:
              schema:
                type: object
                required: [decisions]
                properties:
                  decisions: {type: array, items: {$ref: "#/components/schemas/Decision"}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/read:
    post:
      operationId: read
      summary: Get the released rows and columns of a CSV table
      description: The context is given as further parameters, `context.NAME=VALUE`. A denial is a 403 that also has the decision's fields.
      parameters:
        - {name: subject, in: query, required: true, schema: {type: string}}
        - {name: object, in: query, required: true, schema: {type: string}, description: "A dataset, or a view such as `Name.{a,b}`"}
        - {name: operation, in: query, required: true, schema: {type: string}}
        - {name: purpose, in: query, required: true, schema: {type: string}}
        - {name: attributes, in: query, schema: {type: string}, description: Names parted by commas}
        - {name: at_least, in: query, schema: {type: string}}
        - {name: raw, in: query, schema: {type: boolean}, description: Leave cells that a spreadsheet would run as formulas as they are}
      requestBody:
        required: true
        content:
          text/csv:
            schema: {type: string}
      responses:
        "200":
          description: The released table
          headers:
            Tessera-Revision: {schema: {type: string}}
            Tessera-Rows: {schema: {type: integer}}
            Tessera-Decision: {schema: {type: string}, description: "The decision as JSON, less the filter's SQL and tree"}
          content:
            text/csv:
              schema: {type: string}
        default: {$ref: "#/components/responses/Problem"}
  /v1/ingestions/plan:
    post:
      operationId: plan
      summary: Work out how a dataset must be protected on its way in
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [subject, object]
              additionalProperties: false
              properties:
                subject: {type: string}
                object: {type: string}
                purpose: {type: string, description: "By default the dataset's own, else Any"}
                context: {type: object, additionalProperties: true}
                output: {type: string, description: Only the output of this name or IRI}
                format: {type: string, enum: [dataprocessor]}
      responses:
        "200":
          description: The plan; or with the format dataprocessor, unless it is denied, that program's input
          content:
            application/json:
              schema:
                oneOf:
                  - {$ref: "#/components/schemas/Plan"}
                  - type: object
                    required: [data_wrapping, privacy_acr]
                    properties:
                      privacy_acr: {type: string}
                      data_wrapping:
                        type: array
                        items:
                          type: object
                          properties: {column_name: {type: string}, dwt: {$ref: "#/components/schemas/Names"}, type: {type: string}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/ingestions:
    post:
      operationId: ingest
      summary: Protect a CSV table, and enter the output into the catalog
      description: The context is given as further parameters, `context.NAME=VALUE`. A denial is a 403.
      parameters:
        - {name: subject, in: query, required: true, schema: {type: string}}
        - {name: object, in: query, required: true, schema: {type: string}}
        - {name: purpose, in: query, schema: {type: string}}
        - {name: output, in: query, schema: {type: string}, description: Needed if the plan has several and the answer is CSV}
        - {name: virtual, in: query, schema: {type: boolean}, description: "Send no rows, and declare the outputs as virtual datasets"}
        - {name: raw, in: query, schema: {type: boolean}}
      requestBody:
        content:
          text/csv:
            schema: {type: string}
      responses:
        "200":
          description: The protected table. A client that accepts multipart/mixed gets an Ingestion and then every table; a virtual ingestion gives only the former.
          headers:
            Tessera-Revision: {schema: {type: string}}
            Tessera-Rows: {schema: {type: integer}}
            Tessera-Decision: {schema: {type: string}}
            Tessera-Report: {schema: {type: string}, description: "The table's entry of an Ingestion, as JSON"}
          content:
            text/csv:
              schema: {type: string}
            multipart/mixed: {}
            application/json:
              schema: {$ref: "#/components/schemas/Ingestion"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/documents:
    get:
      operationId: listDocuments
      summary: List the stored documents
      responses:
        "200":
          description: The documents, by name
          content:
            application/json:
              schema:
                type: object
                required: [documents]
                properties:
                  documents: {type: array, items: {$ref: "#/components/schemas/DocumentInfo"}}
        default: {$ref: "#/components/responses/Problem"}
    post:
      operationId: writeDocuments
      summary: Put and delete several documents as one write
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                put: {type: array, items: {$ref: "#/components/schemas/Document"}}
                delete: {type: array, items: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/Receipt"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/documents/{name}:
    parameters:
      - {name: name, in: path, required: true, schema: {type: string}}
      - {name: If-None-Match, in: header, schema: {type: string}}
    get:
      operationId: getDocument
      summary: Get the bytes that were put
      responses:
        "200":
          description: The document
          headers:
            ETag: {schema: {type: string}}
          content:
            "*/*": {}
        "304": {description: The document is the one that If-None-Match names}
        default: {$ref: "#/components/responses/Problem"}
    put:
      operationId: putDocument
      summary: Store a document, whole or not at all
      parameters:
        - {name: If-Match, in: header, schema: {type: string}}
      requestBody:
        required: true
        content:
          text/x-rules: {}
          application/ld+json: {}
          text/turtle: {}
          application/n-triples: {}
          application/rdf+xml: {}
      responses:
        "200": {$ref: "#/components/responses/Receipt"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: deleteDocument
      summary: Delete a document, unless something would be left dangling
      parameters:
        - {name: If-Match, in: header, schema: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/Receipt"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/tokens:
    post:
      operationId: createToken
      summary: Make a token (admin). This is the one time that it is shown.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [subject, role]
              additionalProperties: false
              properties:
                subject: {type: string}
                role: {$ref: "#/components/schemas/Role"}
                expires_at: {type: string, format: date-time}
                expires_in: {type: number, description: "Seconds, in place of expires_at"}
      responses:
        "200":
          description: The token
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Token"}
        default: {$ref: "#/components/responses/Problem"}
    get:
      operationId: listTokens
      summary: List the tokens, without their secrets (admin)
      responses:
        "200":
          description: The tokens, the oldest first
          content:
            application/json:
              schema:
                type: object
                required: [tokens]
                properties:
                  tokens: {type: array, items: {$ref: "#/components/schemas/Token"}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/tokens/{id}:
    delete:
      operationId: revokeToken
      summary: Revoke a token (admin)
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
      responses:
        "200":
          description: It is revoked
          content:
            application/json:
              schema: {type: object, required: [revision], properties: {revision: {type: string}}}
        default: {$ref: "#/components/responses/Problem"}
  /sparql:
    get:
      operationId: query
      summary: Query the catalog and the vocabulary, by the SPARQL 1.1 Protocol
      parameters:
        - {name: query, in: query, required: true, schema: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/Results"}
        default: {$ref: "#/components/responses/Problem"}
    post:
      operationId: queryByPost
      summary: The same, with the query in the body
      requestBody:
        required: true
        content:
          application/sparql-query: {}
          application/x-www-form-urlencoded:
            schema: {type: object, required: [query], properties: {query: {type: string}}}
      responses:
        "200": {$ref: "#/components/responses/Results"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/vocabulary:
    get:
      operationId: vocabulary
      summary: Get the whole vocabulary, for an ontology editor
      responses:
        "200": {$ref: "#/components/responses/Results"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/datasets:
    get:
      operationId: listDatasets
      summary: List and search the catalog
      parameters:
        - {name: q, in: query, schema: {type: string}, description: "Words that must all be in the name, title, description, labels or keywords"}
        - {name: category, in: query, schema: {type: string}}
        - {$ref: "#/components/parameters/Offset"}
        - {$ref: "#/components/parameters/Limit"}
      responses:
        "200":
          description: The datasets, by name
          content:
            application/json:
              schema:
                allOf:
                  - {$ref: "#/components/schemas/List"}
                  - properties:
                      items:
                        type: array
                        items:
                          type: object
                          required: [name, iri, categories]
                          properties:
                            name: {type: string}
                            iri: {type: string}
                            title: {type: string}
                            description: {type: string}
                            categories: {type: array, items: {type: string}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/datasets/{name}/metadata:
    get:
      operationId: metadata
      summary: Get a dataset's metadata, with the restricted properties that a rule on META(name) allows
      description: The context is given as further parameters, `context.NAME=VALUE`.
      parameters:
        - {name: name, in: path, required: true, schema: {type: string}}
        - {name: subject, in: query, schema: {type: string}, description: By default the caller}
        - {name: operation, in: query, schema: {type: string, default: read}}
        - {name: purpose, in: query, schema: {type: string, default: Any}}
      responses:
        "200":
          description: The metadata
          content:
            application/json:
              schema:
                type: object
                required: [name, iri, properties, attributes, withheld, revision]
                properties:
                  name: {type: string}
                  iri: {type: string}
                  properties: {$ref: "#/components/schemas/Properties"}
                  attributes: {type: object, additionalProperties: {$ref: "#/components/schemas/Properties"}}
                  attribute_iris: {type: object, additionalProperties: {type: string}}
                  own: {type: boolean, description: Whether the caller is its owner or the admin}
                  withheld: {type: integer, description: How many restricted properties no rule allows}
                  obligations: {type: array, items: {$ref: "#/components/schemas/Duty"}}
                  revision: {type: string}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sql:
    post:
      operationId: sql
      summary: Rewrite a SELECT so that it reads only what is released
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [subject, purpose, query]
              additionalProperties: false
              properties:
                subject: {type: string}
                purpose: {type: string}
                operation: {type: string, default: read}
                query: {type: string}
                dialect: {type: string, enum: [sqlite, postgresql], default: sqlite}
                context: {type: object, additionalProperties: true}
                at_least: {type: string}
      responses:
        "200":
          description: The decision on each table, and the query unless one is denied
          content:
            application/json:
              schema:
                type: object
                required: [decision, tables, revision]
                properties:
                  decision: {type: string, enum: [granted, conditional, denied]}
                  query: {type: string}
                  revision: {type: string}
                  tables: {type: array, items: {allOf: [{$ref: "#/components/schemas/Decision"}, {required: [table], properties: {table: {type: string}}}]}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/who:
    post:
      operationId: who
      summary: List who may use a dataset
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Question"}
      responses:
        "200":
          description: The subjects, by name
          content:
            application/json:
              schema:
                allOf:
                  - {$ref: "#/components/schemas/List"}
                  - properties: {items: {type: array, items: {$ref: "#/components/schemas/Access"}}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/what:
    post:
      operationId: what
      summary: List what a subject may use
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Question"}
      responses:
        "200":
          description: The datasets, by name
          content:
            application/json:
              schema:
                allOf:
                  - {$ref: "#/components/schemas/List"}
                  - properties: {items: {type: array, items: {$ref: "#/components/schemas/Access"}}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/check:
    post:
      operationId: check
      summary: Find rules that never count, add nothing, or name what nothing has
      description: Any `put` and `delete` are supposed, and not stored.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                put: {type: array, items: {$ref: "#/components/schemas/Document"}}
                delete: {$ref: "#/components/schemas/Names"}
                document: {type: string, description: Only the rules of this document}
                offset: {type: integer}
                limit: {type: integer, default: 100, maximum: 1000}
      responses:
        "200":
          description: The findings, in written order
          content:
            application/json:
              schema:
                allOf:
                  - {$ref: "#/components/schemas/List"}
                  - properties: {items: {type: array, items: {$ref: "#/components/schemas/Finding"}}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/diff:
    post:
      operationId: diff
      summary: Show what access a write would open or close, and store nothing
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                put: {type: array, items: {$ref: "#/components/schemas/Document"}}
                delete: {$ref: "#/components/schemas/Names"}
                offset: {type: integer}
                limit: {type: integer, default: 100, maximum: 1000}
      responses:
        "200":
          description: The differences, with what is opened first
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Differences"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/test:
    post:
      operationId: test
      summary: Hold requests against the decisions that they should get
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [cases]
              additionalProperties: false
              properties:
                cases: {type: array, items: {$ref: "#/components/schemas/Case"}}
                offset: {type: integer}
                limit: {type: integer, default: 100, maximum: 1000}
      responses:
        "200":
          description: The results, and a page of the rules that decided no case
          content:
            application/json:
              schema:
                type: object
                required: [results, failed, unreached]
                properties:
                  results: {type: array, items: {allOf: [{$ref: "#/components/schemas/Answer"}, {properties: {name: {type: string}, passed: {type: boolean}, message: {type: string}}}]}}
                  failed: {type: integer}
                  unreached: {$ref: "#/components/schemas/List"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/validate:
    post:
      operationId: validate
      summary: Check a write, and store nothing
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                put: {type: array, items: {$ref: "#/components/schemas/Document"}}
                delete: {$ref: "#/components/schemas/Names"}
      responses:
        "200":
          description: The write is valid if there are no errors
          content:
            application/json:
              schema:
                type: object
                required: [errors, warnings]
                properties:
                  errors: {type: array, items: {$ref: "#/components/schemas/Fault"}}
                  warnings: {type: array, items: {$ref: "#/components/schemas/Fault"}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/convert:
    post:
      operationId: convert
      summary: Write a document in another format
      parameters:
        - {name: to, in: query, required: true, schema: {type: string, enum: [rules, jsonld, turtle]}}
        - {name: name, in: query, schema: {type: string}}
      requestBody:
        required: true
        content:
          "*/*":
            schema: {type: string}
      responses:
        "200":
          description: The document
          content:
            application/json:
              schema:
                type: object
                required: [content, content_type, warnings]
                properties:
                  content: {type: string}
                  content_type: {type: string}
                  warnings: {type: array, items: {$ref: "#/components/schemas/Fault"}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/detect:
    post:
      operationId: detect
      summary: Propose a catalog entry for a CSV table, and store nothing
      parameters:
        - {name: name, in: query, required: true, schema: {type: string}}
        - {name: base, in: query, description: What the dataset's IRI starts with, schema: {type: string}}
      requestBody:
        required: true
        content:
          "*/*":
            schema: {type: string}
      responses:
        "200":
          description: The proposal
          content:
            application/json:
              schema:
                type: object
                required: [name, rows, columns, turtle]
                properties:
                  name: {type: string}
                  rows: {type: integer}
                  turtle: {type: string}
                  columns:
                    type: array
                    items:
                      type: object
                      properties:
                        name: {type: string}
                        primitive: {type: string}
                        semantic: {type: string}
                        confidence: {type: number}
                        evidence: {type: string}
                        empty: {type: integer}
                        sampled: {type: integer}
        default: {$ref: "#/components/responses/Problem"}
  /v1/terms:
    get:
      operationId: terms
      summary: List the things of one kind, with their parents
      parameters:
        - {name: kind, in: query, required: true, schema: {type: string, enum: [subject, group, dataset, category, operation, purpose]}}
        - {name: q, in: query, schema: {type: string}}
        - {$ref: "#/components/parameters/Offset"}
        - {$ref: "#/components/parameters/Limit"}
      responses:
        "200":
          description: Those whose names start with q come first
          content:
            application/json:
              schema:
                allOf:
                  - {$ref: "#/components/schemas/List"}
                  - properties: {items: {type: array, items: {$ref: "#/components/schemas/Term"}}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/caller:
    get:
      operationId: caller
      summary: Say whose token this is
      responses:
        "200":
          description: The caller
          content:
            application/json:
              schema:
                type: object
                required: [subject, role]
                properties:
                  subject: {type: string}
                  role: {$ref: "#/components/schemas/Role"}
                  token_id: {type: string}
                  origin: {type: string}
        default: {$ref: "#/components/responses/Problem"}
  /v1/backup:
    get:
      operationId: backup
      summary: Get all documents and the hashes of all tokens, as of one revision
      responses:
        "200":
          description: The backup
          content:
            application/json:
              schema: {type: object, additionalProperties: true}
        default: {$ref: "#/components/responses/Problem"}
  /v1/restore:
    post:
      operationId: restore
      summary: Make the market what a backup says
      parameters:
        - {name: replace, in: query, schema: {type: boolean}, description: Needed if the market has documents}
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, additionalProperties: true}
      responses:
        "200":
          description: The new revision
          content:
            application/json:
              schema:
                type: object
                required: [revision]
                properties:
                  revision: {type: string}
        default: {$ref: "#/components/responses/Problem"}
  /access/v1/evaluation:
    post:
      operationId: evaluation
      summary: AuthZEN access evaluation
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Evaluation"}
      responses:
        "200":
          description: The decision
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Verdict"}
        default: {$ref: "#/components/responses/Problem"}
  /access/v1/evaluations:
    post:
      operationId: evaluations
      summary: AuthZEN access evaluations
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Evaluation"}
      responses:
        "200":
          description: The decisions; or one, if the request has no evaluations
          content:
            application/json:
              schema: {anyOf: [{$ref: "#/components/schemas/Verdict"}, {required: [evaluations], properties: {evaluations: {type: array, items: {$ref: "#/components/schemas/Verdict"}}}}]}
        default: {$ref: "#/components/responses/Problem"}
  /access/v1/search/subject:
    post:
      operationId: searchSubject
      summary: AuthZEN subject search
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Evaluation"}
      responses:
        "200":
          description: What is allowed
          content:
            application/json:
              schema: {$ref: "#/components/schemas/SearchResults"}
        default: {$ref: "#/components/responses/Problem"}
  /access/v1/search/resource:
    post:
      operationId: searchResource
      summary: AuthZEN resource search
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Evaluation"}
      responses:
        "200":
          description: What is allowed
          content:
            application/json:
              schema: {$ref: "#/components/schemas/SearchResults"}
        default: {$ref: "#/components/responses/Problem"}
  /access/v1/search/action:
    post:
      operationId: searchAction
      summary: AuthZEN action search
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Evaluation"}
      responses:
        "200":
          description: What is allowed
          content:
            application/json:
              schema: {$ref: "#/components/schemas/SearchResults"}
        default: {$ref: "#/components/responses/Problem"}
  /.well-known/authzen-configuration:
    get:
      operationId: authzenMetadata
      summary: AuthZEN metadata
      security: []
      responses:
        "200":
          description: The endpoints
          content:
            application/json:
              schema: {type: object, additionalProperties: {type: string}}
        default: {$ref: "#/components/responses/Problem"}
  /metrics:
    get:
      operationId: metrics
      summary: Prometheus metrics
      responses:
        "200":
          description: The metrics
          content:
            text/plain:
              schema: {type: string}
        default: {$ref: "#/components/responses/Problem"}
  /healthz:
    get:
      operationId: health
      summary: Is the process alive?
      security: []
      responses:
        "200": {$ref: "#/components/responses/Status"}
  /readyz:
    get:
      operationId: ready
      summary: Is the market loaded, and does the store answer?
      security: []
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "#/components/responses/Problem"}
  /openapi.yaml:
    get:
      operationId: openapi
      summary: This description
      security: []
      responses:
        "200":
          description: OpenAPI 3.0
          content:
            application/yaml: {}
components:
  securitySchemes:
    token: {type: http, scheme: bearer}
  parameters:
    Offset: {name: offset, in: query, schema: {type: integer, minimum: 0}}
    Limit: {name: limit, in: query, schema: {type: integer, default: 100, maximum: 1000}}
  responses:
    Results:
      description: Rows or a graph, in the format that Accept asks for
      content:
        application/sparql-results+json: {}
        application/sparql-results+xml: {}
        application/json: {}
        application/xml: {}
        text/csv: {}
        text/tab-separated-values: {}
        text/turtle: {}
        application/n-triples: {}
        application/ld+json: {}
        application/rdf+xml: {}
    Status:
      description: All is well
      content:
        application/json:
          schema:
            type: object
            required: [status]
            properties:
              status: {type: string}
              revision: {type: string}
    Receipt:
      description: The write is stored and in force
      content:
        application/json:
          schema:
            type: object
            required: [revision, warnings]
            properties:
              revision: {type: string}
              warnings: {type: array, items: {$ref: "#/components/schemas/Fault"}}
              digests: {type: object, additionalProperties: {type: string}}
    Problem:
      description: >-
        An RFC 9457 problem: 400 unreadable, 401 no valid token, 403 not allowed, 404, 409 conflict with what is stored,
        412 If-Match failed, 413 past a limit, 422 readable but invalid, 429 too many requests, 503 the store does not answer or a query was cut off.
      content:
        application/problem+json:
          schema:
            type: object
            required: [type, title, status, detail]
            properties:
              type: {type: string}
              title: {type: string}
              status: {type: integer}
              detail: {type: string}
              errors: {type: array, items: {$ref: "#/components/schemas/Fault"}}
  schemas:
    Request:
      type: object
      required: [subject, object, operation, purpose]
      additionalProperties: false
      properties:
        subject: {type: string, description: "A name, an IRI or `anonymous`", example: Anna}
        object: {type: string, description: "A dataset, a view `Name.{a,b}` or `META(Name)`", example: InsurancePlan}
        attributes: {type: array, items: {type: string}, description: None means all}
        operation: {type: string, example: read}
        purpose: {type: string, example: StatAnalysis}
        context: {type: object, additionalProperties: true}
        explain: {type: boolean}
        dialect: {type: string, enum: [sqlite, postgresql], default: sqlite}
        at_least: {type: string, description: A revision to wait for}
    Decision:
      type: object
      required: [decision, reason, attributes, rules, revision]
      properties:
        decision: {type: string, enum: [granted, conditional, denied]}
        reason:
          type: string
          enum: [permitted, prohibited, no-permission, unknown-subject, unknown-object, unknown-attribute, unknown-operation, unknown-purpose]
        detail: {type: string}
        attributes: {type: array, items: {type: string}}
        filter:
          type: object
          description: Only with `conditional`
          required: [text, sql, tree]
          properties:
            text: {type: string}
            sql:
              type: object
              required: [where, args]
              properties:
                where: {type: string}
                args: {type: array, items: {}}
            tree: {$ref: "#/components/schemas/Condition"}
        rules: {type: array, items: {$ref: "#/components/schemas/Rule"}}
        obligations: {type: array, items: {$ref: "#/components/schemas/Duty"}}
        remedies: {type: array, items: {$ref: "#/components/schemas/Duty"}}
        revision: {type: string}
        explanation:
          type: object
          required: [rules, queries]
          properties:
            rules: {type: array, items: {$ref: "#/components/schemas/RuleTrace"}}
            omitted: {type: integer}
            above:
              type: object
              description: "For the subject, object, operation and purpose, the edges from the request's term up to Any"
              additionalProperties: {type: array, items: {type: object, properties: {child: {type: string}, parent: {type: string}}}}
            queries: {type: array, items: {type: string}}
    Rule:
      type: object
      required: [id, name, sign, source]
      properties:
        id: {type: string}
        name: {type: string}
        sign: {type: string, enum: ["+", "-"]}
        source: {$ref: "#/components/schemas/Position"}
    RuleTrace:
      allOf:
        - {$ref: "#/components/schemas/Rule"}
        - type: object
          required: [applies, parts]
          properties:
            applies: {type: boolean}
            rows: {type: string}
            parts:
              type: array
              items:
                type: object
                required: [part, matched, detail]
                properties:
                  part: {type: string, enum: [subject, object, attributes, operation, purpose, policy]}
                  matched: {type: boolean}
                  term: {type: string, description: What the rule has for this part}
                  path: {type: array, items: {type: string}}
                  detail: {type: string}
            condition: {$ref: "#/components/schemas/ConditionTrace"}
    ConditionTrace:
      type: object
      required: [text, value]
      properties:
        text: {type: string}
        value: {type: string, enum: ["true", "false", unknown, per-row, per-attribute]}
        detail: {type: string}
        parts: {type: array, items: {$ref: "#/components/schemas/ConditionTrace"}}
    Condition:
      type: object
      description: A filter has only and, or, not, has, in and the five comparisons, with a column on the left.
      required: [op]
      properties:
        op: {type: string, enum: ["true", "false", and, or, not, xone, sequence, "=", "<", "<=", ">", ">=", in, isa, partof, haspart, has, call]}
        parts: {type: array, items: {$ref: "#/components/schemas/Condition"}}
        left: {$ref: "#/components/schemas/Operand"}
        right: {type: array, items: {$ref: "#/components/schemas/Operand"}}
        predicate: {type: string}
    Operand:
      type: object
      description: A property (scope and name) or a literal (kind and value).
      properties:
        scope: {type: string, enum: [subject, dataset, d_metadata, a_metadata, context]}
        name: {type: string}
        iri: {type: string}
        kind: {type: string, enum: [text, number, time, iri, value]}
        value: {type: string}
        unit: {type: string}
    Duty:
      type: object
      required: [action]
      properties:
        rule: {type: string, description: The id of the rule that brings it}
        uid: {type: string}
        action: {type: string}
        action_iri: {type: string}
        constraints:
          type: array
          items:
            type: object
            required: [refines, text, tree]
            properties:
              refines: {type: boolean, description: "True for a condition on the action, false for one on the duty"}
              text: {type: string}
              tree: {$ref: "#/components/schemas/Condition"}
        roles: {type: object, additionalProperties: {type: array, items: {type: string}}}
        consequences: {type: array, items: {$ref: "#/components/schemas/Duty"}}
    Names: {type: array, items: {type: string}}
    Plan:
      type: object
      required: [decision, reason, object, purpose, outputs, rules, revision]
      properties:
        decision: {type: string, enum: [denied, granted, transform]}
        reason: {type: string}
        detail: {type: string}
        object: {type: string}
        purpose: {type: string}
        outputs:
          type: array
          items:
            type: object
            required: [output, iri, steps, attributes, changed]
            properties:
              output: {type: string}
              iri: {type: string}
              attributes: {$ref: "#/components/schemas/Names"}
              changed: {$ref: "#/components/schemas/Names"}
              steps:
                type: array
                items:
                  type: object
                  required: [method, attributes, parameters, rule]
                  properties:
                    method: {type: string}
                    attributes: {$ref: "#/components/schemas/Names"}
                    parameters: {type: object, additionalProperties: true}
                    rule: {$ref: "#/components/schemas/Rule"}
                    regulation: {type: string}
        rules: {type: array, items: {$ref: "#/components/schemas/Rule"}}
        obligations: {type: array, items: {$ref: "#/components/schemas/Duty"}}
        revision: {type: string}
    Ingestion:
      allOf:
        - {$ref: "#/components/schemas/Plan"}
        - type: object
          required: [tables, entries]
          properties:
            entries: {type: object, additionalProperties: {type: string}, description: "The Turtle documents that were stored, by name"}
            tables:
              type: array
              items:
                type: object
                required: [name, rows_out]
                properties:
                  name: {type: string}
                  columns: {$ref: "#/components/schemas/Names"}
                  rows_in: {type: integer}
                  rows_out: {type: integer}
                  k: {type: integer}
                  l: {type: integer}
                  information_loss: {type: number}
                  epsilon: {type: number}
                  delta: {type: number}
    Document:
      type: object
      required: [name]
      additionalProperties: false
      properties:
        name: {type: string}
        content_type: {type: string, description: By default that of the name's extension}
        content: {type: string}
        content_base64: {type: string, format: byte, description: In place of content}
    Term:
      type: object
      required: [name, iri, parents]
      properties:
        name: {type: string}
        iri: {type: string}
        parents: {$ref: "#/components/schemas/Names"}
    Question:
      type: object
      additionalProperties: false
      properties:
        subject: {type: string, description: For what}
        object: {type: string, description: For who}
        attributes: {$ref: "#/components/schemas/Names"}
        operation: {type: string}
        purpose: {type: string}
        context: {type: object, additionalProperties: true}
        any_context: {type: boolean, description: Also list what only some context allows}
        offset: {type: integer}
        limit: {type: integer, default: 100, maximum: 1000}
    Answer:
      type: object
      required: [decision, reason, rules]
      properties:
        decision: {type: string}
        reason: {type: string}
        filter: {type: string}
        rules: {type: array, items: {$ref: "#/components/schemas/Rule"}}
        obligations: {type: array, items: {$ref: "#/components/schemas/Duty"}}
        steps: {type: string, description: "In a difference, how an ingestion or a virtual dataset protects the data"}
    Access:
      type: object
      required: [subject, object, uses]
      properties:
        subject: {type: string}
        object: {type: string}
        uses: {type: array, items: {allOf: [{$ref: "#/components/schemas/Answer"}, {properties: {operation: {type: string}, purpose: {type: string}, attributes: {$ref: "#/components/schemas/Names"}}}]}}
    Finding:
      allOf:
        - {$ref: "#/components/schemas/Fault"}
        - properties: {rule: {$ref: "#/components/schemas/Rule"}, others: {type: array, items: {$ref: "#/components/schemas/Rule"}}, example: {$ref: "#/components/schemas/Request"}}
    Differences:
      allOf:
        - {$ref: "#/components/schemas/List"}
        - type: object
          required: [effects, complete, warnings]
          properties:
            items: {type: array, items: {properties: {effect: {type: string, enum: [opens, closes, changes]}, request: {$ref: "#/components/schemas/Request"}, before: {$ref: "#/components/schemas/Answer"}, after: {$ref: "#/components/schemas/Answer"}}}}
            effects: {type: object, additionalProperties: {type: integer}}
            complete: {type: boolean, description: False if only a sample was compared}
            warnings: {type: array, items: {$ref: "#/components/schemas/Fault"}}
    Case:
      type: object
      required: [subject, object, operation, purpose, expect]
      additionalProperties: false
      properties:
        name: {type: string}
        subject: {type: string}
        object: {type: string}
        attributes: {$ref: "#/components/schemas/Names"}
        operation: {type: string}
        purpose: {type: string}
        context: {type: object, additionalProperties: true}
        expect: {type: string, enum: [granted, conditional, denied]}
        reason: {type: string}
        filter: {type: string}
    Evaluation:
      type: object
      properties:
        subject: {type: object, properties: {type: {type: string}, id: {type: string}}}
        action: {type: object, properties: {name: {type: string}}}
        resource: {type: object, properties: {type: {type: string}, id: {type: string}, properties: {type: object, additionalProperties: true}}}
        context: {type: object, additionalProperties: true}
        evaluations: {type: array, items: {type: object, additionalProperties: true}}
        options: {type: object, properties: {evaluations_semantic: {type: string, enum: [execute_all, deny_on_first_deny, permit_on_first_permit]}}}
        page: {type: object, properties: {token: {type: string}, limit: {type: integer}}}
    Verdict:
      type: object
      required: [decision]
      properties:
        decision: {type: boolean}
        context: {type: object, properties: {filter: {type: object}, obligations: {type: array, items: {$ref: "#/components/schemas/Duty"}}, error: {type: object}}}
    SearchResults:
      type: object
      required: [results]
      properties:
        results: {type: array, items: {type: object, additionalProperties: {type: string}}}
        page: {type: object, properties: {next_token: {type: string}, count: {type: integer}, total: {type: integer}}}
    DocumentInfo:
      type: object
      required: [name, content_type, size, digest]
      properties:
        name: {type: string}
        content_type: {type: string}
        size: {type: integer}
        digest: {type: string, description: "SHA-256 in hexadecimal; in quotes, the ETag"}
        author: {type: string, description: Absent for the admin}
        role: {$ref: "#/components/schemas/Role"}
    Role: {type: string, enum: [admin, owner, editor, enforcer, consumer]}
    Token:
      type: object
      required: [id, subject, role, created_at]
      properties:
        id: {type: string}
        token: {type: string}
        subject: {type: string}
        subject_iri: {type: string, description: Set if the market had that subject when the token was made}
        role: {$ref: "#/components/schemas/Role"}
        created_at: {type: string, format: date-time}
        expires_at: {type: string, format: date-time}
        revision: {type: string}
    List:
      type: object
      required: [items, total, revision]
      properties:
        items: {type: array, items: {}}
        total: {type: integer}
        next: {type: integer, description: "The offset of the next page, if there is one"}
        revision: {type: string}
    Properties:
      type: object
      description: The values of each property. One is text, an IRI, or an object with the properties of a node that has no IRI.
      additionalProperties: {type: array, items: {}}
    Position:
      type: object
      properties:
        document: {type: string}
        line: {type: integer}
        column: {type: integer}
        path: {type: string, description: A JSON path}
    Fault:
      allOf:
        - {$ref: "#/components/schemas/Position"}
        - type: object
          required: [code, message]
          properties:
            code: {type: string}
            message: {type: string}
