"""Files of votes: reading them, adding their votes once, and writing them."""

from arena.battles.vote_files.reading import FileVote, read_texts, read_votes

__all__ = ["FileVote", "read_texts", "read_votes"]
