"""One file for each family of checks. `checks.table` names them."""
