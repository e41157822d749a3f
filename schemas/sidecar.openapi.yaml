openapi: 3.0.3
info:
  title: Datashare Network sidecar
  version: "1"
  description: >-
    One journalist's sidecar, on loopback. Every call needs the bearer token and a loopback Host header.
    Names and messages travel in bodies, never in URLs. No call waits for the network.
    A request with an unknown, repeated or null field is refused.
    Later versions may add fields and enum values.
servers:
  - url: /api/v1
security:
  - bearer: []
paths:
  /status:
    get:
      operationId: getStatus
      summary: Membership, sync, tokens and current problems
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Status" } } }
        default: { $ref: "#/components/responses/Refused" }
  /checks:
    post:
      operationId: runChecks
      summary: Examine the index, Tor, the hub, the clock and the vault. Nothing is sent to the network.
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Checks" } } }
        default: { $ref: "#/components/responses/Refused" }
  /tickets:
    post:
      operationId: createTicket
      summary: An address that opens the sidecar's page once, within ten minutes
      responses:
        "201":
          description: Created
          content: { application/json: { schema: { $ref: "#/components/schemas/Ticket" } } }
        default: { $ref: "#/components/responses/Refused" }
  /join:
    post:
      operationId: join
      summary: Start joining. Follow it in the status.
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/Join" } } }
      responses:
        "202":
          description: Started
          content: { application/json: { schema: { $ref: "#/components/schemas/Status" } } }
        default: { $ref: "#/components/responses/Refused" }
  /refresh:
    post:
      operationId: refresh
      summary: Ask the issuers soon for extra searches that were granted
      description: This shows them, by name, that the member is online now. Doing it often can help them to guess her pseudonym.
      responses:
        "204":
          description: Done
        default: { $ref: "#/components/responses/Refused" }
  /settings:
    get:
      operationId: getSettings
      summary: The owner's guards and the default expiry
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Settings" } } }
        default: { $ref: "#/components/responses/Refused" }
    put:
      operationId: putSettings
      summary: Replace the settings
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/Settings" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Settings" } } }
        default: { $ref: "#/components/responses/Refused" }
  /bridges:
    get:
      operationId: getBridges
      summary: The bridges through which Tor connects
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Bridges" } } }
        default: { $ref: "#/components/responses/Refused" }
    put:
      operationId: putBridges
      summary: Replace the bridges and restart Tor. Refusals are `bad_bridges`, `no_transport` and `tor_not_ours`.
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/BridgesRequest" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Bridges" } } }
        default: { $ref: "#/components/responses/Refused" }
  /problems/{code}:
    parameters:
      - { name: code, in: path, required: true, schema: { type: string } }
    delete:
      operationId: dismissProblem
      summary: Dismiss a warning that has been read
      responses:
        "204":
          description: Done
        default: { $ref: "#/components/responses/Refused" }
  /recovery-code:
    get:
      operationId: getRecoveryCode
      summary: The code that revokes this pseudonym from another machine
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/RecoveryCode" } } }
        default: { $ref: "#/components/responses/Refused" }
  /revocation:
    post:
      operationId: revoke
      summary: Revoke this pseudonym for good
      responses:
        "202":
          description: Started
          content: { application/json: { schema: { $ref: "#/components/schemas/Status" } } }
        default: { $ref: "#/components/responses/Refused" }
  /members:
    get:
      operationId: listMembers
      summary: The other pseudonyms on the network
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Members" } } }
        default: { $ref: "#/components/responses/Refused" }
  /catalog:
    get:
      operationId: getCatalog
      summary: Projects, tags and folders that can be shared
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Catalog" } } }
        default: { $ref: "#/components/responses/Refused" }
  /suggestions:
    post:
      operationId: suggestNames
      summary: Names in the local index that start with a text
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/SuggestionRequest" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Names" } } }
        default: { $ref: "#/components/responses/Refused" }
  /document-names:
    post:
      operationId: getDocumentNames
      summary: The names in one local document
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/DocumentRequest" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Names" } } }
        default: { $ref: "#/components/responses/Refused" }
  /uploads:
    post:
      operationId: upload
      summary: Add a piece to a file that is too large for one request. It stays in memory, for ten minutes.
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/UploadRequest" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Upload" } } }
        default: { $ref: "#/components/responses/Refused" }
  /name-files:
    post:
      operationId: readNameFile
      summary: The column of names in a text, CSV or xlsx file. Nothing is stored.
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/NameFile" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/NameList" } } }
        default: { $ref: "#/components/responses/Refused" }
  /never-share:
    get:
      operationId: getNeverShare
      summary: The never-share list
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/NeverShare" } } }
        default: { $ref: "#/components/responses/Refused" }
    post:
      operationId: changeNeverShare
      summary: Add and remove entries. It is saved at once, and a preview is made again under a new id.
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/NeverShareChange" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/NeverShare" } } }
        default: { $ref: "#/components/responses/Refused" }
  /preview:
    post:
      operationId: startPreview
      summary: Start reading a selection. Nothing leaves the machine.
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/Selection" } } }
      responses:
        "202":
          description: Started
          content: { application/json: { schema: { $ref: "#/components/schemas/Preview" } } }
        default: { $ref: "#/components/responses/Refused" }
    get:
      operationId: getPreview
      summary: The latest preview and its progress
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Preview" } } }
        default: { $ref: "#/components/responses/Refused" }
    put:
      operationId: refinePreview
      summary: As startPreview, but uses what the latest preview read if the same documents are chosen
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/Selection" } } }
      responses:
        "202":
          description: Started
          content: { application/json: { schema: { $ref: "#/components/schemas/Preview" } } }
        default: { $ref: "#/components/responses/Refused" }
  /preview/never-share:
    post:
      operationId: listPreviewEntries
      summary: What each never-share entry removed. Those with a warning come first, then those with doubts.
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/PageRequest" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/PreviewEntries" } } }
        default: { $ref: "#/components/responses/Refused" }
  /preview/names:
    post:
      operationId: listPreviewNames
      summary: A page of the names that the preview would make searchable, commonest first by default
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/NamesRequest" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/PreviewNames" } } }
        default: { $ref: "#/components/responses/Refused" }
  /preview/documents:
    post:
      operationId: listPreviewDocuments
      summary: A page of the preview's documents, with the names that single each one out
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/PageRequest" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/PreviewDocuments" } } }
        default: { $ref: "#/components/responses/Refused" }
  /publication:
    get:
      operationId: getPublication
      summary: What is shared now, and the progress of publishing
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Publication" } } }
        default: { $ref: "#/components/responses/Refused" }
    post:
      operationId: publish
      summary: Start publishing a selection in place of the current one
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/PublishRequest" } } }
      responses:
        "202":
          description: Started
          content: { application/json: { schema: { $ref: "#/components/schemas/Publication" } } }
        default: { $ref: "#/components/responses/Refused" }
    delete:
      operationId: withdraw
      summary: Stop sharing. Searches are answered from an empty collection.
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Publication" } } }
        default: { $ref: "#/components/responses/Refused" }
  /publication/check:
    post:
      operationId: checkPublication
      summary: Start comparing the publication with the local index. It is quick if that has not changed.
      responses:
        "202":
          description: Started
          content: { application/json: { schema: { $ref: "#/components/schemas/Publication" } } }
        default: { $ref: "#/components/responses/Refused" }
  /publication/removals:
    post:
      operationId: publishRemovals
      summary: Start publishing again now, less what was deleted, hidden or put on the never-share list. Nothing is added.
      responses:
        "202":
          description: Started
          content: { application/json: { schema: { $ref: "#/components/schemas/Publication" } } }
        default: { $ref: "#/components/responses/Refused" }
  /publication/settings:
    put:
      operationId: putPublicationSettings
      summary: Choose whether removals are published automatically
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/PublicationSettings" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Publication" } } }
        default: { $ref: "#/components/responses/Refused" }
  /searches:
    get:
      operationId: listSearches
      summary: Searches that are not part of a list, newest first
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Searches" } } }
        default: { $ref: "#/components/responses/Refused" }
    post:
      operationId: search
      summary: Search the network. A refused search costs no token.
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/SearchRequest" } } }
      responses:
        "201":
          description: Created
          content: { application/json: { schema: { $ref: "#/components/schemas/Search" } } }
        default: { $ref: "#/components/responses/Refused" }
  /searches/{id}:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    get:
      operationId: getSearch
      summary: Results so far
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Search" } } }
        default: { $ref: "#/components/responses/Refused" }
    delete:
      operationId: deleteSearch
      summary: Erase a search's names and results
      responses:
        "204":
          description: Done
        default: { $ref: "#/components/responses/Refused" }
  /searches/{id}/again:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    post:
      operationId: searchAgain
      summary: Ask the same names again, for one token. Each owner's new answer replaces her last.
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Search" } } }
        default: { $ref: "#/components/responses/Refused" }
  /searches/{id}/watch:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    put:
      operationId: watchSearch
      summary: Repeat a search every week or month, or stop
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/WatchRequest" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Search" } } }
        default: { $ref: "#/components/responses/Refused" }
  /search-plans:
    post:
      operationId: planSearch
      summary: Check a search's names, at no cost
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/SearchRequest" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/SearchPlan" } } }
        default: { $ref: "#/components/responses/Refused" }
  /comparisons:
    post:
      operationId: compareSpellings
      summary: Whether a search for one spelling finds another. Nothing is sent to the network.
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/ComparisonRequest" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Comparison" } } }
        default: { $ref: "#/components/responses/Refused" }
  /list-plans:
    post:
      operationId: planList
      summary: What a list would cost and leave out, at no cost
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/ListPlanRequest" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/ListPlan" } } }
        default: { $ref: "#/components/responses/Refused" }
  /lists:
    get:
      operationId: listLists
      summary: Lists, newest first, without their names
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Lists" } } }
        default: { $ref: "#/components/responses/Refused" }
    post:
      operationId: addList
      summary: Search for each name by itself. A refused list costs no token.
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/ListRequest" } } }
      responses:
        "201":
          description: Created
          content: { application/json: { schema: { $ref: "#/components/schemas/List" } } }
        default: { $ref: "#/components/responses/Refused" }
  /lists/{id}:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    get:
      operationId: getList
      summary: The table of names and owners, hits first
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/List" } } }
        default: { $ref: "#/components/responses/Refused" }
    delete:
      operationId: deleteList
      summary: Erase a list's names and results. Searches that have not left cost nothing.
      responses:
        "204":
          description: Done
        default: { $ref: "#/components/responses/Refused" }
  /lists/{id}/again:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    post:
      operationId: searchListAgain
      summary: Ask again those of its searches that have left
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/AgainRequest" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/List" } } }
        default: { $ref: "#/components/responses/Refused" }
  /lists/{id}/watch:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    put:
      operationId: watchList
      summary: Repeat a list every week or month, or stop
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/WatchRequest" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/List" } } }
        default: { $ref: "#/components/responses/Refused" }
  /watches:
    get:
      operationId: listWatches
      summary: What is repeated, and its cost
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Watches" } } }
        default: { $ref: "#/components/responses/Refused" }
  /exports:
    post:
      operationId: export
      summary: A search or a list as a spreadsheet, which is not encrypted
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/ExportRequest" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Export" } } }
        default: { $ref: "#/components/responses/Refused" }
  /news:
    get:
      operationId: getNews
      summary: Matches, messages and warnings that she has not seen, newest first
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/News" } } }
        default: { $ref: "#/components/responses/Refused" }
  /news/seen:
    post:
      operationId: markNewsSeen
      summary: Take matches and warnings out of the news. Messages go when their conversation is read.
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/Seen" } } }
      responses:
        "204":
          description: Done
        default: { $ref: "#/components/responses/Refused" }
  /preferences:
    get:
      operationId: getPreferences
      summary: Her choices about watches and news
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Preferences" } } }
        default: { $ref: "#/components/responses/Refused" }
    put:
      operationId: putPreferences
      summary: Change the fields given. Turning notifications on shows one, or is refused.
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/PreferencesChange" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Preferences" } } }
        default: { $ref: "#/components/responses/Refused" }
  /estimates:
    post:
      operationId: estimateDelay
      summary: How long a message would take, before sending it
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/EstimateRequest" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Estimate" } } }
        default: { $ref: "#/components/responses/Refused" }
  /conversations:
    get:
      operationId: listConversations
      summary: Conversations, latest activity first, without their messages
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Conversations" } } }
        default: { $ref: "#/components/responses/Refused" }
    post:
      operationId: startConversation
      summary: Write to an owner who answered a search. If that conversation exists, the message joins it.
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/ConversationRequest" } } }
      responses:
        "201":
          description: Created
          content: { application/json: { schema: { $ref: "#/components/schemas/Conversation" } } }
        default: { $ref: "#/components/responses/Refused" }
  /conversations/{id}:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    get:
      operationId: getConversation
      summary: A conversation with its messages, oldest first
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Conversation" } } }
        default: { $ref: "#/components/responses/Refused" }
    delete:
      operationId: deleteConversation
      summary: Erase a conversation and its keys for good. The peer is not told.
      responses:
        "204":
          description: Done
        default: { $ref: "#/components/responses/Refused" }
  /conversations/{id}/messages:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    post:
      operationId: sendMessage
      summary: Queue a message. The answer comes once it is safely on disk.
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/MessageRequest" } } }
      responses:
        "201":
          description: Created
          content: { application/json: { schema: { $ref: "#/components/schemas/Message" } } }
        default: { $ref: "#/components/responses/Refused" }
  /conversations/{id}/read:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    post:
      operationId: markRead
      summary: Mark the messages as read. The peer is not told.
      responses:
        "204":
          description: Done
        default: { $ref: "#/components/responses/Refused" }
  /conversations/{id}/close:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    post:
      operationId: closeConversation
      summary: End the conversation and tell the peer
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Conversation" } } }
        default: { $ref: "#/components/responses/Refused" }
  /conversations/{id}/block:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    post:
      operationId: blockConversation
      summary: Stop reading and writing, without telling the peer
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Conversation" } } }
        default: { $ref: "#/components/responses/Refused" }
  /conversations/{id}/label:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    put:
      operationId: setLabel
      summary: Give a conversation her own name for it. The peer is not told.
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/Label" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Conversation" } } }
        default: { $ref: "#/components/responses/Refused" }
  /conversations/{id}/expiry:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    put:
      operationId: setExpiry
      summary: Erase messages after a time, and the conversation with the last of them
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/Expiry" } } }
      responses:
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Conversation" } } }
        default: { $ref: "#/components/responses/Refused" }
components:
  securitySchemes:
    bearer: { type: http, scheme: bearer }
  responses:
    Refused:
      description: The request was refused or failed, and changed nothing.
      content: { application/problem+json: { schema: { $ref: "#/components/schemas/Problem" } } }
  schemas:
    Problem:
      type: object
      description: "RFC 9457. `detail` names the cause and the next step, in English."
      required: [title, status, detail, code]
      properties:
        title: { type: string }
        status: { type: integer }
        detail: { type: string }
        code: { type: string, description: "Stable, for programs and translations" }
    Status:
      type: object
      required: [version, membership, searches, sync, tor, traffic, answering, unread, news, recoveryCodeSaved, problems]
      properties:
        version: { type: string }
        membership: { $ref: "#/components/schemas/Membership" }
        network: { $ref: "#/components/schemas/Network" }
        searches: { $ref: "#/components/schemas/Allowance" }
        sync: { $ref: "#/components/schemas/Sync" }
        tor: { $ref: "#/components/schemas/Tor" }
        traffic: { $ref: "#/components/schemas/Traffic" }
        answering: { $ref: "#/components/schemas/Answering" }
        unread: { type: integer }
        news: { type: integer, description: "The count of `/news`" }
        recoveryCodeSaved: { type: boolean }
        problems: { type: array, items: { $ref: "#/components/schemas/Notice" } }
    Membership:
      type: object
      required: [state]
      properties:
        state: { type: string, enum: [none, joining, sign_in, waiting, member, revoking, revoked], description: "`waiting`: joined, and not yet visible to others" }
        signInUrl: { type: string, description: "The page to open while the state is `sign_in`" }
        visibleAt: { type: string, format: date-time, description: "When a waiting member appears, together with all who joined lately" }
        nym: { type: string }
        alias: { type: string, description: "The pseudonym in readable form" }
        revokedBecause: { $ref: "#/components/schemas/Reason" }
    Reason: { type: string, enum: [owner, compromised, departed, misuse] }
    Network:
      type: object
      required: [name, delivery, members, replySeconds, messageSeconds]
      properties:
        name: { type: string }
        delivery: { type: string, enum: [pooled, pairwise, pir] }
        members: { type: integer, description: "Other journalists" }
        replySeconds: { type: integer, description: "Mean time for an owner who is online to answer a search" }
        messageSeconds: { type: integer, description: "Mean time for a short message when both sides are online" }
    Allowance:
      type: object
      required: [left, quota]
      properties:
        left: { type: integer }
        quota: { type: integer }
        renewsAt: { type: string, format: date-time }
    Sync:
      type: object
      required: [hub, caughtUp, collectionsHeld, collectionsTotal]
      properties:
        hub: { type: string, enum: [unknown, reachable, unreachable] }
        lastAt: { type: string, format: date-time }
        caughtUp: { type: boolean }
        collectionsHeld: { type: integer }
        collectionsTotal: { type: integer }
    Tor:
      type: object
      required: [state, progress]
      properties:
        state: { type: string, enum: ["off", starting, ready, down], description: "`off`: no Tor is configured, so only a network on this machine can be reached" }
        progress: { type: integer, description: "Per cent" }
        problem: { type: string }
        code: { type: string, description: "Names the problem, as a check's code does. `tor_held`: Tor connects once she joins." }
    Bridges:
      type: object
      required: [lines, configured, editable]
      properties:
        lines: { type: array, items: { type: string } }
        configured: { type: integer, description: "How many more the sidecar's own settings give" }
        editable: { type: boolean, description: "False if the sidecar runs no tor of its own" }
    BridgesRequest:
      type: object
      required: [text]
      properties:
        text: { type: string, description: "Bridge lines, with or without a letter around them. Empty removes them all." }
    Traffic:
      type: object
      description: "Request and answer bodies, without Tor's overhead."
      required: [since, sentBytes, receivedBytes, requests]
      properties:
        since: { type: string, format: date-time }
        sentBytes: { type: integer }
        receivedBytes: { type: integer }
        requests: { type: integer }
    Answering:
      type: object
      required: [paused, dailyCap, answeredToday, waiting]
      properties:
        paused: { type: boolean }
        dailyCap: { type: integer }
        answeredToday: { type: integer }
        waiting: { type: integer }
    Notice:
      type: object
      required: [code, detail, since, dismissible]
      properties:
        code: { type: string, enum: [hub_unreachable, hub_full, hub_stale, hub_inconsistent, history_changed, missed_history, record_overtaken, clock_wrong, manifest_conflict, manifests_running_out, issuer_unreachable, issuer_misbehaving, bad_invitation, not_member, suspended, sign_in_needed, sign_in_refused, sign_in_broken, sign_in_port_busy, no_traffic_tokens, no_record_tokens, tokens_lost, clock_disagrees, upgrade_needed, tokens_incomplete, grant_uneven, collections_waiting, never_share_published, shared_deleted, share_unchecked, cap_reached, storage_failing, held_back, mail_delayed] }
        detail: { type: string, description: "What is wrong and what to do, in English" }
        since: { type: string, format: date-time }
        before: { type: string, format: date-time, description: "When to act by" }
        dismissible: { type: boolean, description: "Otherwise it goes when its cause does" }
    Checks:
      type: object
      required: [checks]
      properties:
        checks: { type: array, items: { $ref: "#/components/schemas/Check" } }
    Check:
      type: object
      required: [name, state, detail, code]
      properties:
        name: { type: string, enum: [index, tor, hub, clock, vault] }
        state: { type: string, enum: [ok, warning, failed] }
        detail: { type: string, description: "What was found and what to mend, in English" }
        code: { type: string, description: "Stable, such as `clock_off`; docs/programmers/checks.md lists them. Show `detail` for an unknown one." }
        params: { type: object, additionalProperties: { type: string }, description: "The code's values, such as `seconds`" }
    Ticket:
      type: object
      required: [url]
      properties:
        url: { type: string }
    Join:
      type: object
      required: [invitation]
      properties:
        invitation: { type: string, maxLength: 16384, description: "One invitation, or one from each issuer" }
    Settings:
      type: object
      required: [paused, dailyCap, expireAfterSeconds]
      properties:
        paused: { type: boolean, description: "Answer no searches" }
        dailyCap: { type: integer, minimum: 1, maximum: 100000, description: "Most searches answered in a day" }
        expireAfterSeconds: { type: integer, minimum: 0, maximum: 315360000, description: "For new conversations; 0 is never" }
    RecoveryCode:
      type: object
      required: [code]
      properties:
        code: { type: string }
    Members:
      type: object
      required: [members]
      properties:
        members: { type: array, items: { $ref: "#/components/schemas/Member" } }
    Member:
      type: object
      required: [nym, alias]
      properties:
        nym: { type: string }
        alias: { type: string }
        revokedBecause: { $ref: "#/components/schemas/Reason" }
    Catalog:
      type: object
      required: [kind, projects]
      properties:
        kind: { type: string, enum: [index, file, none] }
        projects: { type: array, items: { $ref: "#/components/schemas/Project" } }
    Project:
      type: object
      required: [name, documents, tags, folders]
      properties:
        name: { type: string }
        documents: { type: integer }
        tags: { type: array, items: { $ref: "#/components/schemas/Choice" } }
        folders: { type: array, items: { $ref: "#/components/schemas/Choice" } }
    Choice:
      type: object
      required: [value, documents]
      properties:
        value: { type: string }
        documents: { type: integer }
    Category: { type: string, enum: [PERSON, ORGANIZATION, LOCATION, EMAIL] }
    SuggestionRequest:
      type: object
      required: [prefix]
      properties:
        prefix: { type: string, maxLength: 1000 }
        projects: { type: array, items: { type: string } }
    DocumentRequest:
      type: object
      required: [project, id]
      properties:
        project: { type: string }
        id: { type: string }
        routing: { type: string }
    Names:
      type: object
      required: [names]
      properties:
        names: { type: array, items: { $ref: "#/components/schemas/Name" } }
    Name:
      type: object
      required: [name, category]
      properties:
        name: { type: string }
        category: { type: string }
    Selection:
      type: object
      description: "Tags, folders and document ids together are a union, within the projects. Projects alone are shared whole."
      properties:
        everything: { type: boolean }
        projects: { type: array, items: { type: string } }
        tags: { type: array, items: { type: string } }
        folders: { type: array, items: { type: string } }
        documentIds: { type: array, items: { type: string } }
        categories: { type: array, items: { $ref: "#/components/schemas/Category" }, description: "All four by default" }
        neverShare: { type: array, items: { type: string }, description: "Entries besides those of /never-share, which always apply. Left out, the last published selection's apply. In an answer, all of them." }
        namesOnly: { type: boolean, description: "Publish each name with a coarse count, and no documents" }
        similar: { type: boolean, description: "Publish similar keys too" }
        minDocuments: { type: integer, minimum: 0, description: "Leave out names found in fewer documents" }
        excludedNames: { type: array, items: { type: string }, description: "Names to leave out, by match key alone" }
        excludedDocumentIds: { type: array, items: { type: string } }
        file: { allOf: [{ $ref: "#/components/schemas/FileOptions" }], description: "For a source that is a CSV or xlsx file" }
    FileOptions:
      type: object
      description: "Each overrules a guess."
      properties:
        encoding: { type: string }
        separator: { type: string, description: "One character, or `none`" }
        sheet: { type: integer, minimum: 0, description: "From 1" }
        column: { type: integer, minimum: 0, description: "From 1" }
        columns: { type: array, maxItems: 200, items: { type: integer, minimum: 1 }, description: "Joined into one name, in this order. Overrules `column`." }
        everyCell: { type: boolean, description: "Take each cell as a name of its own. Overrules `columns`." }
        everyRow: { type: boolean, description: "Take no row for a header, a total or a placeholder" }
    UploadRequest:
      type: object
      required: [content]
      properties:
        id: { type: string, description: "Left out for the first piece" }
        content: { type: string, description: "Base64, of at most 700 KiB" }
    Upload:
      type: object
      required: [id, bytes]
      properties:
        id: { type: string }
        bytes: { type: integer }
    NameFile:
      type: object
      description: "Give one of `text`, `content` and `upload`. Refusals are `bad_file`, `too_large` and `not_found`."
      properties:
        text: { type: string, description: "As typed or pasted" }
        content: { type: string, description: "The file in base64, of at most 700 KiB" }
        upload: { type: string }
        options: { $ref: "#/components/schemas/FileOptions" }
    FileForm:
      type: object
      required: [format, encodingGuessed]
      properties: &fileForm
        format: { type: string, enum: [text, csv, xlsx] }
        encoding: { type: string }
        encodingGuessed: { type: boolean }
        encodings: { type: array, items: { $ref: "#/components/schemas/Decoding" }, description: "After a guess: the choices, likeliest first" }
        separator: { type: string }
        sheets: { type: array, items: { type: string } }
    Decoding:
      type: object
      required: [encoding, sample]
      properties:
        encoding: { type: string }
        sample: { type: string, description: "A line of the file, as it would read" }
    FileLayout:
      type: object
      required: [format, encodingGuessed, sheet, headerRow, columns, columnGuessed, skipped, skippedRows]
      properties: &fileLayout
        <<: *fileForm
        sheet: { type: integer }
        headerRow: { type: integer, description: "0 if there is none" }
        columns: { type: array, items: { $ref: "#/components/schemas/FileColumn" } }
        columnGuessed: { type: boolean, description: "There are several, and no sure title said which holds names" }
        skipped: { type: integer, description: "Filled rows, other than a sure header, that gave no name" }
        skippedRows: { type: array, items: { type: integer }, description: "The first 20" }
        skippedText: { type: array, items: { type: string }, description: "The first 20 that have letters, as they read" }
        everyCell: { type: boolean, description: "Each cell was taken as a name of its own" }
    FileColumn:
      type: object
      required: [number, title, sample, taken]
      properties:
        number: { type: integer }
        title: { type: string }
        sample: { type: array, items: { type: string } }
        taken: { type: boolean, description: "Several are, if a name's parts have a column each" }
    NameList:
      type: object
      required: [format, encodingGuessed, sheet, headerRow, columns, columnGuessed, skipped, skippedRows, names, duplicates]
      properties:
        <<: *fileLayout
        names: { type: array, items: { type: string } }
        duplicates: { type: integer }
    NeverShareChange:
      type: object
      description: "Removals come first, so one call can edit an entry."
      properties:
        add: { type: array, items: { type: string }, description: "One entry each" }
        file: { allOf: [{ $ref: "#/components/schemas/NameFile" }], description: "Each row of each sheet becomes an entry" }
        remove: { type: array, items: { type: string }, description: "Entries' ids" }
        replace: { type: boolean, description: "Remove all the present entries" }
    NeverShare:
      type: object
      required: [entries]
      properties:
        entries: { type: array, items: { $ref: "#/components/schemas/NeverShareEntry" }, description: "Oldest first" }
        added: { type: array, items: { type: string }, description: "After a change: the ids that are new" }
        skipped: { type: integer, description: "After a change: rows with no letter or digit, which would protect nobody" }
        file: { $ref: "#/components/schemas/FileForm" }
    NeverShareEntry:
      type: object
      required: [id, text, names]
      properties:
        id: { type: string }
        text: { type: string, description: "As typed. A row's cells have tabs between them." }
        names: { type: array, items: { type: string }, description: "The parts that it is read as" }
    Work:
      type: object
      description: "Long work in the background."
      required: [state, done, total]
      properties:
        state: { type: string, enum: [idle, reading, encoding, done, failed] }
        done: { type: integer }
        total: { type: integer }
        problem: { $ref: "#/components/schemas/Problem" }
        remedy: { type: string, enum: [names_only], description: "With `too_large`: what would lift the limit" }
    Preview:
      type: object
      required: [work]
      properties:
        id: { type: string }
        work: { $ref: "#/components/schemas/Work" }
        selection: { $ref: "#/components/schemas/Selection" }
        exposure: { $ref: "#/components/schemas/Exposure" }
        dropped: { type: array, items: { $ref: "#/components/schemas/Dropped" } }
        neverShare: { $ref: "#/components/schemas/ListEffect" }
        overflow: { $ref: "#/components/schemas/Overflow" }
        file: { $ref: "#/components/schemas/FileLayout" }
    Dropped:
      type: object
      description: "Names that are in the chosen documents and would not be shared, for one reason."
      required: [reason, names, examples]
      properties:
        reason: { type: string, enum: [never_share, excluded, excluded_document, rare, pronoun, hidden, category, unknown_category, no_key] }
        names: { type: integer }
        examples: { type: array, items: { $ref: "#/components/schemas/Name" }, description: "At most 20" }
    ListEffect:
      type: object
      required: [entries, warnings, doubts]
      properties:
        entries: { type: integer }
        warnings: { type: integer, description: "Entries that removed nothing, or of which one name removed nothing" }
        doubts: { type: integer, description: "Names that are still shared and may be of someone on the list" }
    Overflow:
      type: object
      description: "Present if the preview is too large to publish. Each field but the first two is a change that would make it fit."
      required: [tags, limit]
      properties:
        tags: { type: integer }
        limit: { type: integer }
        withoutSimilar: { type: boolean }
        namesOnly: { type: boolean }
        minDocuments: { type: integer }
    PreviewEntries:
      type: object
      required: [total, entries]
      properties:
        total: { type: integer }
        entries: { type: array, items: { $ref: "#/components/schemas/PreviewEntry" } }
    PreviewEntry:
      type: object
      required: [id, text, removed, spellings, unmatched, doubts]
      properties:
        id: { type: string }
        text: { type: string }
        removed: { type: integer, description: "Spellings. At 0, warn: the entry may be misspelt." }
        spellings: { type: array, items: { type: string }, description: "The first 50" }
        unmatched: { type: array, items: { type: string }, description: "The entry's parts, other than notes, that removed nothing" }
        doubts: { type: array, items: { $ref: "#/components/schemas/Doubt" }, description: "The first 50. Add one's name to the list to withhold it." }
    Doubt:
      type: object
      required: [name, reason]
      properties:
        name: { type: string }
        reason: { type: string, enum: [surname, initials, email] }
    Exposure:
      type: object
      description: "What a selection holds, and what an insider who already guesses its names could learn."
      required: [documents, names, searchesToMap, identifiableDocuments]
      properties:
        documents: { type: integer }
        names: { type: integer }
        searchesToMap: { type: integer, description: "Searches that would map every name to its documents" }
        monthsToMap: { type: number, description: "Those searches, in months of one member's quota" }
        identifiableDocuments: { type: integer, description: "Documents that a single name identifies. 0 for names only." }
        tags: { type: integer }
        filterBytes: { type: integer, description: "What each member downloads" }
        exactFilterBytes: { type: integer, description: "With similar keys: the same without them" }
        exactSearchesToMap: { type: integer, description: "With similar keys: `searchesToMap` without them, for one who must also guess each spelling" }
    NamesRequest:
      type: object
      properties:
        contains: { type: string, maxLength: 1000 }
        offset: { type: integer, minimum: 0 }
        limit: { type: integer, minimum: 1, maximum: 1000 }
        sort: { type: string, enum: [commonest, rarest, name, name_descending] }
        category: { $ref: "#/components/schemas/Category" }
        minDocuments: { type: integer, minimum: 0 }
        maxDocuments: { type: integer, minimum: 0, description: "0 is no bound" }
    PageRequest:
      type: object
      properties:
        contains: { type: string, maxLength: 1000 }
        offset: { type: integer, minimum: 0 }
        limit: { type: integer, minimum: 1, maximum: 1000 }
    PreviewNames:
      type: object
      required: [total, names]
      properties:
        total: { type: integer }
        names: { type: array, items: { $ref: "#/components/schemas/PreviewName" } }
    PreviewName:
      type: object
      required: [name, category, documents]
      properties:
        name: { type: string }
        category: { type: string }
        documents: { type: integer }
    PreviewDocuments:
      type: object
      required: [total, documents]
      properties:
        total: { type: integer }
        documents: { type: array, items: { $ref: "#/components/schemas/PreviewDocument" } }
    PreviewDocument:
      type: object
      required: [document, names, identifiedBy]
      properties:
        document: { $ref: "#/components/schemas/Document" }
        names: { type: array, items: { type: string } }
        identifiedBy: { type: array, items: { type: string } }
    PublishRequest:
      type: object
      description: "Give a finished preview's id, to publish exactly what it showed, or a selection."
      properties:
        preview: { type: string }
        selection: { $ref: "#/components/schemas/Selection" }
    Publication:
      type: object
      required: [state, work, answered, outOfDate]
      properties:
        state: { type: string, enum: [none, waiting, live], description: "`waiting`: made, and not yet on the hub" }
        work: { $ref: "#/components/schemas/Work" }
        selection: { allOf: [{ $ref: "#/components/schemas/Selection" }], description: "The last one published. It stays after a withdrawal." }
        exposure: { $ref: "#/components/schemas/Exposure" }
        publishedAt: { type: string, format: date-time }
        answered: { type: integer, description: "Searches answered from this publication" }
        outOfDate: { type: boolean, description: "The index no longer gives what was published" }
        checkedAt: { type: string, format: date-time }
        checking: { type: boolean, description: "The sidecar is comparing by itself, so the fields below may change" }
        checkProblem: { allOf: [{ $ref: "#/components/schemas/Problem" }], description: "Why it last could not" }
        changes: { $ref: "#/components/schemas/Changes" }
        covered: { allOf: [{ $ref: "#/components/schemas/SomeNames" }], description: "Spellings that are published although the never-share list covers them" }
        publishRemovals: { type: boolean }
        removalsAt: { type: string, format: date-time, description: "Removals are ready, and leave with the routine record after this time" }
    PublicationSettings:
      type: object
      required: [publishRemovals]
      properties:
        publishRemovals: { type: boolean }
    Changes:
      type: object
      description: "What publishing the selection again would change. For names only, documents are a net count without examples."
      required: [namesAdded, namesRemoved, documentsAdded, documentsRemoved, documentsChanged, deleted, removals]
      properties:
        namesAdded: { $ref: "#/components/schemas/SomeNames" }
        namesRemoved: { $ref: "#/components/schemas/SomeNames" }
        documentsAdded: { $ref: "#/components/schemas/SomeDocuments" }
        documentsRemoved: { $ref: "#/components/schemas/SomeDocuments" }
        documentsChanged: { allOf: [{ $ref: "#/components/schemas/SomeDocuments" }], description: "Those that gained or lost a name" }
        deleted: { type: boolean, description: "Something searchable has been deleted or hidden in the source" }
        removals: { type: boolean, description: "Publishing removals would take something away" }
    SomeNames:
      type: object
      required: [count, examples]
      properties:
        count: { type: integer }
        examples: { type: array, items: { type: string }, description: "At most 200" }
    SomeDocuments:
      type: object
      required: [count, examples]
      properties:
        count: { type: integer }
        examples: { type: array, items: { $ref: "#/components/schemas/Document" }, description: "At most 200" }
    SearchRequest:
      type: object
      required: [names]
      properties:
        names: { type: array, items: { $ref: "#/components/schemas/Term" }, minItems: 1, maxItems: 10, description: "At most ten different spellings in all" }
        similar: { type: boolean, description: "Fill the spare slots with similar keys" }
        surname: { type: boolean, description: "Also ask for each surname alone. Implies `similar`." }
        literal: { type: boolean, description: "Without it, a name of three or more cells is refused as `looks_like_row`" }
    Term:
      description: A name, or a list of spellings of one name.
      oneOf:
        - { type: string }
        - { type: array, items: { type: string }, minItems: 1, maxItems: 10 }
    Searches:
      type: object
      required: [searches]
      properties:
        searches: { type: array, items: { $ref: "#/components/schemas/Search" } }
    Search:
      type: object
      required: [id, names, spellings, state, createdAt, asked, answered, renewing, new, matches, similar, partial, gaps, unanswered, outdated, expired, revoked, unreadable, exactOnly, otherVersion, noSimilar, rowLike]
      properties:
        id: { type: string }
        names: { type: array, items: { type: array, items: { type: string } }, description: "Each name's spellings" }
        spellings: { type: string, enum: [exact, similar] }
        surname: { type: boolean }
        list: { type: string, description: "The list that this name is part of" }
        state: { type: string, enum: [waiting, open, finished, failed], description: "Of its latest repeat. `waiting`: not yet on the hub" }
        waiting: { $ref: "#/components/schemas/Waiting" }
        watch: { $ref: "#/components/schemas/Watch" }
        createdAt: { type: string, format: date-time }
        writableUntil: { type: string, format: date-time, description: "The last moment to start a conversation from it" }
        asked: { type: integer, description: "Other journalists" }
        answered: { type: integer }
        renewing: { type: integer, description: "Answers that its latest repeat may still replace" }
        new: { type: integer, description: "Results not yet marked as seen" }
        matches: { type: array, items: { $ref: "#/components/schemas/Result" }, description: "Owners who hold a document with every name" }
        similar: { type: array, items: { $ref: "#/components/schemas/Result" }, description: "Owners with documents that hold every name only when similar spellings count. One may be in `matches` too." }
        partial: { type: array, items: { $ref: "#/components/schemas/Result" }, description: "Owners who hold only some names, or hold them in different documents, or tell no documents" }
        gaps: { type: array, items: { $ref: "#/components/schemas/Gap" }, description: "Empty when searches are listed" }
        unanswered: { type: integer, description: "Current members with no answer, also those who joined after the search was over" }
        outdated: { type: integer, description: "Owners who have published again since they answered" }
        expired: { type: integer, description: "Owners with no answer here, when replies may have expired unread" }
        revoked: { type: integer, description: "Owners revoked since the search. They are in no other count." }
        unreadable: { type: integer, description: "Owners whose answer or filter is unusable" }
        exactOnly: { type: integer, description: "In a similar search, owners who publish no similar keys" }
        otherVersion: { type: integer, description: "In a similar search, owners whose similar keys are of another version" }
        noSimilar: { type: array, items: { type: integer } }
        rowLike: { type: array, items: { type: integer } }
    Result:
      type: object
      required: [nym, alias, namesOnly, spellings, outdated, new, canWrite, attachable, documents, perName, similarPerName]
      properties:
        nym: { type: string }
        alias: { type: string }
        namesOnly: { type: boolean, description: "She tells no documents. Counts are then at least 1, 10 or 100, and a similar count includes the exact one." }
        spellings: { type: string, enum: [exact, similar, other_version], description: "What her answer covers" }
        outdated: { type: boolean, description: "She has published again since" }
        new: { type: boolean, description: "Not yet marked as seen" }
        canWrite: { type: boolean }
        attachable: { type: integer, description: "How many documents `attachMatches` would name: those with every name or, if none, with any" }
        conversation: { type: string }
        documents: { type: integer, description: "Documents that hold every name. In `similar`, those that need a similar spelling." }
        perName: { type: array, items: { type: integer }, description: "Documents that hold each name" }
        similarPerName: { type: array, items: { type: integer }, description: "Documents that hold each name in a similar spelling alone" }
    Gap:
      type: object
      description: "Why one owner's answer, or her silence, is not the last word."
      required: [nym, alias, reason]
      properties:
        nym: { type: string }
        alias: { type: string }
        reason: { type: string, enum: [outdated, expired, revoked, unreadable, exact_only, other_version, unanswered] }
        held: { type: boolean, description: "Her answer had a hit" }
    Waiting:
      type: object
      description: "Why a search has not left."
      required: [reason, detail]
      properties:
        reason: { type: string, enum: [quota, tokens, boundary, epoch, manifest_conflict, hub, spread, turn] }
        until: { type: string, format: date-time, description: "For a random wait, when nineteen in twenty will have left" }
        detail: { type: string, description: "In English" }
    SearchPlan:
      type: object
      required: [noSimilar, rowLike]
      properties:
        noSimilar: { type: array, items: { type: integer }, description: "Positions, from 0, of the names that got no similar key" }
        rowLike: { type: array, items: { type: integer }, description: "Positions of the names that may be a spreadsheet's row" }
    ComparisonRequest:
      type: object
      required: [searched, mention]
      properties:
        searched: { type: string }
        mention: { type: string }
    Comparison:
      type: object
      required: [verdict, reverse, searchedKey, mentionKey]
      properties:
        verdict: { type: string, enum: [exact, similar, different] }
        reverse: { type: string, enum: [exact, similar, different], description: "The verdict with the two exchanged" }
        searchedKey: { type: string }
        mentionKey: { type: string }
    ListPlanRequest:
      type: object
      required: [names]
      properties:
        names: { type: array, items: { type: string }, description: "At most 5,000 different names" }
    ListPlan:
      type: object
      required: [names, duplicates, unusable, rowLike, exactSearches, similarSearches, left, quota]
      properties:
        names: { type: integer }
        duplicates: { type: array, items: { type: string } }
        unusable: { type: array, items: { type: string }, description: "Too long, or with no letter or digit" }
        rowLike: { type: array, items: { type: string }, description: "Kept, but may hold more than one name, or a note, and would then match nothing" }
        exactSearches: { type: integer }
        similarSearches: { type: integer }
        left: { type: integer }
        quota: { type: integer }
        renewsAt: { type: string, format: date-time }
    ListRequest:
      type: object
      required: [names]
      properties:
        names: { type: array, items: { type: string } }
        title: { type: string, maxLength: 200 }
        similar: { type: boolean }
        wait: { type: boolean, description: "Let the searches that exceed her quota wait for more" }
    AgainRequest:
      type: object
      properties:
        wait: { type: boolean }
    Lists:
      type: object
      required: [lists]
      properties:
        lists: { type: array, items: { $ref: "#/components/schemas/List" } }
    List:
      type: object
      description: "Its counts of owners are those of a Search, each owner once."
      required: [id, title, createdAt, spellings, size, hits, settled, new, searches, sent, deferred, failed, unanswered, outdated, expired, revoked, unreadable, exactOnly, otherVersion]
      properties:
        id: { type: string }
        title: { type: string }
        createdAt: { type: string, format: date-time }
        spellings: { type: string, enum: [exact, similar] }
        size: { type: integer, description: "Names" }
        hits: { type: integer, description: "Names that some owner holds" }
        settled: { type: integer, description: "Names for which every member has a current, readable answer" }
        new: { type: integer }
        searches: { type: integer }
        sent: { type: integer }
        deferred: { type: integer, description: "Searches that wait for quota" }
        failed: { type: integer }
        waiting: { $ref: "#/components/schemas/Waiting" }
        watch: { $ref: "#/components/schemas/Watch" }
        unanswered: { type: integer }
        outdated: { type: integer }
        expired: { type: integer }
        revoked: { type: integer }
        unreadable: { type: integer }
        exactOnly: { type: integer }
        otherVersion: { type: integer }
        names: { type: array, items: { $ref: "#/components/schemas/ListName" } }
    ListName:
      type: object
      required: [name, search, state, asked, answered, owners, unanswered, outdated, expired, revoked, unreadable, exactOnly, otherVersion]
      properties:
        name: { type: string }
        search: { type: string, description: "Stands for this name alone, wherever the id of a search is taken" }
        state: { type: string, enum: [waiting, open, finished, failed] }
        asked: { type: integer }
        answered: { type: integer }
        noSimilar: { type: boolean }
        owners: { type: array, items: { $ref: "#/components/schemas/Holder" } }
        unanswered: { type: integer }
        outdated: { type: integer }
        expired: { type: integer }
        revoked: { type: integer }
        unreadable: { type: integer }
        exactOnly: { type: integer }
        otherVersion: { type: integer }
    Holder:
      type: object
      description: "A Result for one name."
      required: [nym, alias, namesOnly, spellings, outdated, new, canWrite, attachable, documents, similarDocuments]
      properties:
        nym: { type: string }
        alias: { type: string }
        namesOnly: { type: boolean }
        spellings: { type: string, enum: [exact, similar, other_version] }
        outdated: { type: boolean }
        new: { type: boolean }
        canWrite: { type: boolean }
        attachable: { type: integer }
        conversation: { type: string }
        documents: { type: integer }
        similarDocuments: { type: integer }
    WatchRequest:
      type: object
      required: [every]
      properties:
        every: { type: string, enum: [week, month, never] }
    Watch:
      type: object
      description: "The next repeat is at a random time from `nextFrom` to `nextBy`."
      required: [every, nextFrom, nextBy]
      properties:
        every: { type: string, enum: [week, month] }
        nextFrom: { type: string, format: date-time }
        nextBy: { type: string, format: date-time }
        held: { type: boolean, description: "A repeat is due, and the share or the quota is used up" }
    Watches:
      type: object
      description: "Counts are of searches in this epoch."
      required: [share, allowed, used, needed, watches]
      properties:
        share: { type: integer, description: "Per cent" }
        allowed: { type: integer }
        used: { type: integer }
        needed: { type: integer }
        watches: { type: array, items: { $ref: "#/components/schemas/Watched" } }
    Watched:
      type: object
      required: [title, searches, every, nextFrom, nextBy]
      properties:
        search: { type: string }
        list: { type: string }
        title: { type: string }
        searches: { type: integer }
        every: { type: string, enum: [week, month] }
        nextFrom: { type: string, format: date-time }
        nextBy: { type: string, format: date-time }
        held: { type: boolean }
    ExportRequest:
      type: object
      description: "Give a search or a list."
      required: [format]
      properties:
        search: { type: string }
        list: { type: string }
        format: { type: string, enum: [csv, xlsx] }
        language: { type: string, enum: [en, fr, es] }
    Export:
      type: object
      required: [fileName, contentType, content]
      properties:
        fileName: { type: string }
        contentType: { type: string }
        content: { type: string, format: byte }
    News:
      type: object
      required: [count, asOf, items]
      properties:
        count: { type: integer }
        asOf: { type: string, format: date-time }
        items: { type: array, items: { $ref: "#/components/schemas/NewsItem" } }
    NewsItem:
      type: object
      required: [kind, title, count, at]
      properties:
        kind: { type: string, enum: [match, message, warning] }
        search: { type: string }
        list: { type: string }
        conversation: { type: string }
        code: { type: string, description: "A Notice's, or `watch_held`" }
        title: { type: string }
        count: { type: integer }
        at: { type: string, format: date-time }
    Seen:
      type: object
      description: "One search, one list or, with neither, every match and warning."
      properties:
        search: { type: string }
        list: { type: string }
        asOf: { type: string, format: date-time, description: "Later matches stay new" }
    Preferences:
      type: object
      required: [watchShare, notifications, language, recoveryCodeSaved]
      properties:
        watchShare: { type: integer, minimum: 0, maximum: 100, description: "The part of her quota that watches may spend, in per cent" }
        notifications: { type: boolean, description: "Shown while nothing has asked for the status for three minutes" }
        language: { type: string, enum: [en, fr, es], description: "Of notifications" }
        recoveryCodeSaved: { type: boolean }
    PreferencesChange:
      type: object
      properties:
        watchShare: { type: integer, minimum: 0, maximum: 100 }
        notifications: { type: boolean }
        language: { type: string, enum: [en, fr, es] }
        recoveryCodeSaved: { type: boolean }
    Label:
      type: object
      required: [label]
      properties:
        label: { type: string, maxLength: 100, description: "Empty for none" }
    EstimateRequest:
      type: object
      required: [text]
      properties:
        text: { type: string }
        conversation: { type: string }
    Estimate:
      type: object
      required: [slots, seconds]
      properties:
        slots: { type: integer }
        seconds: { type: integer, description: "Mean, when both sides are online" }
    ConversationRequest:
      type: object
      required: [search, nym, text]
      properties:
        search: { type: string }
        nym: { type: string }
        text: { type: string, minLength: 1, maxLength: 4000 }
        attachMatches: { type: boolean, description: "Lets the owner see which of her documents matched (at most 200), which hints at the names searched" }
    MessageRequest:
      type: object
      required: [text]
      properties:
        text: { type: string, minLength: 1, maxLength: 4000 }
        attachMatches: { type: boolean, description: "For the querier only" }
    Conversations:
      type: object
      required: [conversations]
      properties:
        conversations: { type: array, items: { $ref: "#/components/schemas/Conversation" } }
    Conversation:
      type: object
      required: [id, role, state, alias, unread, updatedAt, expireAfterSeconds]
      properties:
        id: { type: string }
        role: { type: string, enum: [querier, owner] }
        state: { type: string, enum: [open, closed, blocked, revoked], description: "`revoked`: the owner's pseudonym was revoked" }
        nym: { type: string, description: "The owner's. An owner never learns the querier's." }
        alias: { type: string, description: "The owner's readable pseudonym, or a label made up for an unknown querier" }
        revokedBecause: { $ref: "#/components/schemas/Reason" }
        search: { type: string }
        about: { type: array, items: { type: string }, description: "That search's names" }
        list: { type: string }
        unread: { type: integer }
        updatedAt: { type: string, format: date-time }
        expireAfterSeconds: { type: integer }
        label: { type: string, description: "Her own name for it. The peer is not told." }
        lastLine: { $ref: "#/components/schemas/LastLine" }
        safetyCode: { type: string, description: "Forty digits that both sides see alike, until the keys are erased" }
        attachable: { type: integer, description: "How many documents `attachMatches` would name" }
        messages: { type: array, items: { $ref: "#/components/schemas/Message" } }
    LastLine:
      type: object
      required: [from, text]
      properties:
        from: { type: string, enum: [me, peer] }
        text: { type: string, description: "The first 200 characters, on one line" }
    Message:
      type: object
      required: [id, from, text, at, state]
      properties:
        id: { type: string }
        from: { type: string, enum: [me, peer] }
        text: { type: string }
        at: { type: string, format: date-time, description: "When it was written or, from the peer, received" }
        state: { type: string, enum: [waiting, sent, delivered, failed, received] }
        expectedSeconds: { type: integer, description: "While waiting" }
        closes: { type: boolean, description: "This message ended the conversation" }
        attached: { type: integer, description: "How many matches it carries" }
        documents: { type: array, items: { $ref: "#/components/schemas/Document" }, description: "The owner's own documents among them" }
    Document:
      type: object
      required: [id, project, routing, title]
      properties:
        id: { type: string }
        project: { type: string }
        routing: { type: string }
        title: { type: string }
    Expiry:
      type: object
      required: [expireAfterSeconds]
      properties:
        expireAfterSeconds: { type: integer, minimum: 0, maximum: 315360000, description: "0 is never" }
