paths:
  /webmethods/events:
    post:
      description: For the API Portal, with WEBMETHODS_CALLBACKSECRET as `secret`. While that is not set, the answer is 404.
      requestBody:
        description: One event as the portal writes it, or an array of events.
        required: true
        content:
          application/json:
            schema:
              oneOf:
                - {type: object, additionalProperties: true}
                - {type: array, items: {type: object, additionalProperties: true}}
      responses:
        '200': {description: The events are stored.}
        '401': {$ref: '#/components/responses/Problem401'}
