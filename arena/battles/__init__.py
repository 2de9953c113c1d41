"""Votes between two models, whichever way they came, and the ratings that follow from them."""
