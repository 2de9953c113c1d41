from blinker import Signal

run_finished = Signal("Sent with the Run, in the transaction that ends it; again after a regrade or retry.")
