"""People: their accounts, tokens and codes, and the record of what admins did."""
