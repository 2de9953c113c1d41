"""Reading a reply: from bytes to documents, and from those to the answer."""
