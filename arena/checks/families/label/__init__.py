"""Classification: which of a few labels a reply picks."""
