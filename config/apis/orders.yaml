openapi: 3.0.3
info:
  title: Orders
  version: 1.0.0
  description: Lists a shop's orders. An example API that takes its key in a header.
servers:
  - url: http://localhost:8000/orders
security:
  - apiKey: []
paths:
  /:
    get:
      summary: List the orders
      responses:
        "200":
          description: The orders, newest first.
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: "#/components/schemas/Order"
        "401":
          description: The key is missing or revoked.
components:
  securitySchemes:
    apiKey:
      type: apiKey
      in: header
      name: X-API-Key
  schemas:
    Order:
      type: object
      properties:
        id:
          type: integer
        item:
          type: string
