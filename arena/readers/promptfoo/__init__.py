"""promptfoo's tests: its assertions, its prompts and its configuration file."""
