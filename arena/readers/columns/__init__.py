"""Tables to layouts: which column plays which part."""
