from blinker import Signal

llm_changed = Signal("Sent with the LLM, in the transaction that changes how it is reached.")
