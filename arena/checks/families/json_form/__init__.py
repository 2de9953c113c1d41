"""Whether a reply is JSON or holds some, perhaps to a schema."""
