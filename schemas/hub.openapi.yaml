openapi: 3.0.3
info:
  title: Datashare Network hub
  version: "1"
  description: |
    The bulletin board and pigeonhole. Bodies are deterministic CBOR, whose structures are in
    wire.cddl; any other encoding of the same value is refused. A request's `maxLength` is in bytes.
    Nothing variable travels in a URL. Every request is safe to repeat.
    At an address that a recovery has retired, every route but the manifests and revoking gives 410 `expired`.
security:
  - accessKey: []
paths:
  /v1/manifests:
    get:
      operationId: getManifests
      summary: List the manifests that have not lapsed, up to the next epoch's.
      security: []
      responses:
        "200":
          description: A list of signed manifests.
          content: &cbor
            application/cbor:
              schema: {type: string, format: binary}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Busy"}
  /v1/head:
    get:
      operationId: getHead
      summary: Get the number of the last block, and the last 16 hashes.
      responses:
        "200":
          description: A head. Its number is 0 before the first block.
          content: *cbor
        "401": {$ref: "#/components/responses/NoAccess"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Busy"}
  /v1/blocks:
    post:
      operationId: getBlocks
      summary: Get the blocks after a given one or, if the chain does not continue from it, from the oldest.
      requestBody:
        description: A blocks request.
        required: true
        content:
          application/cbor:
            schema: {type: string, format: binary, maxLength: 262144}
      responses:
        "200":
          description: A page of about 4 MiB, with the headers of all later blocks. It is empty if nothing is new.
          content: *cbor
        "400": {$ref: "#/components/responses/Malformed"}
        "401": {$ref: "#/components/responses/NoAccess"}
        "408": {$ref: "#/components/responses/Incomplete"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/NotCBOR"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Busy"}
  /v1/entries:
    post:
      operationId: postEntry
      summary: Write an entry. A refused write spends no token.
      parameters:
        - name: Datashare-Signer
          in: header
          description: |
            With a batch of replies: a `signer`, in base64url without padding. A search keeps one reply from each
            listed pseudonym that signs, and a bounded number of others. The rest are dropped without a refusal.
          schema: {type: string}
      requestBody:
        description: A post, which is an entry and, for a record, its filter unless the hub holds it.
        required: true
        content:
          application/cbor:
            schema: {type: string, format: binary, maxLength: 8404992}
      responses:
        "204":
          description: The entry is on disk, from this request or an earlier one.
        "400": {$ref: "#/components/responses/Malformed"}
        "401": {$ref: "#/components/responses/NoAccess"}
        "403":
          description: "`forged`: a token or signature does not verify. `expired`: the token's epoch is not current, or a later manifest replaces the revocation's key. `revoked`: the record's pseudonym is."
          content: &problem
            application/problem+json:
              schema: {$ref: "#/components/schemas/Problem"}
        "404":
          description: "`not_found`: the revoked pseudonym never had a record."
          content: *problem
        "408": {$ref: "#/components/responses/Incomplete"}
        "409":
          description: "`spent`: the token paid for another entry. `taken`: the address holds other bytes. `stale_record`: the sequence number is not above the current one. `filter_missing`: send the filter too."
          content: *problem
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/NotCBOR"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Busy"}
        "507":
          description: "`full`: the entry's share of the storage cap or the limit on pseudonyms is reached, or the hub keeps signed replies only."
          content: *problem
  /v1/revoke:
    post:
      operationId: postRevocation
      summary: Revoke a pseudonym. This works without the access key, and on a full hub.
      security: []
      requestBody:
        description: An entry that holds a revocation.
        required: true
        content:
          application/cbor:
            schema: {type: string, format: binary, maxLength: 8192}
      responses:
        "204":
          description: The entry is on disk, from this request or an earlier one.
        "400": {$ref: "#/components/responses/Malformed"}
        "403":
          description: "`forged`: the proof is neither the owner's nor the organisation's. `expired`: no manifest covers the present, or a later one replaces the organisation's key."
          content: *problem
        "404":
          description: "`not_found`: the pseudonym never had a record."
          content: *problem
        "408": {$ref: "#/components/responses/Incomplete"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/NotCBOR"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Busy"}
  /v1/identity:
    post:
      operationId: getIdentity
      summary: Get what a pseudonym is derived from, which a revocation has to name.
      requestBody:
        description: A pseudonym.
        required: true
        content:
          application/cbor:
            schema: {type: string, format: binary, maxLength: 262144}
      responses:
        "200":
          description: An identity. Check that it gives the pseudonym.
          content: *cbor
        "400": {$ref: "#/components/responses/Malformed"}
        "401": {$ref: "#/components/responses/NoAccess"}
        "404":
          description: "`not_found`: the pseudonym never had a record."
          content: *problem
        "408": {$ref: "#/components/responses/Incomplete"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/NotCBOR"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Busy"}
  /v1/filters:
    post:
      operationId: getFilters
      summary: Get tag filters.
      requestBody:
        description: A list of at most 256 hashes.
        required: true
        content:
          application/cbor:
            schema: {type: string, format: binary, maxLength: 262144}
      responses:
        "200":
          description: The filters in order, each empty if unknown. The list stops early at about 4 MiB, but never before the first.
          content: *cbor
        "400": {$ref: "#/components/responses/Malformed"}
        "401": {$ref: "#/components/responses/NoAccess"}
        "408": {$ref: "#/components/responses/Incomplete"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/NotCBOR"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Busy"}
  /v1/replies:
    post:
      operationId: getReplies
      summary: Get a search's replies from a position.
      requestBody:
        description: A replies request.
        required: true
        content:
          application/cbor:
            schema: {type: string, format: binary, maxLength: 262144}
      responses:
        "200":
          description: At most 500 consecutive replies. If there are none, the first position equals the total.
          content: *cbor
        "400": {$ref: "#/components/responses/Malformed"}
        "401": {$ref: "#/components/responses/NoAccess"}
        "404":
          description: "`unknown_query`: the search has expired or was never posted."
          content: *problem
        "408": {$ref: "#/components/responses/Incomplete"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/NotCBOR"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Busy"}
  /v1/mailbox:
    post:
      operationId: getMailbox
      summary: Read a mailbox, which stays as it is.
      requestBody:
        description: An address.
        required: true
        content:
          application/cbor:
            schema: {type: string, format: binary, maxLength: 262144}
      responses:
        "200":
          description: A byte string, empty if nothing is there.
          content: *cbor
        "400": {$ref: "#/components/responses/Malformed"}
        "401": {$ref: "#/components/responses/NoAccess"}
        "404":
          description: "`not_found`: the network's delivery is not `pairwise`."
          content: *problem
        "408": {$ref: "#/components/responses/Incomplete"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/NotCBOR"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Busy"}
  /v1/pir:
    post:
      operationId: fetchPrivately
      summary: Fetch one slot of a range without saying which.
      parameters:
        - name: Datashare-Stamp
          in: header
          description: |
            A traffic token's `stamp` on this fetch, in base64url without padding. It is spent even if the fetch is then
            refused. Without one, or with one that is spent or expired, the fetch takes the lane for free ones.
          schema: {type: string}
      requestBody:
        description: A PIR request for at most 2,097,152 positions.
        required: true
        content:
          application/cbor:
            schema: {type: string, format: binary, maxLength: 262144}
      responses:
        "200":
          description: A byte string with the PIR response.
          content: *cbor
        "400": {$ref: "#/components/responses/Malformed"}
        "401": {$ref: "#/components/responses/NoAccess"}
        "403":
          description: "`forged`: the stamp does not verify."
          content: *problem
        "404":
          description: "`not_found`: the network's delivery is not `pir`."
          content: *problem
        "408": {$ref: "#/components/responses/Incomplete"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "415": {$ref: "#/components/responses/NotCBOR"}
        "500": {$ref: "#/components/responses/Internal"}
        "503": {$ref: "#/components/responses/Busy"}
components:
  securitySchemes:
    accessKey:
      type: http
      scheme: bearer
      description: The epoch's access key, which all members share, in base64url without padding.
  responses:
    Malformed:
      description: "`malformed`: the body is not what the format allows."
      content: *problem
    NoAccess:
      description: "`no_access`: the access key is missing or not current."
      content: *problem
    Incomplete:
      description: "`busy`: the body did not arrive whole and in time."
      content: *problem
    TooLarge:
      description: "`too_large`: the body, or a count or size inside it, is over its limit."
      content: *problem
    NotCBOR:
      description: "`malformed`: the content type is not application/cbor."
      content: *problem
    Internal:
      description: "`internal`: the hub failed. A write may or may not have happened, so repeat it."
      content: *problem
    Busy:
      description: "`busy`: try again later."
      content: *problem
  schemas:
    Problem:
      description: An RFC 9457 problem document. Programs go by its code.
      type: object
      additionalProperties: false
      required: [title, status, detail, code]
      properties:
        title: {type: string, minLength: 1}
        status: {type: integer}
        detail: {type: string, minLength: 1}
        code:
          type: string
          enum: [malformed, too_large, not_found, busy, internal, no_access, forged, expired, spent, taken,
            stale_record, filter_missing, revoked, unknown_query, full]
