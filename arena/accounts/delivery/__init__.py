"""Getting a code to a phone or a mailbox."""

from arena.accounts.delivery.dispatch import check_delivery, send_email, send_sms
from arena.accounts.delivery.message import CodeMessage

__all__ = ["CodeMessage", "check_delivery", "send_email", "send_sms"]
