openapi: 3.0.3
info:
  title: exdate member API
  version: '1'
  description: Corporate actions, and what they do to your positions. Decimals are
    strings.
paths:
  /api/v1/adjustments/:
    get:
      operationId: adjustments_list
      description: Old and new values of each position that you carried through an
        adjustment or its reversal.
      parameters:
      - in: query
        name: account
        schema:
          type: string
        description: One of your accounts.
      - in: query
        name: action
        schema:
          type: integer
          minimum: 0
        description: A corporate action's id.
      - in: query
        name: changed_since
        schema:
          type: string
          format: date-time
        description: Rows that changed at this time or later. To miss nothing, follow
          `events/`.
      - in: query
        name: circular
        schema:
          type: string
        description: A circular's number.
      - in: query
        name: cursor
        schema:
          type: string
        description: Where to go on from, as a page gave it.
      - in: query
        name: ex_date
        schema:
          type: string
          format: date
        description: On this ex date.
      - in: query
        name: ex_date_from
        schema:
          type: string
          format: date
        description: On this ex date or later.
      - in: query
        name: ex_date_to
        schema:
          type: string
          format: date
        description: On this ex date or earlier.
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - json
      - in: query
        name: isin
        schema:
          type: string
        description: The share's ISIN.
      - in: query
        name: member
        schema:
          type: string
        description: Your own code. Any other gives 404.
      - in: query
        name: page_size
        schema:
          type: integer
          minimum: 1
        description: 'Rows a page: 100 by default, and never more than 1000.'
      - in: query
        name: product
        schema:
          type: string
        description: A product's code.
      - in: query
        name: series_id
        schema:
          type: integer
          minimum: 0
        description: A series' id.
      tags:
      - adjustments
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AdjustmentPage'
              examples:
                Circular110/08:
                  value:
                    next: null
                    results:
                    - id: 1
                      member: ALPHA
                      account: P1
                      series_id: 1
                      product: RBSF
                      expiry: '2008-06-20'
                      call_put: null
                      action: 1
                      circular: 110/08
                      ex_date: '2008-05-15'
                      is_reversal: false
                      corrects_circular: null
                      long: 120
                      short: 0
                      old_strike: null
                      new_strike: null
                      old_version: 0
                      new_version: 0
                      old_size: '1000.0000'
                      new_size: '1165.0727'
                      old_price: '321.0000'
                      new_price: '275.5193'
                      r_factor: '0.85831556'
                      rulebook: fractional-sizes
                      currency: GBX
                      corrects: null
                  summary: Circular 110/08
            text/csv:
              schema:
                type: string
          description: ''
        '400':
          description: A parameter is unknown or malformed.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such row, or it is another member's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too many requests. Retry-After says how many seconds to wait.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/adjustments/{id}/:
    get:
      operationId: adjustments_retrieve
      description: Old and new values of each position that you carried through an
        adjustment or its reversal.
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - adjustments
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Adjustment'
              examples:
                Circular110/08:
                  value:
                    id: 1
                    member: ALPHA
                    account: P1
                    series_id: 1
                    product: RBSF
                    expiry: '2008-06-20'
                    call_put: null
                    action: 1
                    circular: 110/08
                    ex_date: '2008-05-15'
                    is_reversal: false
                    corrects_circular: null
                    long: 120
                    short: 0
                    old_strike: null
                    new_strike: null
                    old_version: 0
                    new_version: 0
                    old_size: '1000.0000'
                    new_size: '1165.0727'
                    old_price: '321.0000'
                    new_price: '275.5193'
                    r_factor: '0.85831556'
                    rulebook: fractional-sizes
                    currency: GBX
                    corrects: null
                  summary: Circular 110/08
          description: ''
        '400':
          description: A parameter is unknown or malformed.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such row, or it is another member's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too many requests. Retry-After says how many seconds to wait.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/cash-flows/:
    get:
      operationId: cash_flows_list
      description: Ex-day variation margin, equalisation and settlements. A correction
        is a further row.
      parameters:
      - in: query
        name: account
        schema:
          type: string
        description: One of your accounts.
      - in: query
        name: action
        schema:
          type: integer
          minimum: 0
        description: A corporate action's id.
      - in: query
        name: changed_since
        schema:
          type: string
          format: date-time
        description: Rows that changed at this time or later. To miss nothing, follow
          `events/`.
      - in: query
        name: circular
        schema:
          type: string
        description: A circular's number.
      - in: query
        name: cursor
        schema:
          type: string
        description: Where to go on from, as a page gave it.
      - in: query
        name: ex_date
        schema:
          type: string
          format: date
        description: On this ex date.
      - in: query
        name: ex_date_from
        schema:
          type: string
          format: date
        description: On this ex date or later.
      - in: query
        name: ex_date_to
        schema:
          type: string
          format: date
        description: On this ex date or earlier.
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - json
      - in: query
        name: isin
        schema:
          type: string
        description: The share's ISIN.
      - in: query
        name: kind
        schema:
          type: string
          enum:
          - equalisation
          - settlement
          - variation_margin
        description: The kind of payment.
      - in: query
        name: member
        schema:
          type: string
        description: Your own code. Any other gives 404.
      - in: query
        name: page_size
        schema:
          type: integer
          minimum: 1
        description: 'Rows a page: 100 by default, and never more than 1000.'
      - in: query
        name: product
        schema:
          type: string
        description: A product's code.
      - in: query
        name: series_id
        schema:
          type: integer
          minimum: 0
        description: A series' id.
      tags:
      - cash-flows
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CashFlowPage'
              examples:
                Circular110/08:
                  value:
                    next: null
                    results:
                    - id: 1
                      member: ALPHA
                      account: P1
                      series_id: 1
                      product: RBSF
                      expiry: '2008-06-20'
                      call_put: null
                      action: 1
                      circular: 110/08
                      ex_date: '2008-05-15'
                      is_reversal: false
                      corrects_circular: null
                      kind: variation_margin
                      net: 120
                      settlement_price: '277.5000'
                      amount: '2769.19'
                      currency: GBP
                      corrects: null
                  summary: Circular 110/08
            text/csv:
              schema:
                type: string
          description: ''
        '400':
          description: A parameter is unknown or malformed.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such row, or it is another member's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too many requests. Retry-After says how many seconds to wait.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/cash-flows/{id}/:
    get:
      operationId: cash_flows_retrieve
      description: Ex-day variation margin, equalisation and settlements. A correction
        is a further row.
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - cash-flows
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CashFlow'
              examples:
                Circular110/08:
                  value:
                    id: 1
                    member: ALPHA
                    account: P1
                    series_id: 1
                    product: RBSF
                    expiry: '2008-06-20'
                    call_put: null
                    action: 1
                    circular: 110/08
                    ex_date: '2008-05-15'
                    is_reversal: false
                    corrects_circular: null
                    kind: variation_margin
                    net: 120
                    settlement_price: '277.5000'
                    amount: '2769.19'
                    currency: GBP
                    corrects: null
                  summary: Circular 110/08
          description: ''
        '400':
          description: A parameter is unknown or malformed.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such row, or it is another member's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too many requests. Retry-After says how many seconds to wait.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/circulars/:
    get:
      operationId: circulars_list
      description: 'Published circulars. One is addressed by its number with a hyphen:
        110-08.'
      parameters:
      - in: query
        name: action
        schema:
          type: integer
          minimum: 0
        description: A corporate action's id.
      - in: query
        name: changed_since
        schema:
          type: string
          format: date-time
        description: Rows that changed at this time or later. To miss nothing, follow
          `events/`.
      - in: query
        name: cursor
        schema:
          type: string
        description: Where to go on from, as a page gave it.
      - in: query
        name: ex_date
        schema:
          type: string
          format: date
        description: On this ex date.
      - in: query
        name: ex_date_from
        schema:
          type: string
          format: date
        description: On this ex date or later.
      - in: query
        name: ex_date_to
        schema:
          type: string
          format: date
        description: On this ex date or earlier.
      - in: query
        name: isin
        schema:
          type: string
        description: The share's ISIN.
      - in: query
        name: page_size
        schema:
          type: integer
          minimum: 1
        description: 'Rows a page: 100 by default, and never more than 1000.'
      - in: query
        name: product
        schema:
          type: string
        description: A product's code.
      tags:
      - circulars
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CircularPage'
          description: ''
        '400':
          description: A parameter is unknown or malformed.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such row, or it is another member's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too many requests. Retry-After says how many seconds to wait.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/circulars/{number}/:
    get:
      operationId: circulars_retrieve
      description: 'Published circulars. One is addressed by its number with a hyphen:
        110-08.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
        required: true
      tags:
      - circulars
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Circular'
          description: ''
        '400':
          description: A parameter is unknown or malformed.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such row, or it is another member's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too many requests. Retry-After says how many seconds to wait.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/corporate-actions/:
    get:
      operationId: corporate_actions_list
      description: Actions that two officers have signed, with the terms in force
        and, once determined, the result.
      parameters:
      - in: query
        name: changed_since
        schema:
          type: string
          format: date-time
        description: Rows that changed at this time or later. To miss nothing, follow
          `events/`.
      - in: query
        name: cursor
        schema:
          type: string
        description: Where to go on from, as a page gave it.
      - in: query
        name: ex_date
        schema:
          type: string
          format: date
        description: On this ex date.
      - in: query
        name: ex_date_from
        schema:
          type: string
          format: date
        description: On this ex date or later.
      - in: query
        name: ex_date_to
        schema:
          type: string
          format: date
        description: On this ex date or earlier.
      - in: query
        name: isin
        schema:
          type: string
        description: The share's ISIN.
      - in: query
        name: kind
        schema:
          type: string
          enum:
          - bonus_issue
          - capital_repayment
          - cash_offer
          - code_change
          - delisting
          - distribution
          - isin_change
          - merger
          - mixed_offer
          - name_change
          - reverse_split
          - rights_issue
          - size_conversion
          - special_dividend
          - spin_off_basket
          - split
        description: The kind of event.
      - in: query
        name: page_size
        schema:
          type: integer
          minimum: 1
        description: 'Rows a page: 100 by default, and never more than 1000.'
      - in: query
        name: product
        schema:
          type: string
        description: A product's code.
      - in: query
        name: status
        schema:
          type: string
          enum:
          - announced
          - applied
          - determined
          - not_adjusted
          - reversed
          - withdrawn
        description: Where it stands.
      tags:
      - corporate-actions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CorporateActionPage'
          description: ''
        '400':
          description: A parameter is unknown or malformed.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such row, or it is another member's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too many requests. Retry-After says how many seconds to wait.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/corporate-actions/{id}/:
    get:
      operationId: corporate_actions_retrieve
      description: Actions that two officers have signed, with the terms in force
        and, once determined, the result.
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - corporate-actions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CorporateAction'
          description: ''
        '400':
          description: A parameter is unknown or malformed.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such row, or it is another member's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too many requests. Retry-After says how many seconds to wait.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/corporate-actions/{id}/mt564/:
    get:
      operationId: corporate_actions_mt564_retrieve
      description: The action as it stands, as the text block of an MT564.
      parameters:
      - in: query
        name: circular
        schema:
          type: string
        description: The message of this circular, in place of the latest.
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - corporate-actions
      security:
      - token: []
      responses:
        '200':
          content:
            text/plain:
              schema:
                type: string
          description: ''
        '400':
          description: A parameter is unknown or malformed.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such row, or it is another member's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too many requests. Retry-After says how many seconds to wait.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/corporate-actions/{id}/seev031/:
    get:
      operationId: corporate_actions_seev031_retrieve
      description: The action as it stands, as seev.031.001.14. Once it is withdrawn
        or reversed, as seev.039.001.12.
      parameters:
      - in: query
        name: circular
        schema:
          type: string
        description: The message of this circular, in place of the latest.
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - corporate-actions
      security:
      - token: []
      responses:
        '200':
          content:
            application/xml:
              schema:
                type: string
          description: ''
        '400':
          description: A parameter is unknown or malformed.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such row, or it is another member's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too many requests. Retry-After says how many seconds to wait.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/corporate-actions/{id}/what-if/:
    post:
      operationId: what_if
      description: What the action would do to your positions. It changes nothing.
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - corporate-actions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WhatIfRequest'
            examples:
              AClosingPrice:
                value:
                  closing_price: '320.00'
                summary: A closing price
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WhatIf'
          description: ''
        '400':
          description: A parameter is unknown or malformed.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such row, or it is another member's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too many requests. Retry-After says how many seconds to wait.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: It has run or was withdrawn.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/events/:
    get:
      operationId: events_list
      description: All that happened, in the order of its commits. Keep each page's
        `cursor`, and poll with it.
      parameters:
      - in: query
        name: action
        schema:
          type: integer
          minimum: 0
        description: A corporate action's id.
      - in: query
        name: changed_since
        schema:
          type: string
          format: date-time
        description: Rows that changed at this time or later. To miss nothing, follow
          `events/`.
      - in: query
        name: cursor
        schema:
          type: string
        description: Where to go on from, as a page gave it.
      - in: query
        name: isin
        schema:
          type: string
        description: The share's ISIN.
      - in: query
        name: kind
        schema:
          type: string
          enum:
          - amended
          - announced
          - applied
          - corrected
          - correction_announced
          - determined
          - discontinued
          - first_day_announced
          - halted
          - margin_booked
          - not_adjusted
          - orders_deleted
          - product_introduced
          - resumed
          - reversal_announced
          - reversed
          - suspended
          - withdrawn
        description: What happened.
      - in: query
        name: page_size
        schema:
          type: integer
          minimum: 1
        description: 'Rows a page: 100 by default, and never more than 1000.'
      - in: query
        name: product
        schema:
          type: string
        description: A product's code.
      tags:
      - events
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/EventPage'
              examples:
                Circular110/08:
                  value:
                    next: null
                    cursor: '4'
                    results:
                    - id: 4
                      kind: applied
                      action: 1
                      circular: 110/08
                      message: 2
                      products:
                      - RBSF
                      occurred_at: '2008-05-14T22:00:00Z'
                  summary: Circular 110/08
          description: ''
        '400':
          description: A parameter is unknown or malformed.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such row, or it is another member's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too many requests. Retry-After says how many seconds to wait.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/ex-dates.ics:
    get:
      operationId: ex_dates
      description: The ex dates of announced actions, as iCalendar.
      tags:
      - corporate-actions
      security:
      - token: []
      responses:
        '200':
          content:
            text/calendar:
              schema:
                type: string
          description: ''
        '400':
          description: A parameter is unknown or malformed.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such row, or it is another member's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too many requests. Retry-After says how many seconds to wait.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/feeds/{kind}/:
    post:
      operationId: feeds_create
      description: Queues the body for the worker. The same bytes with the same options
        lead to the first delivery.
      parameters:
      - in: query
        name: account
        schema:
          type: string
        description: As for `exdate load`.
      - in: query
        name: again
        schema:
          type: boolean
        description: Load the file even if it has been loaded before.
      - in: query
        name: complete
        schema:
          type: boolean
        description: As for `exdate load`.
      - in: query
        name: date
        schema:
          type: string
        description: As for `exdate load`.
      - in: query
        name: date_order
        schema:
          type: string
        description: As for `exdate load`.
      - in: query
        name: decimal_mark
        schema:
          type: string
        description: As for `exdate load`.
      - in: query
        name: dry_run
        schema:
          type: boolean
        description: As for `exdate load`.
      - in: query
        name: encoding
        schema:
          type: string
        description: As for `exdate load`.
      - in: path
        name: kind
        schema:
          type: string
          enum:
          - closing_prices
          - fair_values
          - notices
          - orders
          - positions
          - products
          - series
          - settlement_prices
        required: true
      - in: query
        name: member
        schema:
          type: string
        description: As for `exdate load`.
      - in: query
        name: name
        schema:
          type: string
        description: What the desk sees the file as.
      - in: query
        name: sheet
        schema:
          type: string
        description: As for `exdate load`.
      - in: query
        name: snapshot
        schema:
          type: boolean
        description: As for `exdate load`.
      tags:
      - feeds
      requestBody:
        content:
          application/octet-stream:
            schema:
              type: string
              format: binary
      security:
      - feedToken: []
      responses:
        '202':
          headers:
            Location:
              schema:
                type: string
              description: Of the delivery.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FeedDelivery'
          description: ''
        '400':
          description: A parameter is unknown or malformed, or the body is empty,
            damaged or cut short.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such kind or delivery, or it is another feed's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The token may not deliver this kind.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The body is too large.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '415':
          description: The body is a form, or packed otherwise than by gzip.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/feeds/{kind}/{id}/:
    get:
      operationId: feeds_retrieve
      description: What has become of a delivery of your feed.
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: path
        name: kind
        schema:
          type: string
          enum:
          - closing_prices
          - fair_values
          - notices
          - orders
          - positions
          - products
          - series
          - settlement_prices
        required: true
      tags:
      - feeds
      security:
      - feedToken: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FeedDelivery'
          description: ''
        '400':
          description: A parameter is unknown or malformed, or the body is empty,
            damaged or cut short.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such kind or delivery, or it is another feed's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '403':
          description: The token may not deliver this kind.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The body is too large.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '415':
          description: The body is a form, or packed otherwise than by gzip.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/messages/:
    get:
      operationId: messages_list
      description: 'Market Supervision Messages: results, first trading days, halts
        and suspensions.'
      parameters:
      - in: query
        name: action
        schema:
          type: integer
          minimum: 0
        description: A corporate action's id.
      - in: query
        name: changed_since
        schema:
          type: string
          format: date-time
        description: Rows that changed at this time or later. To miss nothing, follow
          `events/`.
      - in: query
        name: cursor
        schema:
          type: string
        description: Where to go on from, as a page gave it.
      - in: query
        name: ex_date
        schema:
          type: string
          format: date
        description: On this ex date.
      - in: query
        name: ex_date_from
        schema:
          type: string
          format: date
        description: On this ex date or later.
      - in: query
        name: ex_date_to
        schema:
          type: string
          format: date
        description: On this ex date or earlier.
      - in: query
        name: isin
        schema:
          type: string
        description: The share's ISIN.
      - in: query
        name: kind
        schema:
          type: string
          enum:
          - amended
          - announced
          - applied
          - corrected
          - correction_announced
          - determined
          - discontinued
          - first_day_announced
          - halted
          - margin_booked
          - not_adjusted
          - orders_deleted
          - product_introduced
          - resumed
          - reversal_announced
          - reversed
          - suspended
          - withdrawn
        description: What it tells of.
      - in: query
        name: page_size
        schema:
          type: integer
          minimum: 1
        description: 'Rows a page: 100 by default, and never more than 1000.'
      - in: query
        name: product
        schema:
          type: string
        description: A product's code.
      tags:
      - messages
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/MessagePage'
          description: ''
        '400':
          description: A parameter is unknown or malformed.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such row, or it is another member's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too many requests. Retry-After says how many seconds to wait.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/messages/{id}/:
    get:
      operationId: messages_retrieve
      description: 'Market Supervision Messages: results, first trading days, halts
        and suspensions.'
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - messages
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Message'
          description: ''
        '400':
          description: A parameter is unknown or malformed.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such row, or it is another member's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too many requests. Retry-After says how many seconds to wait.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/positions/:
    get:
      operationId: positions_list
      description: Your open positions. With `changed_since`, also those that were
        closed.
      parameters:
      - in: query
        name: account
        schema:
          type: string
        description: One of your accounts.
      - in: query
        name: as_of
        schema:
          type: string
          format: date
        description: As they stood on this day, after its adjustments.
      - in: query
        name: changed_since
        schema:
          type: string
          format: date-time
        description: Rows that changed at this time or later. To miss nothing, follow
          `events/`.
      - in: query
        name: cursor
        schema:
          type: string
        description: Where to go on from, as a page gave it.
      - in: query
        name: expiry_from
        schema:
          type: string
          format: date
        description: Expiring on this day or later.
      - in: query
        name: format
        schema:
          type: string
          enum:
          - csv
          - json
      - in: query
        name: isin
        schema:
          type: string
        description: The share's ISIN.
      - in: query
        name: member
        schema:
          type: string
        description: Your own code. Any other gives 404.
      - in: query
        name: page_size
        schema:
          type: integer
          minimum: 1
        description: 'Rows a page: 100 by default, and never more than 1000.'
      - in: query
        name: product
        schema:
          type: string
        description: A product's code.
      - in: query
        name: series_id
        schema:
          type: integer
          minimum: 0
        description: A series' id.
      tags:
      - positions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PositionPage'
              examples:
                Circular110/08:
                  value:
                    next: null
                    results:
                    - id: 1
                      member: ALPHA
                      account: P1
                      series_id: 1
                      product: RBSF
                      expiry: '2008-06-20'
                      call_put: null
                      strike: null
                      version: 0
                      contract_size: '1165.0727'
                      long: 120
                      short: 0
                      date: '2008-05-14'
                  summary: Circular 110/08
            text/csv:
              schema:
                type: string
          description: ''
        '400':
          description: A parameter is unknown or malformed.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such row, or it is another member's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too many requests. Retry-After says how many seconds to wait.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/positions/{id}/:
    get:
      operationId: positions_retrieve
      description: Your open positions. With `changed_since`, also those that were
        closed.
      parameters:
      - in: query
        name: as_of
        schema:
          type: string
          format: date
        description: As they stood on this day, after its adjustments.
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - positions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Position'
              examples:
                Circular110/08:
                  value:
                    id: 1
                    member: ALPHA
                    account: P1
                    series_id: 1
                    product: RBSF
                    expiry: '2008-06-20'
                    call_put: null
                    strike: null
                    version: 0
                    contract_size: '1165.0727'
                    long: 120
                    short: 0
                    date: '2008-05-14'
                  summary: Circular 110/08
          description: ''
        '400':
          description: A parameter is unknown or malformed.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such row, or it is another member's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too many requests. Retry-After says how many seconds to wait.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/products/:
    get:
      operationId: products_list
      description: Every product.
      parameters:
      - in: query
        name: changed_since
        schema:
          type: string
          format: date-time
        description: Rows that changed at this time or later. To miss nothing, follow
          `events/`.
      - in: query
        name: cursor
        schema:
          type: string
        description: Where to go on from, as a page gave it.
      - in: query
        name: isin
        schema:
          type: string
        description: The share's ISIN.
      - in: query
        name: page_size
        schema:
          type: integer
          minimum: 1
        description: 'Rows a page: 100 by default, and never more than 1000.'
      - in: query
        name: product
        schema:
          type: string
        description: A product's code.
      - in: query
        name: status
        schema:
          type: string
          enum:
          - active
          - discontinued
          - halted
          - pending
        description: The product's status.
      - in: query
        name: type
        schema:
          type: string
          enum:
          - dividend_future
          - future
          - option
        description: The product's type.
      tags:
      - products
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ProductPage'
          description: ''
        '400':
          description: A parameter is unknown or malformed.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such row, or it is another member's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too many requests. Retry-After says how many seconds to wait.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/products/{code}/:
    get:
      operationId: products_retrieve
      description: Every product.
      parameters:
      - in: path
        name: code
        schema:
          type: string
        required: true
      tags:
      - products
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Product'
          description: ''
        '400':
          description: A parameter is unknown or malformed.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such row, or it is another member's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too many requests. Retry-After says how many seconds to wait.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/products/{code}/lineage/:
    get:
      operationId: products_lineage_list
      description: A product with all that it replaces and all that replace it.
      parameters:
      - in: path
        name: code
        schema:
          type: string
        required: true
      - in: query
        name: cursor
        schema:
          type: string
        description: Where to go on from, as a page gave it.
      - in: query
        name: page_size
        schema:
          type: integer
          minimum: 1
        description: 'Rows a page: 100 by default, and never more than 1000.'
      tags:
      - products
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ProductPage'
          description: ''
        '400':
          description: A parameter is unknown or malformed.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such row, or it is another member's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too many requests. Retry-After says how many seconds to wait.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/series/:
    get:
      operationId: series_list
      description: Every series. Its id stays the same through every adjustment.
      parameters:
      - in: query
        name: as_of
        schema:
          type: string
          format: date
        description: As they stood on this day, after its adjustments.
      - in: query
        name: changed_since
        schema:
          type: string
          format: date-time
        description: Rows that changed at this time or later. To miss nothing, follow
          `events/`.
      - in: query
        name: cursor
        schema:
          type: string
        description: Where to go on from, as a page gave it.
      - in: query
        name: expiry
        schema:
          type: string
          format: date
        description: Expiring on this day.
      - in: query
        name: expiry_from
        schema:
          type: string
          format: date
        description: Expiring on this day or later.
      - in: query
        name: isin
        schema:
          type: string
        description: The share's ISIN.
      - in: query
        name: page_size
        schema:
          type: integer
          minimum: 1
        description: 'Rows a page: 100 by default, and never more than 1000.'
      - in: query
        name: product
        schema:
          type: string
        description: A product's code.
      - in: query
        name: status
        schema:
          type: string
          enum:
          - active
          - discontinued
          - halted
          - pending
        description: The product's status.
      tags:
      - series
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SeriesPage'
              examples:
                Circular110/08:
                  value:
                    next: null
                    results:
                    - id: 1
                      product: RBSF
                      expiry: '2008-06-20'
                      call_put: null
                      strike: null
                      version: 0
                      contract_size: '1165.0727'
                      style: standard
                      currency: GBX
                      listed_date: null
                      changed_at: '2008-05-14T22:00:00Z'
                      dividends_paid: null
                  summary: Circular 110/08
          description: ''
        '400':
          description: A parameter is unknown or malformed.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such row, or it is another member's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too many requests. Retry-After says how many seconds to wait.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/series/{id}/:
    get:
      operationId: series_retrieve
      description: Every series. Its id stays the same through every adjustment.
      parameters:
      - in: query
        name: as_of
        schema:
          type: string
          format: date
        description: As they stood on this day, after its adjustments.
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - series
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Series'
              examples:
                Circular110/08:
                  value:
                    id: 1
                    product: RBSF
                    expiry: '2008-06-20'
                    call_put: null
                    strike: null
                    version: 0
                    contract_size: '1165.0727'
                    style: standard
                    currency: GBX
                    listed_date: null
                    changed_at: '2008-05-14T22:00:00Z'
                    dividends_paid: null
                  summary: Circular 110/08
          description: ''
        '400':
          description: A parameter is unknown or malformed.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such row, or it is another member's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too many requests. Retry-After says how many seconds to wait.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/series/{id}/delivery/:
    get:
      operationId: series_delivery
      description: What the holder gets for exercising one contract of an option series,
        on its present terms.
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: query
        name: share_price
        schema:
          type: string
        description: In the series' currency.
        required: true
      tags:
      - series
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Delivery'
          description: ''
        '400':
          description: A parameter is unknown or malformed.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such row, or it is another member's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too many requests. Retry-After says how many seconds to wait.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '409':
          description: The series is a future, or has been settled.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
  /api/v1/series/{id}/history/:
    get:
      operationId: series_history_list
      description: Each change of a series' size, strike and price, with its circular
        and signers.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
        description: Where to go on from, as a page gave it.
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          minimum: 1
        description: 'Rows a page: 100 by default, and never more than 1000.'
      tags:
      - series
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SeriesChangePage'
              examples:
                Circular110/08:
                  value:
                    next: null
                    results:
                    - id: 1
                      action: 1
                      circular: 110/08
                      ex_date: '2008-05-15'
                      is_reversal: false
                      corrects_circular: null
                      old_strike: null
                      new_strike: null
                      old_version: 0
                      new_version: 0
                      old_size: '1000.0000'
                      new_size: '1165.0727'
                      old_price: '321.0000'
                      new_price: '275.5193'
                      r_factor: '0.85831556'
                      rulebook: fractional-sizes
                      equalisation: null
                      exact_equalisation: null
                      signed_by:
                      - First Officer
                      - Second Officer
                  summary: Circular 110/08
          description: ''
        '400':
          description: A parameter is unknown or malformed.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The token is missing, unknown, expired or revoked.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '404':
          description: There is no such row, or it is another member's.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '429':
          description: Too many requests. Retry-After says how many seconds to wait.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
components:
  schemas:
    Adjustment:
      type: object
      properties:
        id:
          type: integer
        member:
          type: string
        account:
          type: string
        series_id:
          type: integer
        product:
          type: string
        expiry:
          type: string
          format: date
        call_put:
          type: string
          enum:
          - C
          - P
          - null
          nullable: true
        action:
          type: integer
        circular:
          type: string
        ex_date:
          type: string
          format: date
          description: Or the day on which a reversal took effect.
        is_reversal:
          type: boolean
        corrects_circular:
          type: string
          nullable: true
          description: 'On a row that a correction wrote: the circular that it corrects.'
        long:
          type: integer
        short:
          type: integer
        old_strike:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
        new_strike:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
        old_version:
          type: integer
        new_version:
          type: integer
        old_size:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
        new_size:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
        old_price:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
        new_price:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
        currency:
          type: string
        r_factor:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
        rulebook:
          type: string
        corrects:
          type: integer
          nullable: true
          description: The id of the row that it replaces.
      required:
      - account
      - action
      - call_put
      - circular
      - corrects
      - corrects_circular
      - currency
      - ex_date
      - expiry
      - id
      - is_reversal
      - long
      - member
      - new_price
      - new_size
      - new_strike
      - new_version
      - old_price
      - old_size
      - old_strike
      - old_version
      - product
      - r_factor
      - rulebook
      - series_id
      - short
    AdjustmentPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          example: null
        results:
          type: array
          items:
            $ref: '#/components/schemas/Adjustment'
      required:
      - next
      - results
    CashFlow:
      type: object
      properties:
        id:
          type: integer
        member:
          type: string
        account:
          type: string
        series_id:
          type: integer
        product:
          type: string
        expiry:
          type: string
          format: date
        call_put:
          type: string
          enum:
          - C
          - P
          - null
          nullable: true
        action:
          type: integer
        circular:
          type: string
        ex_date:
          type: string
          format: date
          description: Or the day on which a reversal took effect.
        is_reversal:
          type: boolean
        corrects_circular:
          type: string
          nullable: true
          description: 'On a row that a correction wrote: the circular that it corrects.'
        kind:
          enum:
          - variation_margin
          - equalisation
          - settlement
          type: string
          description: |-
            * `variation_margin` - Variation margin
            * `equalisation` - Equalisation
            * `settlement` - Settlement
          x-spec-enum-id: 2ab9d0d6fe8f05bc
        net:
          type: integer
          description: Long less short.
        settlement_price:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
          description: Of the ex day, for a variation margin.
        amount:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          description: You receive it, or pay it where negative.
        currency:
          type: string
          description: Contracts in pence pay in pounds.
        corrects:
          type: integer
          nullable: true
          description: The id of the position's previous row. Both amounts count.
      required:
      - account
      - action
      - amount
      - call_put
      - circular
      - corrects
      - corrects_circular
      - currency
      - ex_date
      - expiry
      - id
      - is_reversal
      - kind
      - member
      - net
      - product
      - series_id
      - settlement_price
    CashFlowPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          example: null
        results:
          type: array
          items:
            $ref: '#/components/schemas/CashFlow'
      required:
      - next
      - results
    Circular:
      type: object
      properties:
        id:
          type: integer
        number:
          type: string
        date:
          type: string
          format: date
        action:
          type: integer
        purpose:
          enum:
          - announce
          - amend
          - withdraw
          - reverse
          - correct
          type: string
          description: |-
            * `announce` - Announce
            * `amend` - Amend
            * `withdraw` - Withdraw
            * `reverse` - Reverse
            * `correct` - Correct
          x-spec-enum-id: 5d2747a03ef876ab
        title:
          type: string
        summary:
          type: string
        signed_by:
          type: array
          items:
            type: string
        page:
          type: string
          description: Add `?lang=de` for German.
        pdf:
          type: string
        published_at:
          type: string
          format: date-time
      required:
      - action
      - date
      - id
      - number
      - page
      - pdf
      - published_at
      - purpose
      - signed_by
      - summary
      - title
    CircularPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          example: null
        results:
          type: array
          items:
            $ref: '#/components/schemas/Circular'
      required:
      - next
      - results
    CorporateAction:
      type: object
      properties:
        id:
          type: integer
        status:
          enum:
          - announced
          - determined
          - applied
          - not_adjusted
          - reversed
          - withdrawn
          type: string
          description: |-
            * `announced` - Announced
            * `determined` - Determined
            * `applied` - Applied
            * `not_adjusted` - Not adjusted
            * `reversed` - Reversed
            * `withdrawn` - Withdrawn
          x-spec-enum-id: 1f1174bea028827b
        circular:
          type: string
          description: The one that announced it.
        circulars:
          type: array
          items:
            type: string
          description: With amendments, withdrawal and reversal.
        company:
          type: string
        isin:
          type: string
        kind:
          enum:
          - rights_issue
          - bonus_issue
          - split
          - reverse_split
          - special_dividend
          - capital_repayment
          - merger
          - mixed_offer
          - distribution
          - spin_off_basket
          - isin_change
          - name_change
          - code_change
          - size_conversion
          - cash_offer
          - delisting
          type: string
          description: |-
            * `rights_issue` - rights_issue
            * `bonus_issue` - bonus_issue
            * `split` - split
            * `reverse_split` - reverse_split
            * `special_dividend` - special_dividend
            * `capital_repayment` - capital_repayment
            * `merger` - merger
            * `mixed_offer` - mixed_offer
            * `distribution` - distribution
            * `spin_off_basket` - spin_off_basket
            * `isin_change` - isin_change
            * `name_change` - name_change
            * `code_change` - code_change
            * `size_conversion` - size_conversion
            * `cash_offer` - cash_offer
            * `delisting` - delisting
          x-spec-enum-id: 708112930bfd330d
        terms:
          type: object
          additionalProperties:
            type: string
          description: As signed. Each kind has its own.
        currency:
          type: string
        last_cum_date:
          type: string
          format: date
          nullable: true
        ex_date:
          type: string
          format: date
          nullable: true
          description: Null while it is to be announced.
        sequence:
          type: integer
          description: Its place among the share's actions of that day.
        products:
          type: array
          items:
            type: string
        successors:
          type: array
          items:
            $ref: '#/components/schemas/Successor'
        wind_down:
          type: array
          items:
            type: string
        standard_sizes:
          type: object
          additionalProperties:
            type: string
        new_isin:
          type: string
          nullable: true
        new_name:
          type: string
          nullable: true
        distributed_isin:
          type: string
          nullable: true
        event_reference:
          type: string
          nullable: true
        closing_price:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
        confirmed_terms:
          type: object
          additionalProperties:
            type: string
          nullable: true
        r_factor:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
        rulebook:
          type: string
          nullable: true
        outcomes:
          type: array
          items:
            $ref: '#/components/schemas/Outcome'
          nullable: true
        reversal_date:
          type: string
          format: date
          nullable: true
        suspended:
          type: boolean
          description: It is overdue, and its products do not trade.
        changed_at:
          type: string
          format: date-time
          description: Of its latest event.
        conditional:
          type: boolean
          description: It may yet lapse.
        public_date:
          type: string
          format: date
          nullable: true
        new_codes:
          type: object
          additionalProperties:
            type: string
          nullable: true
          description: By present product code.
      required:
      - changed_at
      - circular
      - circulars
      - closing_price
      - company
      - conditional
      - confirmed_terms
      - currency
      - distributed_isin
      - event_reference
      - ex_date
      - id
      - isin
      - kind
      - last_cum_date
      - new_codes
      - new_isin
      - new_name
      - outcomes
      - products
      - public_date
      - r_factor
      - reversal_date
      - rulebook
      - sequence
      - standard_sizes
      - status
      - successors
      - suspended
      - terms
      - wind_down
    CorporateActionPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          example: null
        results:
          type: array
          items:
            $ref: '#/components/schemas/CorporateAction'
      required:
      - next
      - results
    Delivery:
      type: object
      properties:
        series_id:
          type: integer
        contract_size:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
        shares:
          type: integer
          description: The holder receives them, or delivers them where negative.
        strike_amount:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          description: For those shares. The holder receives it, or pays it where
            negative.
        fraction:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          description: Of a share. It is paid, not delivered.
        fraction_amount:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          description: Fraction × (share price − strike) for a call; the reverse for
            a put.
        currency:
          type: string
          description: Of both amounts. Contracts in pence pay in pounds.
      required:
      - contract_size
      - currency
      - fraction
      - fraction_amount
      - series_id
      - shares
      - strike_amount
    Event:
      type: object
      properties:
        id:
          type: integer
        kind:
          enum:
          - announced
          - amended
          - withdrawn
          - reversal_announced
          - determined
          - orders_deleted
          - applied
          - not_adjusted
          - reversed
          - margin_booked
          - first_day_announced
          - product_introduced
          - halted
          - discontinued
          - suspended
          - resumed
          - correction_announced
          - corrected
          type: string
          description: |-
            * `announced` - Announced
            * `amended` - Amended
            * `withdrawn` - Withdrawn
            * `reversal_announced` - Reversal announced
            * `determined` - Determined
            * `orders_deleted` - Orders deleted
            * `applied` - Applied
            * `not_adjusted` - Not adjusted
            * `reversed` - Reversed
            * `margin_booked` - Margin booked
            * `first_day_announced` - First day announced
            * `product_introduced` - Product introduced
            * `halted` - Halted
            * `discontinued` - Discontinued
            * `suspended` - Suspended
            * `resumed` - Resumed
            * `correction_announced` - Correction announced
            * `corrected` - Corrected
          x-spec-enum-id: 327e777754d2084e
        action:
          type: integer
          nullable: true
        circular:
          type: string
          nullable: true
        message:
          type: integer
          nullable: true
        products:
          type: array
          items:
            type: string
        occurred_at:
          type: string
          format: date-time
      required:
      - action
      - circular
      - id
      - kind
      - message
      - occurred_at
      - products
    EventPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          example: null
        cursor:
          type: string
          description: Poll with it, also after the last page.
          example: '4'
        results:
          type: array
          items:
            $ref: '#/components/schemas/Event'
      required:
      - cursor
      - next
      - results
    Fault:
      type: object
      properties:
        line:
          type: integer
          nullable: true
        field:
          type: string
          nullable: true
        cause:
          type: string
      required:
      - cause
      - field
      - line
    FeedDelivery:
      type: object
      properties:
        id:
          type: integer
        kind:
          enum:
          - products
          - series
          - positions
          - settlement_prices
          - closing_prices
          - orders
          - fair_values
          - notices
          type: string
          description: |-
            * `products` - products
            * `series` - series
            * `positions` - positions
            * `settlement_prices` - settlement_prices
            * `closing_prices` - closing_prices
            * `orders` - orders
            * `fair_values` - fair_values
            * `notices` - notices
          x-spec-enum-id: 9dabe30f86c1c54c
        name:
          type: string
        state:
          type: string
          readOnly: true
          description: '`queued`, `running`, `loaded` or `refused`. A dry run that
            passes ends as `checked`.'
        superseded:
          type: boolean
          readOnly: true
          description: A later file of this kind has come, so the book may no longer
            hold what this one says.
        faults:
          type: array
          items:
            $ref: '#/components/schemas/Fault'
        report:
          type: array
          items:
            type: string
          readOnly: true
          description: What was loaded, in words.
        rows_read:
          type: integer
        sha256:
          type: string
          nullable: true
          description: Of the unpacked body.
        received_at:
          type: string
          format: date-time
      required:
      - faults
      - id
      - kind
      - name
      - received_at
      - report
      - rows_read
      - sha256
      - state
      - superseded
    InvalidParam:
      type: object
      properties:
        name:
          type: string
        reason:
          type: string
      required:
      - name
      - reason
    Message:
      type: object
      properties:
        id:
          type: integer
        kind:
          enum:
          - announced
          - amended
          - withdrawn
          - reversal_announced
          - determined
          - orders_deleted
          - applied
          - not_adjusted
          - reversed
          - margin_booked
          - first_day_announced
          - product_introduced
          - halted
          - discontinued
          - suspended
          - resumed
          - correction_announced
          - corrected
          type: string
          description: |-
            * `announced` - Announced
            * `amended` - Amended
            * `withdrawn` - Withdrawn
            * `reversal_announced` - Reversal announced
            * `determined` - Determined
            * `orders_deleted` - Orders deleted
            * `applied` - Applied
            * `not_adjusted` - Not adjusted
            * `reversed` - Reversed
            * `margin_booked` - Margin booked
            * `first_day_announced` - First day announced
            * `product_introduced` - Product introduced
            * `halted` - Halted
            * `discontinued` - Discontinued
            * `suspended` - Suspended
            * `resumed` - Resumed
            * `correction_announced` - Correction announced
            * `corrected` - Corrected
          x-spec-enum-id: 327e777754d2084e
        action:
          type: integer
          nullable: true
        circular:
          type: string
          nullable: true
        products:
          type: array
          items:
            type: string
        subject:
          type: string
        documents:
          type: object
          additionalProperties: {}
          description: 'For `en` and `de`: a subject and blocks of text.'
        audit_link:
          type: integer
          description: The link of the audit chain that seals the message.
        audit_head:
          type: string
          description: That link's digest.
        published_at:
          type: string
          format: date-time
      required:
      - action
      - audit_head
      - audit_link
      - circular
      - documents
      - id
      - kind
      - products
      - published_at
      - subject
    MessagePage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          example: null
        results:
          type: array
          items:
            $ref: '#/components/schemas/Message'
      required:
      - next
      - results
    Outcome:
      type: object
      properties:
        code:
          type: string
        outcome:
          enum:
          - adjusted
          - no_open_interest
          - worthless
          - basket_adjusted
          - nothing_to_convert
          - settled
          type: string
          description: |-
            * `adjusted` - Adjusted
            * `no_open_interest` - No open interest
            * `worthless` - Worthless
            * `basket_adjusted` - Basket adjusted
            * `nothing_to_convert` - Nothing to convert
            * `settled` - Settled
          x-spec-enum-id: c83bd440331e76da
        open_interest:
          type: integer
        series:
          type: integer
          description: How many of its series change.
      required:
      - code
      - open_interest
      - outcome
      - series
    Position:
      type: object
      properties:
        id:
          type: integer
        member:
          type: string
        account:
          type: string
        series_id:
          type: integer
        product:
          type: string
        expiry:
          type: string
          format: date
        call_put:
          type: string
          enum:
          - C
          - P
          - null
          nullable: true
        strike:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
        version:
          type: integer
        contract_size:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
        long:
          type: integer
        short:
          type: integer
        date:
          type: string
          format: date
          description: Since when these numbers are held.
      required:
      - account
      - call_put
      - contract_size
      - date
      - expiry
      - id
      - long
      - member
      - product
      - series_id
      - short
      - strike
      - version
    PositionPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          example: null
        results:
          type: array
          items:
            $ref: '#/components/schemas/Position'
      required:
      - next
      - results
    Problem:
      type: object
      properties:
        type:
          type: string
        title:
          type: string
        status:
          type: integer
        detail:
          type: string
        invalid_params:
          type: array
          items:
            $ref: '#/components/schemas/InvalidParam'
      required:
      - detail
      - status
      - title
      - type
    Product:
      type: object
      properties:
        id:
          type: integer
        code:
          type: string
        type:
          enum:
          - option
          - future
          - dividend_future
          type: string
          description: |-
            * `option` - Option
            * `future` - Future
            * `dividend_future` - Dividend future
          x-spec-enum-id: bab8ae1d1498831d
        status:
          enum:
          - pending
          - active
          - halted
          - discontinued
          type: string
          description: |-
            * `pending` - Pending
            * `active` - Active
            * `halted` - Halted
            * `discontinued` - Discontinued
          x-spec-enum-id: 22d2abbd1280506d
        underlying_isin:
          type: string
        underlying_name:
          type: string
        market:
          type: string
        product_isin:
          type: string
          nullable: true
        currency:
          type: string
          description: Of strikes and prices. GBX is pence.
        contract_size:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          description: Of newly listed series. Each series has its own.
        strike_decimals:
          type: integer
        predecessor:
          type: string
          nullable: true
        successor:
          type: string
          nullable: true
        winds_down:
          type: boolean
          description: It gets no new expiries.
        changed_at:
          type: string
          format: date-time
        exercise:
          enum:
          - american
          - european
          type: string
          x-spec-enum-id: 6fa2f6db2e5346ae
          description: |-
            Of an option.

            * `american` - American
            * `european` - European
        settled_date:
          type: string
          format: date
          nullable: true
          description: When it ended at fair value.
      required:
      - changed_at
      - code
      - contract_size
      - currency
      - exercise
      - id
      - market
      - predecessor
      - product_isin
      - settled_date
      - status
      - strike_decimals
      - successor
      - type
      - underlying_isin
      - underlying_name
      - winds_down
    ProductPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          example: null
        results:
          type: array
          items:
            $ref: '#/components/schemas/Product'
      required:
      - next
      - results
    Series:
      type: object
      properties:
        id:
          type: integer
        product:
          type: string
        expiry:
          type: string
          format: date
        call_put:
          type: string
          enum:
          - C
          - P
          - null
          nullable: true
        strike:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
        version:
          type: integer
        contract_size:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
        style:
          enum:
          - standard
          - lepo
          - flexible
          type: string
          description: |-
            * `standard` - Standard
            * `lepo` - LEPO
            * `flexible` - Flexible
          x-spec-enum-id: 74375315435df2a0
        currency:
          type: string
        listed_date:
          type: string
          format: date
          nullable: true
        changed_at:
          type: string
          format: date-time
        dividends_paid:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
          description: So far in a dividend future's period, as of today.
      required:
      - call_put
      - changed_at
      - contract_size
      - currency
      - dividends_paid
      - expiry
      - id
      - listed_date
      - product
      - strike
      - style
      - version
    SeriesChange:
      type: object
      properties:
        id:
          type: integer
        action:
          type: integer
        circular:
          type: string
        ex_date:
          type: string
          format: date
          description: Or the day on which a reversal took effect.
        is_reversal:
          type: boolean
        corrects_circular:
          type: string
          nullable: true
          description: 'On a row that a correction wrote: the circular that it corrects.'
        old_strike:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
        new_strike:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
        old_version:
          type: integer
        new_version:
          type: integer
        old_size:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
        new_size:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
        old_price:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
        new_price:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
        r_factor:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
        rulebook:
          type: string
        equalisation:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
          description: What the long receives per contract.
        exact_equalisation:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
          description: The same before rounding. Null where it was rounded per contract.
        signed_by:
          type: array
          items:
            type: string
      required:
      - action
      - circular
      - corrects_circular
      - equalisation
      - ex_date
      - exact_equalisation
      - id
      - is_reversal
      - new_price
      - new_size
      - new_strike
      - new_version
      - old_price
      - old_size
      - old_strike
      - old_version
      - r_factor
      - rulebook
      - signed_by
    SeriesChangePage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          example: null
        results:
          type: array
          items:
            $ref: '#/components/schemas/SeriesChange'
      required:
      - next
      - results
    SeriesPage:
      type: object
      properties:
        next:
          type: string
          format: uri
          nullable: true
          example: null
        results:
          type: array
          items:
            $ref: '#/components/schemas/Series'
      required:
      - next
      - results
    Successor:
      type: object
      properties:
        replaces:
          type: string
        code:
          type: string
        contract_size:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
        isin:
          type: string
          nullable: true
        trading_from:
          type: string
          format: date
          nullable: true
      required:
      - code
      - contract_size
      - isin
      - replaces
      - trading_from
    WhatIf:
      type: object
      properties:
        indicative:
          type: boolean
          description: 'Always true: the confirmed closing price rules.'
        action:
          type: integer
        closing_price:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
        r_factor:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
          description: Null where the rights are worthless.
        rulebook:
          type: string
        outcomes:
          type: array
          items:
            $ref: '#/components/schemas/Outcome'
        results:
          type: array
          items:
            $ref: '#/components/schemas/WhatIfPosition'
      required:
      - action
      - closing_price
      - indicative
      - outcomes
      - r_factor
      - results
      - rulebook
    WhatIfPosition:
      type: object
      properties:
        member:
          type: string
        account:
          type: string
        series_id:
          type: integer
        product:
          type: string
        expiry:
          type: string
          format: date
        call_put:
          type: string
          enum:
          - C
          - P
          - null
          nullable: true
        long:
          type: integer
        short:
          type: integer
        equalisation:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
          description: For the position, at the latest settlement price.
        settlement:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          description: Only in a settlement, where the series has a fair value in
            `new_price`.
        currency:
          type: string
          description: Of the equalisation or the settlement.
        old_strike:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
        new_strike:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
        old_version:
          type: integer
        new_version:
          type: integer
        old_size:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
        new_size:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
        old_price:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
        new_price:
          type: string
          format: decimal
          pattern: ^-?\d+(\.\d+)?$
          nullable: true
      required:
      - account
      - call_put
      - currency
      - equalisation
      - expiry
      - long
      - member
      - new_price
      - new_size
      - new_strike
      - new_version
      - old_price
      - old_size
      - old_strike
      - old_version
      - product
      - series_id
      - short
    WhatIfRequest:
      type: object
      properties:
        closing_price:
          type: string
          format: decimal
          pattern: ^\d{1,12}(\.\d{1,12})?$
          description: In the action's currency. Needed where R depends on it.
        prices:
          type: object
          additionalProperties:
            type: string
            format: decimal
            pattern: ^\d{1,12}(\.\d{1,12})?$
          description: Other prices and rates among the terms, by name.
        fair_values:
          type: object
          additionalProperties:
            type: string
            format: decimal
            pattern: ^\d{1,12}(\.\d{1,12})?$
          description: For a settlement, by series id. Any other series is taken at
            its published value or, before the result, at its intrinsic value; a future
            at the share price.
  securitySchemes:
    feedToken:
      type: http
      scheme: bearer
    token:
      type: http
      scheme: bearer
