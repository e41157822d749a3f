openapi: 3.1.0
info:
  title: Datashare Network issuer
  version: "1"
  description: >-
    Admits members and signs their tokens blindly. Bodies are deterministic CBOR, as in wire.cddl:
    a structure is an array of its fields, and `format: binary` is a byte string whose lengths are in bytes.
    A member is identified by the credential in the body. A request is at most 16 KiB, or 256 KiB for tokens.
servers:
  - url: /v1
paths:
  /join:
    post:
      operationId: join
      summary: Redeem an invitation. Repeating it with the same credential succeeds.
      requestBody:
        required: true
        content: { application/cbor: { schema: { $ref: "#/components/schemas/JoinRequest" } } }
      responses:
        "204": { description: Joined }
        "400": { $ref: "#/components/responses/Malformed" }
        "403": { $ref: "#/components/responses/Forbidden" }
        default: { $ref: "#/components/responses/Failed" }
  /sign-in:
    post:
      operationId: startSignIn
      summary: Get the provider's page. Its nonce is the credential's commitment, in hexadecimal.
      requestBody:
        required: true
        content: { application/cbor: { schema: { $ref: "#/components/schemas/SignInRequest" } } }
      responses:
        "200":
          description: The address to open in a browser. Its `redirect_uri` may name another port, at which the sidecar must then listen.
          content: { application/cbor: { schema: { type: string, pattern: "^https?://" } } }
        "400": { $ref: "#/components/responses/Malformed" }
        "403": { $ref: "#/components/responses/Forbidden" }
        default: { $ref: "#/components/responses/Failed" }
  /sign-in/code:
    post:
      operationId: endSignIn
      summary: Have the issuer redeem the code and bind the credential. Repeating it succeeds.
      requestBody:
        required: true
        content: { application/cbor: { schema: { $ref: "#/components/schemas/SignInCode" } } }
      responses:
        "204": { description: Signed in }
        "400": { $ref: "#/components/responses/Malformed" }
        "403": { $ref: "#/components/responses/Forbidden" }
        default: { $ref: "#/components/responses/Failed" }
  /allowance:
    post:
      operationId: getAllowance
      summary: An epoch's access key, and this issuer's share of the member's quotas
      requestBody:
        required: true
        content: { application/cbor: { schema: { $ref: "#/components/schemas/AllowanceRequest" } } }
      responses:
        "200":
          description: OK
          content: { application/cbor: { schema: { $ref: "#/components/schemas/Allowance" } } }
        "400": { $ref: "#/components/responses/Malformed" }
        "403": { $ref: "#/components/responses/Forbidden" }
        "409": { $ref: "#/components/responses/Over" }
        default: { $ref: "#/components/responses/Failed" }
  /commitments:
    post:
      operationId: openSession
      summary: Abe only. Open a session of ten minutes, which replaces the member's earlier one. It costs nothing.
      requestBody:
        required: true
        content: { application/cbor: { schema: { $ref: "#/components/schemas/CommitmentsRequest" } } }
      responses:
        "200":
          description: OK
          content: { application/cbor: { schema: { $ref: "#/components/schemas/Commitments" } } }
        "400": { $ref: "#/components/responses/Malformed" }
        "403": { $ref: "#/components/responses/Forbidden" }
        "409": { $ref: "#/components/responses/Over" }
        default: { $ref: "#/components/responses/Failed" }
  /tokens:
    post:
      operationId: getTokens
      summary: Get blind signatures, all or none. Repeating it gives the same answer and costs no more.
      requestBody:
        required: true
        content: { application/cbor: { schema: { $ref: "#/components/schemas/TokensRequest" } } }
      responses:
        "200":
          description: One response for each blinded value, in order
          content: { application/cbor: { schema: { $ref: "#/components/schemas/Values" } } }
        "400": { $ref: "#/components/responses/Malformed" }
        "403": { $ref: "#/components/responses/Forbidden" }
        "409": { $ref: "#/components/responses/Over" }
        default: { $ref: "#/components/responses/Failed" }
components:
  responses:
    Malformed:
      description: The body breaks this description, or does not suit the network's scheme. Nothing was charged.
      content:
        application/problem+json:
          schema: { allOf: [$ref: "#/components/schemas/Problem", properties: { code: { enum: [malformed] } }] }
    Forbidden:
      description: >-
        The sender may not have this. After a sign-in, `sign_in_refused` is about the account, `sign_in_needed` asks for
        another try, and `sign_in_broken` is a fault of the issuer's or the provider's settings.
      content:
        application/problem+json:
          schema:
            allOf:
              - $ref: "#/components/schemas/Problem"
              - properties: { code: { enum: [bad_invitation, not_member, suspended, sign_in_needed, sign_in_refused, sign_in_broken, over_quota] } }
    Over:
      description: >-
        `expired`: the epoch is not open.
        `session_expired`: this request has not been charged and never will be, so start again with new commitments.
      content:
        application/problem+json:
          schema: { allOf: [$ref: "#/components/schemas/Problem", properties: { code: { enum: [expired, session_expired] } }] }
    Failed:
      description: >-
        413 `too_large`, 415 `malformed`, 500 `internal`, 408 or 503 `busy`, or 507 `full`.
        After `internal` or `busy`, send the same bytes again later.
      content:
        application/problem+json:
          schema: { allOf: [$ref: "#/components/schemas/Problem", properties: { code: { enum: [too_large, malformed, internal, busy, full] } }] }
  schemas:
    Problem:
      description: RFC 9457
      type: object
      required: [title, status, detail, code]
      properties:
        title: { type: string }
        status: { type: integer }
        detail: { type: string }
        code: { type: string }
    Credential:
      description: Drawn at random by the sidecar, one for each issuer
      type: string
      format: binary
      minLength: 32
      maxLength: 32
    Session:
      description: Zero with RSA
      type: string
      format: binary
      minLength: 16
      maxLength: 16
    Epoch:
      description: Open from one retention before it starts, if it is the next, until one window after it ends
      type: integer
      minimum: 0
      maximum: 4294967295
    Purpose:
      description: 0 search, 1 record, 2 traffic
      type: integer
      minimum: 0
      maximum: 2
    Counts:
      description: Signatures, by purpose
      type: array
      minItems: 3
      maxItems: 3
      items: { type: integer, minimum: 0, maximum: 100000 }
    Values:
      type: array
      minItems: 1
      maxItems: 256
      items: { type: string, format: binary, minLength: 32, maxLength: 256 }
    Redirect:
      type: string
      pattern: '^http://127\.0\.0\.1:[1-9][0-9]{0,4}/sign-in/callback$'
      examples: ["http://127.0.0.1:8765/sign-in/callback"]
    JoinRequest:
      type: array
      minItems: 2
      maxItems: 2
      prefixItems:
        - { title: Secret, type: string, format: binary, minLength: 16, maxLength: 16 }
        - $ref: "#/components/schemas/Credential"
    SignInRequest:
      type: array
      minItems: 4
      maxItems: 4
      prefixItems:
        - $ref: "#/components/schemas/Credential"
        - $ref: "#/components/schemas/Redirect"
        - { title: State, type: string, pattern: "^[!-~]*$", minLength: 1, maxLength: 256 }
        - { title: Challenge, description: PKCE with S256, type: string, pattern: "^[A-Za-z0-9_-]*$", minLength: 43, maxLength: 43 }
    SignInCode:
      type: array
      minItems: 4
      maxItems: 4
      prefixItems:
        - $ref: "#/components/schemas/Credential"
        - $ref: "#/components/schemas/Redirect"
        - { title: Code, type: string, minLength: 1, maxLength: 16384 }
        - { title: Verifier, type: string, pattern: "^[A-Za-z0-9._~-]*$", minLength: 43, maxLength: 128 }
    AllowanceRequest:
      type: array
      minItems: 2
      maxItems: 2
      prefixItems:
        - $ref: "#/components/schemas/Credential"
        - $ref: "#/components/schemas/Epoch"
    Allowance:
      description: The access key, what is granted, and what has been issued
      type: array
      minItems: 3
      maxItems: 3
      prefixItems:
        - { title: Access, type: string, format: binary, minLength: 32, maxLength: 32 }
        - $ref: "#/components/schemas/Counts"
        - $ref: "#/components/schemas/Counts"
    CommitmentsRequest:
      type: array
      minItems: 4
      maxItems: 4
      prefixItems:
        - $ref: "#/components/schemas/Credential"
        - $ref: "#/components/schemas/Epoch"
        - $ref: "#/components/schemas/Purpose"
        - { title: Count, type: integer, minimum: 1, maximum: 256 }
    Commitments:
      type: array
      minItems: 2
      maxItems: 2
      prefixItems:
        - $ref: "#/components/schemas/Session"
        - $ref: "#/components/schemas/Values"
    TokensRequest:
      type: array
      minItems: 5
      maxItems: 5
      prefixItems:
        - $ref: "#/components/schemas/Credential"
        - $ref: "#/components/schemas/Epoch"
        - $ref: "#/components/schemas/Purpose"
        - $ref: "#/components/schemas/Session"
        - $ref: "#/components/schemas/Values"
