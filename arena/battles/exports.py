"""The name under which `vote_files.exports` was released."""

import sys

from arena.battles.vote_files import exports

sys.modules[__name__] = exports
