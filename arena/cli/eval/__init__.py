"""`arena eval`: finding its model and dataset, carrying out its run, and reporting."""
