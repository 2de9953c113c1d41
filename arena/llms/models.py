from typing import Any

from sqlalchemy import ForeignKey, false
from sqlalchemy.orm import Mapped, mapped_column

from arena.caller.building.presets import DEFAULT_CONCURRENCY, DEFAULT_TIMEOUT
from arena.core.columns import Encrypted
from arena.core.db import CreatedAt, Numbered

STARTING_ELO = 1500.0


class LLM(Numbered):
    __tablename__ = "llms"

    name: Mapped[str] = mapped_column(unique=True)
    author_id: Mapped[int | None] = mapped_column(ForeignKey("users.id", ondelete="SET NULL"))
    api_url: Mapped[str | None] = mapped_column(Encrypted)
    api_key: Mapped[str | None] = mapped_column(Encrypted)
    api_headers: Mapped[dict[str, str] | None] = mapped_column(Encrypted)
    api_data: Mapped[dict[str, Any] | None] = mapped_column(Encrypted)
    params: Mapped[dict[str, Any] | None] = mapped_column(Encrypted)
    # Those five as anybody may see them. Masking takes too long to be done at each look.
    shown: Mapped[dict[str, Any] | None] = mapped_column(Encrypted)
    preset: Mapped[str | None]
    response_path: Mapped[str | None]
    timeout: Mapped[float] = mapped_column(default=DEFAULT_TIMEOUT)
    # Per million tokens.
    price_input: Mapped[float | None]
    price_output: Mapped[float | None]
    price_cached: Mapped[float | None]
    model_name: Mapped[str | None]
    api_rpm: Mapped[int | None]
    concurrency: Mapped[int] = mapped_column(default=DEFAULT_CONCURRENCY)
    approved: Mapped[bool] = mapped_column(default=False)
    is_default: Mapped[bool] = mapped_column(default=False)
    is_judge: Mapped[bool] = mapped_column(default=False)
    # Kept out of battles, the table of scores, and tests of every model.
    judge_only: Mapped[bool] = mapped_column(default=False, server_default=false())
    elo_credit: Mapped[float] = mapped_column(default=STARTING_ELO)
    add_time: Mapped[CreatedAt]

    # Set for a variant; see `variants`.
    base_id: Mapped[int | None] = mapped_column(ForeignKey("llms.id"), index=True)
    system: Mapped[str | None]
    template: Mapped[str | None]

    description: Mapped[str] = mapped_column(default="")
    official_website: Mapped[str] = mapped_column(default="")
    document_name: Mapped[str] = mapped_column(default="")
    document_website: Mapped[str] = mapped_column(default="")
    license: Mapped[str] = mapped_column(default="")
    # Unless given, when it was registered.
    released_time: Mapped[CreatedAt]
    logo_key: Mapped[str | None]

    # The budget that all processes share, as Unix times on the database's clock.
    next_slot: Mapped[float] = mapped_column(default=0.0)
    paused_until: Mapped[float] = mapped_column(default=0.0)

    @property
    def endpoint_id(self) -> int:
        """The model whose endpoint, budget and concurrency this one uses."""
        return self.base_id or self.id
