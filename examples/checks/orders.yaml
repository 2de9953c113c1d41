system: You help the customers of a shop. Use a tool whenever one fits.
checks:
  - type: tool-calls
    tools:
      - type: function
        function:
          name: track_order
          description: Says where an order is.
          parameters:
            type: object
            properties:
              order: {type: integer}
            required: [order]
      - type: function
        function:
          name: refund
          description: Pays an order back.
          parameters:
            type: object
            properties:
              order: {type: integer}
              reason: {type: string, enum: [damaged, late, unwanted]}
            required: [order, reason]
