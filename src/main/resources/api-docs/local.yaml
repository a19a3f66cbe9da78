paths:
  /validate/local/{externalId}/{path}:
    get:
      operationId: validateLocal
      summary: Say whether a key opens an API of the local gateway
      description: For a proxy, with any method. The key is in the header or query parameter that the API's definition names.
      security: []
      parameters:
        - {name: externalId, in: path, required: true, schema: {type: string}}
        - {name: path, in: path, required: true, description: The caller's path. It may be empty or hold slashes, schema: {type: string}}
        - {name: X-Forwarded-Uri, in: header, description: The caller's address when the key is in its query, schema: {type: string}}
        - {name: X-Original-URI, in: header, description: Another name for X-Forwarded-Uri, schema: {type: string}}
      responses:
        '200':
          description: The call may pass.
          headers:
            X-Gatepass-Subscription: {required: true, schema: {type: string}}
            X-Gatepass-Consumer: {required: true, schema: {type: string}}
        '401': {$ref: '#/components/responses/Problem401'}
        '403': {$ref: '#/components/responses/Problem403'}
        '404': {$ref: '#/components/responses/ValidatorOff'}
        '503': {$ref: '#/components/responses/Problem503'}
