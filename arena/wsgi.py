"""The app as a web server loads it."""

import logging
import sys

from arena.accounts.delivery import check_delivery
from arena.app import create_app
from arena.core.db import db
from arena.core.errors import ArenaError
from arena.core.logs import configure_logging
from arena.core.processes import is_supervised
from arena.core.settings import settings
from arena.instance import prepare

try:
    app = create_app()
    with app.app_context():
        configure_logging(settings())
        # `arena serve` has done this already.
        if not is_supervised():
            prepare(app)
            for notice in check_delivery():
                logging.getLogger(__name__).info(notice)
        # The server may fork now, and its processes must not share connections.
        db.engine.dispose()
except ArenaError as error:
    sys.exit(f"Error: {error.message}")
