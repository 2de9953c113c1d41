"""The prompt API: a tagged transcript goes to a model, whose reply is cut at a stop mark."""
