paths:
  /sensedia/v1/createCredentials:
    post:
      description: For the Sensedia portal. Needs `developer`, `apis`, and `appSlug` or `appName`.
      security: [{sensedia: []}]
      responses:
        '200':
          description: The credential works.
          content: {application/json: {schema: {$ref: '#/components/schemas/SensediaCredential'}}}
        default: {$ref: '#/components/responses/SensediaError'}
  /sensedia/v1/updateCredentials:
    post:
      description: For the Sensedia portal. `apiKeyId` or `clientId` names the credential, and `apis` lists all of the app's APIs.
      security: [{sensedia: []}]
      responses:
        default: {$ref: '#/components/responses/SensediaError'}
  /sensedia/v1/revokeCredentials:
    post:
      description: For the Sensedia portal. `apiKeyId` or `clientId` names the credential.
      security: [{sensedia: []}]
      responses:
        default: {$ref: '#/components/responses/SensediaError'}
  /sensedia/v1/health:
    get:
      description: For the Sensedia portal.
      security: [{sensedia: []}]
      responses:
        default: {$ref: '#/components/responses/SensediaError'}
components:
  securitySchemes:
    sensedia: {type: http, scheme: basic, description: SENSEDIA_USERNAME and SENSEDIA_PASSWORD.}
  responses:
    SensediaError:
      description: An error in the portal's form. A 4xx is about the request, 502 is a refusal by AWS, and 503 is worth another try.
      content:
        application/json:
          schema:
            type: object
            required: [timestamp, status, error, messages, path]
            properties:
              timestamp: {type: string, format: date-time}
              status: {type: integer}
              error: {type: string}
              messages: {type: array, items: {type: string}}
              path: {type: string}
  schemas:
    SensediaCredential:
      description: An API key with its id, or an OAuth client with its secret.
      type: object
      required: [credentialType]
      properties:
        credentialType: {type: string, enum: [API_KEY, CLIENT_CREDENTIALS]}
        apiKeyId: {type: string}
        apiKey: {type: string}
        clientId: {type: string}
        clientSecret: {type: string}
        customCredentials: {type: object, additionalProperties: {type: string}}
