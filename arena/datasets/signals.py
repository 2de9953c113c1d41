from blinker import Signal

dataset_leaving = Signal("Sent with the Dataset, in the transaction that is about to delete it.")
