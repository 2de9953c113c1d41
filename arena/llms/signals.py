from blinker import Signal

llm_changed = Signal("Sent with the LLM, in the transaction that changes how it is reached.")
ratings_wanted = Signal("Answered by `battles`, which stands above, with the rating of each model by id.")
