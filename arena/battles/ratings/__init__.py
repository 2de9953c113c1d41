"""The ratings and records that follow from the stored votes."""

from arena.battles.ratings.records import HeadToHead, head_to_head, win_shares
from arena.battles.ratings.tables import Rating, Table, arena_ratings, rating_table

__all__ = ["HeadToHead", "Rating", "Table", "arena_ratings", "head_to_head", "rating_table", "win_shares"]
