"""Usernames, mobile numbers and email addresses: the one form in which each is compared, and its mask."""

import re
import unicodedata
from contextlib import suppress

import phonenumbers

from arena.core.errors import InvalidInput

MAX_USERNAME_LENGTH = 64
DEFAULT_REGION = "CN"
_MASK = "****"
# Letters, commas and the like are refused outright: a vendor may read them as an extension or a list.
_DIALLED = re.compile(r"[+\d\s().\-\u2010-\u2015]{5,32}")
_MAINLAND_MOBILE = re.compile(r"\+861\d{10}")
# Blanks that Unicode files under letters, symbols or marks.
_INVISIBLE = re.compile("[\u034f\u115f\u1160\u2800\ufe00-\ufe0f]")


def username_key(username: str) -> str:
    """Names that differ only in case, width, spacing or invisible characters are one name."""
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", username).casefold())
    shown = "".join(letter for letter in _INVISIBLE.sub("", folded) if unicodedata.category(letter) != "Cf")
    return " ".join(shown.split())


def check_username(username: str) -> None:
    if len(username) > MAX_USERNAME_LENGTH:
        raise InvalidInput(f"A username may have at most {MAX_USERNAME_LENGTH} characters.", field="username")
    has_controls = any(
        unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp")
        or unicodedata.bidirectional(letter) in ("LRO", "RLO")
        for letter in username
    )
    if has_controls or not username_key(username):
        raise InvalidInput("A username must be one line of visible text.", field="username")


def mobile_key(mobile: str) -> str:
    """The number in E.164 form. Only its shape is checked, since carriers keep opening new ranges."""
    dialled = unicodedata.normalize("NFKC", mobile).strip()
    if _DIALLED.fullmatch(dialled):
        with suppress(phonenumbers.NumberParseException):
            number = phonenumbers.parse(dialled, DEFAULT_REGION)
            key = phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164)
            shape = phonenumbers.is_possible_number_with_reason(number)
            is_whole = shape == phonenumbers.ValidationResult.IS_POSSIBLE
            if is_whole and (not key.startswith("+86") or _MAINLAND_MOBILE.fullmatch(key)):
                return key
    raise InvalidInput(
        "Not a mobile number. Outside mainland China, start with + and the country code.", field="mobile"
    )


def email_key(email: str) -> str:
    # It compiles large patterns on import, which every start would pay for.
    from email_validator import EmailNotValidError, validate_email

    try:
        # `test_environment` admits the .test domain, and asks no DNS server.
        address = validate_email(email.strip(), allow_smtputf8=False, test_environment=True)
    except EmailNotValidError as error:
        raise InvalidInput(f"Not an email address. {error}", field="email") from None
    return str(address.ascii_email).lower()


def mask_mobile(key: str) -> str:
    number = key.removeprefix("+86")
    return f"{number[:3]}{_MASK}{number[-4:] if len(number) >= 11 else ''}"


def mask_email(key: str) -> str:
    mailbox, _, domain = key.rpartition("@")
    return f"{mailbox[0] if len(mailbox) > 2 else ''}{_MASK}@{domain}"


def is_masked(text: str) -> bool:
    return _MASK in text
