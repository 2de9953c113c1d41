from blinker import Signal

user_leaving = Signal("Sent with the User, in the transaction that is about to delete them.")
