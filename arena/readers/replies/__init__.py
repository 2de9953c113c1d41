"""Files of replies that were made elsewhere."""

from arena.readers.replies.contents import calls_in, reply_turns
from arena.readers.replies.matching import column_of_calls, match_replies

__all__ = ["calls_in", "column_of_calls", "match_replies", "reply_turns"]
