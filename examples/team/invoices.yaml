system: You read invoices for a bookkeeper. Write dates as YYYY-MM-DD, and give the amount still to be paid.
checks:
  - {type: fields, tolerance: 0.01}
  - {type: is-json, name: bare JSON}
