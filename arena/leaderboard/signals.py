from blinker import Signal

cell_scored = Signal(
    "Sent with llm_id, dataset_id and credit, in the transaction that gives a cell a new score."
)
