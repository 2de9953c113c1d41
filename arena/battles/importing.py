"""The name under which `vote_files.importing` was released."""

import sys

from arena.battles.vote_files import importing

sys.modules[__name__] = importing
