"""Every setting. `ARENA_<NAME>` in the environment wins over `settings.env` in the instance folder."""

import os
from collections.abc import Mapping
from dataclasses import Field, dataclass, field, fields
from pathlib import Path
from typing import Any

from dotenv import dotenv_values

from arena.core.errors import Misconfigured

SETTINGS_FILE = "settings.env"
_SWITCHES = dict.fromkeys(("1", "true", "yes", "on"), True) | dict.fromkeys(
    ("0", "false", "no", "off"), False
)


def _setting(
    default: Any, meaning: str, *, choices: tuple[str, ...] = (), least: int = 0, secret: bool = False
) -> Any:
    metadata = {"meaning": meaning, "choices": choices, "least": least}
    return field(default=default, repr=not secret, metadata=metadata)


@dataclass(frozen=True, kw_only=True)
class Settings:
    instance_path: str = _setting("instance", "The folder for the SQLite database, the key and the outbox.")
    database_url: str = _setting("", "A PostgreSQL or SQLite URL. Unset: `instance/arena.db`.", secret=True)
    redis_url: str = _setting("", "Redis, for the queue and request limits across machines.", secret=True)
    secret_key: str = _setting(
        "",
        "Signs tokens and encrypts stored credentials. Unset: made on first start and kept in the instance "
        "folder as `secret_key`. Every machine needs the same one.",
        secret=True,
    )
    admin_password: str = _setting(
        "", "The password that the first start gives `admin`. Unset: a random one, printed once.", secret=True
    )
    cors_origins: str = _setting("*", "The origins that browsers may call from, separated by commas.")
    proxy_count: int = _setting(0, "How many proxies stand in front; their `X-Forwarded-*` is then trusted.")
    web_processes: int = _setting(2, "gunicorn's processes. One for each core is a good start.", least=1)
    database_connections: int = _setting(10, "The most that one process opens to PostgreSQL.", least=2)
    metrics_token: str = _setting("", "A bearer token that opens `/metrics`, and nothing else.", secret=True)
    log_level: str = _setting(
        "info",
        "From `warning` up, only failed requests are logged.",
        choices=("debug", "info", "warning", "error"),
    )
    log_format: str = _setting("", "Unset: text on a terminal, otherwise JSON.", choices=("json", "text"))
    ratelimit_enabled: bool = _setting(
        True, "`false` lifts the limits per address and per user, but no budget and not the tries of a code."
    )
    average_by: str = _setting("dataset", "What `/ranking/average` groups by.", choices=("dataset", "llm"))
    daily_calls: int = _setting(2000, "The calls that a member may cause in a day on other people's models.")
    run_code: bool = _setting(False, "Allows the `tests` check, which runs models' code in a sandbox.")
    token_hours: int = _setting(24 * 14, "How long a login lasts.", least=1)
    private: bool = _setting(
        False, "Only members get anything: no guests, and signing up needs an invitation code."
    )
    trust_members: bool = _setting(
        True,
        "`false` is for a public instance: reported battles and members' datasets do not count by default, "
        "and changing a password, number or address needs proof.",
    )
    storage_mb: int = _setting(
        2048, "The megabytes that a member's datasets may take, and that their runs may add in a day."
    )
    pad_preview_rows: bool = _setting(
        False, "Pads a preview's rows to four choices, so that the Vue client finds the answer."
    )
    invite_code: str = _setting("", "When set, registering needs it as `secret`.", secret=True)
    admin_invite_code: str = _setting("", "Registering with it as `secret` makes an admin.", secret=True)
    require_verified_mobile: bool = _setting(False, "A new mobile number needs a code verified for it.")
    daily_codes: int = _setting(1000, "The codes that the service sends in a day, by SMS and by email each.")
    guest_calls_per_address: int = _setting(100, "The calls that guests at one address may make in a day.")
    guest_daily_calls: int = _setting(2000, "The calls that all guests together may make in a day.")
    sms_backend: str = _setting(
        "", "Who sends SMS. Unset: `outbox.jsonl`.", choices=("aliyun", "tencent", "twilio", "webhook")
    )
    sms_endpoint: str = _setting("", "The webhook's URL, or another base URL for the vendor.", secret=True)
    sms_key_id: str = _setting("", "Aliyun's AccessKey ID, Tencent's SecretId or Twilio's account SID.")
    sms_key_secret: str = _setting("", "Its secret, or the webhook's bearer token.", secret=True)
    sms_sender: str = _setting("", "The signature (Aliyun, Tencent), or Twilio's number or service SID.")
    sms_template: str = _setting("", "The approved template's id (Aliyun, Tencent).")
    sms_app_id: str = _setting("", "Tencent's SmsSdkAppId.")
    sms_region: str = _setting("ap-guangzhou", "Tencent's region.")
    smtp_url: str = _setting(
        "", "`smtp://user:password@host:587` (STARTTLS) or `smtps://…`. Unset: `outbox.jsonl`.", secret=True
    )
    mail_from: str = _setting("", "The sender's address. Unset: the SMTP user.")

    @property
    def instance(self) -> Path:
        return Path(self.instance_path).absolute()


def variable_name(setting: str) -> str:
    return f"ARENA_{setting.upper()}"


def load_settings(environment: Mapping[str, str] = os.environ) -> Settings:
    instance = Path(environment.get("ARENA_INSTANCE_PATH") or Settings.instance_path).absolute()
    written = {**dotenv_values(instance / SETTINGS_FILE, interpolate=False), **environment}
    values: dict[str, Any] = {
        setting.name: _parse(setting, text)
        for setting in fields(Settings)
        if (text := written.get(variable_name(setting.name)))
    }
    values["instance_path"] = str(instance)
    return Settings(**values)


def _parse(setting: Field[Any], text: str) -> Any:
    name = variable_name(setting.name)
    if setting.type is bool:
        if text.lower() not in _SWITCHES:
            raise Misconfigured(f"{name} must be true or false, not {text!r}.")
        return _SWITCHES[text.lower()]
    if setting.type is int:
        least = setting.metadata["least"]
        if not (text.isdecimal() and len(text) < 10 and int(text) >= least):
            raise Misconfigured(f"{name} must be a whole number from {least} to 999999999, not {text!r}.")
        return int(text)
    if not (choices := setting.metadata["choices"]):
        return text
    if text.lower() not in choices:
        raise Misconfigured(f"{name} must be one of {', '.join(choices)}, not {text!r}.")
    return text.lower()
