"""The SMS back ends. None retries, since a second try may send, and bill, a second message.

Each SDK is an extra, and is imported when it is first used.
"""

import json
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from urllib.parse import urlsplit

import requests

from arena.accounts.delivery.message import TIMEOUT_SECONDS, CodeMessage, Refused
from arena.config import Settings, variable_name
from arena.core.errors import Misconfigured


def _aliyun(configured: Settings, message: CodeMessage) -> None:
    from alibabacloud_dysmsapi20170525.client import Client
    from alibabacloud_dysmsapi20170525.models import SendSmsRequest
    from alibabacloud_tea_openapi.models import Config

    endpoint = urlsplit(configured.sms_endpoint or "https://dysmsapi.aliyuncs.com")
    config = Config(
        access_key_id=configured.sms_key_id,
        access_key_secret=configured.sms_key_secret,
        protocol=endpoint.scheme,
        endpoint=endpoint.netloc,
        connect_timeout=int(TIMEOUT_SECONDS * 1000),
        read_timeout=int(TIMEOUT_SECONDS * 1000),
    )
    request = SendSmsRequest(
        phone_numbers=message.to.removeprefix("+86").removeprefix("+"),
        sign_name=configured.sms_sender,
        template_code=configured.sms_template,
        template_param=json.dumps({"code": message.code}),
    )
    if (verdict := Client(config).send_sms(request).body.code) != "OK":
        raise Refused(verdict)


def _tencent(configured: Settings, message: CodeMessage) -> None:
    from tencentcloud.common.credential import Credential
    from tencentcloud.common.profile.client_profile import ClientProfile
    from tencentcloud.common.profile.http_profile import HttpProfile
    from tencentcloud.sms.v20210111.sms_client import SmsClient

    endpoint = urlsplit(configured.sms_endpoint or "https://sms.tencentcloudapi.com")
    http = HttpProfile(protocol=endpoint.scheme, endpoint=endpoint.netloc, reqTimeout=TIMEOUT_SECONDS)
    credential = Credential(configured.sms_key_id, configured.sms_key_secret)
    client = SmsClient(credential, configured.sms_region, ClientProfile(httpProfile=http))
    request = {
        "PhoneNumberSet": [message.to],
        "SmsSdkAppId": configured.sms_app_id,
        "SignName": configured.sms_sender,
        "TemplateId": configured.sms_template,
        "TemplateParamSet": [message.code],
    }
    # The SDK misses an error whose content type has a charset, and its typed call then drops the cause.
    reply = client.call_json("SendSms", request)["Response"]
    if (verdict := (reply.get("Error") or reply["SendStatusSet"][0])["Code"]) != "Ok":
        raise Refused(verdict)


def _twilio(configured: Settings, message: CodeMessage) -> None:
    from twilio.http.http_client import TwilioHttpClient
    from twilio.rest import Client

    http = TwilioHttpClient(pool_connections=False, timeout=TIMEOUT_SECONDS)
    client = Client(configured.sms_key_id, configured.sms_key_secret, http_client=http)
    if configured.sms_endpoint:
        client.api.base_url = configured.sms_endpoint
        # These come from the environment, and would rewrite the host.
        client.edge = client.region = None
    sender = "messaging_service_sid" if configured.sms_sender.startswith("MG") else "from_"
    sent = client.messages.create(
        to=message.to,
        body=message.text,
        validity_period=int(message.lifetime.total_seconds()),
        **{sender: configured.sms_sender},
    )
    if sent.error_code or sent.status in (None, "failed", "undelivered", "canceled"):
        raise Refused(sent.error_code or sent.status)


def _webhook(configured: Settings, message: CodeMessage) -> None:
    token = configured.sms_key_secret
    response = requests.post(
        configured.sms_endpoint,
        json=message.as_json(),
        headers={"Authorization": f"Bearer {token}"} if token else {},
        timeout=TIMEOUT_SECONDS,
        allow_redirects=False,
    )
    if not 200 <= response.status_code < 300:
        raise Refused(f"HTTP {response.status_code}")
    try:
        reply = response.json()
    except ValueError:
        return
    if isinstance(reply, dict) and (reply.get("error") or False in (reply.get("ok"), reply.get("success"))):
        raise Refused("the webhook reported an error")


@dataclass(frozen=True)
class Backend:
    send: Callable[[Settings, CodeMessage], None]
    needs: tuple[str, ...]
    sdk: str = "requests"


_ACCOUNT = ("sms_key_id", "sms_key_secret", "sms_sender")
BACKENDS = {
    "aliyun": Backend(_aliyun, (*_ACCOUNT, "sms_template"), "alibabacloud_dysmsapi20170525"),
    "tencent": Backend(_tencent, (*_ACCOUNT, "sms_template", "sms_app_id"), "tencentcloud.sms"),
    "twilio": Backend(_twilio, _ACCOUNT, "twilio"),
    "webhook": Backend(_webhook, ("sms_endpoint",)),
}


def check(configured: Settings) -> None:
    name = configured.sms_backend
    if not name:
        # Otherwise codes would go to the outbox while the operator believes that they are sent.
        stray = {need for backend in BACKENDS.values() for need in backend.needs if getattr(configured, need)}
        if stray:
            raise Misconfigured(f"{variable_name(min(stray))} is set, but ARENA_SMS_BACKEND is not.")
        return
    if missing := [variable_name(need) for need in BACKENDS[name].needs if not getattr(configured, need)]:
        raise Misconfigured(f"ARENA_SMS_BACKEND={name} also needs {', '.join(missing)}.")
    if configured.sms_endpoint and not _is_http_url(configured.sms_endpoint):
        raise Misconfigured("ARENA_SMS_ENDPOINT must be an http:// or https:// URL.")
    try:
        import_module(BACKENDS[name].sdk)
    except ImportError:
        raise Misconfigured(f"ARENA_SMS_BACKEND={name} needs its SDK: pip install '.[{name}]'") from None


def _is_http_url(text: str) -> bool:
    try:
        url = urlsplit(text)
        return url.scheme in ("http", "https") and bool(url.hostname) and url.port != 0
    except ValueError:
        return False
