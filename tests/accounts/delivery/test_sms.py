import base64
import json
import re
import sys
from urllib.parse import parse_qsl, urlsplit

import pytest

from arena.accounts.delivery import check_delivery, sms
from arena.core.errors import Misconfigured
from tests.support.outbox import read_outbox
from tests.support.provider import Response

MOBILE = "138 0013 8000"
SECRET = "the-vendors-secret"
ACCOUNT = {
    "sms_key_id": "AC1",
    "sms_key_secret": SECRET,
    "sms_sender": "竞技场",
    "sms_template": "T1",
    "sms_app_id": "1400",
}
ACCEPTED = {
    "aliyun": Response(200, {"Code": "OK", "BizId": "1"}),
    "tencent": Response(200, {"Response": {"SendStatusSet": [{"Code": "Ok"}], "RequestId": "1"}}),
    "twilio": Response(201, {"sid": "SM1", "status": "queued"}),
    "webhook": Response(204),
}
# As vendors' messages do, each repeats the request where it says ECHO.
TENCENT_ERROR = {"Response": {"Error": {"Code": "AuthFailure", "Message": "ECHO"}, "RequestId": "1"}}
REFUSED = [
    ("aliyun", 200, {"Code": "isv.BUSINESS_LIMIT_CONTROL", "Message": "ECHO"}, "isv.BUSINESS_LIMIT_CONTROL"),
    ("aliyun", 400, {"Code": "SignatureDoesNotMatch", "Message": "ECHO"}, "SignatureDoesNotMatch"),
    ("tencent", 200, TENCENT_ERROR, "AuthFailure"),
    (
        "tencent",
        200,
        {"Response": {"SendStatusSet": [{"Code": "LimitExceeded.Daily"}]}},
        "LimitExceeded.Daily",
    ),
    ("twilio", 200, {"status": "failed", "error_code": 30007, "error_message": "ECHO"}, "30007"),
    ("twilio", 400, {"code": 21608, "message": "ECHO", "status": 400}, "21608"),
    ("webhook", 200, {"ok": False, "reason": "ECHO"}, "reported an error"),
    ("webhook", 200, {"error": "ECHO"}, "reported an error"),
    ("webhook", 500, "ECHO", "HTTP 500"),
    ("webhook", 302, "", "HTTP 302"),
]


@pytest.fixture
def send(stranger, configure, provider):
    def through(backend, status, mobile=MOBILE, **settings):
        configure(sms_backend=backend, sms_endpoint=provider.origin, **(ACCOUNT | settings))
        return stranger.post("/user/send_message", {"mobile": mobile}, status=status)

    return through


def sent_fields(request):
    return request.json or dict(parse_qsl(urlsplit(request.path).query or request.body.decode()))


def sent_code(request):
    (code,) = set(re.findall(r"\b\d{6}\b", str(sent_fields(request))))
    return code


def test_aliyun(send, provider):
    provider.reply = ACCEPTED["aliyun"]
    send("aliyun", 201)
    send("aliyun", 201, "+852 5123 4567")
    request, abroad = provider.requests
    assert request.headers["x-acs-action"] == "SendSms"
    assert request.headers["Authorization"].startswith("ACS3-HMAC-SHA256 Credential=AC1,")
    assert sent_fields(request) == {
        "PhoneNumbers": "13800138000",
        "SignName": "竞技场",
        "TemplateCode": "T1",
        "TemplateParam": json.dumps({"code": sent_code(request)}),
    }
    assert sent_fields(abroad)["PhoneNumbers"] == "85251234567"


def test_tencent(send, provider):
    provider.reply = ACCEPTED["tencent"]
    send("tencent", 201)
    (request,) = provider.requests
    assert (request.headers["X-TC-Action"], request.headers["X-TC-Region"]) == ("SendSms", "ap-guangzhou")
    assert request.headers["Authorization"].startswith("TC3-HMAC-SHA256 Credential=AC1/")
    assert request.json == {
        "PhoneNumberSet": ["+8613800138000"],
        "SmsSdkAppId": "1400",
        "SignName": "竞技场",
        "TemplateId": "T1",
        "TemplateParamSet": [sent_code(request)],
    }
    provider.reply = Response(200, TENCENT_ERROR, {"Content-Type": "application/json; charset=utf-8"})
    assert "AuthFailure" in send("tencent", 502).json["message"]


def test_twilio(send, provider):
    provider.reply = ACCEPTED["twilio"]
    send("twilio", 201, sms_sender="+15005550006")
    send("twilio", 201, sms_sender="MG1")
    request, by_service = provider.requests
    assert request.path == "/2010-04-01/Accounts/AC1/Messages.json"
    assert base64.b64decode(request.headers["Authorization"].split()[1]).decode() == f"AC1:{SECRET}"
    expected = {"To": "+8613800138000", "From": "+15005550006", "ValidityPeriod": "600"}
    assert sent_fields(request).items() >= expected.items()
    assert sent_fields(by_service)["MessagingServiceSid"] == "MG1"


def test_webhook(send, provider):
    provider.reply = Response(200, {"ok": True, "error": None})
    send("webhook", 201)
    (request,) = provider.requests
    assert request.headers["Authorization"] == f"Bearer {SECRET}"
    assert request.json["to"] == "+8613800138000" and request.json["code"] in request.json["text"]


def test_the_code_that_was_sent_works_and_is_written_nowhere(send, provider, stranger, full_log):
    for backend, provider.reply in ACCEPTED.items():
        send(backend, 201)
        code = sent_code(provider.requests[-1])
        stranger.post("/user/verify_code", {"mobile": MOBILE, "code": code}, status=200)
        assert code not in full_log.text and SECRET not in full_log.text
    assert read_outbox(stranger.app.instance_path) == []


def test_a_refusal_is_reported_and_costs_no_budget(send, provider, stranger, configure, full_log):
    configure(ratelimit_enabled=True, daily_codes=1)
    for count, (backend, status, body, cause) in enumerate(REFUSED, 1):

        def refuse(request, status=status, body=body):
            return Response(status, json.dumps(body).replace("ECHO", sent_code(request)))

        provider.reply = refuse
        message = send(backend, 502).json["message"]
        assert len(provider.requests) == count
        code = sent_code(provider.requests[-1])
        assert cause in message and message in full_log.text and code not in full_log.text
        stranger.post("/user/verify_code", {"mobile": MOBILE, "code": code}, status=401)
    provider.reply = ACCEPTED["webhook"]
    send("webhook", 201)


def test_a_page_that_is_not_the_vendors_is_no_success(send, provider):
    for provider.reply in (Response(200, "<html>Welcome</html>"), Response(200, {})):
        for backend in ("aliyun", "tencent", "twilio"):
            send(backend, 502)


def test_a_slow_or_absent_server_is_reported_and_never_asked_twice(send, provider, monkeypatch, full_log):
    monkeypatch.setattr(sms, "TIMEOUT_SECONDS", 0.1)
    provider.delay = 60
    for count, backend in enumerate(ACCEPTED, 1):
        assert "did not answer in time" in send(backend, 504).json["message"]
        provider.wait_for(count)
        assert sent_code(provider.requests[-1]) not in full_log.text
    assert len(provider.requests) == len(ACCEPTED)
    monkeypatch.setattr(sms, "TIMEOUT_SECONDS", 10)
    provider.close()
    for backend in ACCEPTED:
        assert send(backend, 502).json["message"] == "The SMS was not sent: no connection."


def test_start_up_names_what_is_missing(app, configure, monkeypatch):
    def complaint(**settings):
        configure(**settings)
        with pytest.raises(Misconfigured) as raised:
            check_delivery()
        return raised.value.message

    with app.app_context():
        assert ["outbox.jsonl" in notice for notice in check_delivery()] == [True, True]
        assert "ARENA_SMS_BACKEND is not" in complaint(sms_key_id="AC1")
        assert "ARENA_SMS_KEY_SECRET, ARENA_SMS_SENDER" in complaint(sms_backend="twilio")
        assert "ARENA_SMS_ENDPOINT" in complaint(sms_endpoint="127.0.0.1:9", **ACCOUNT)
        configure(sms_endpoint="http://127.0.0.1:9")
        assert [notice.split()[0] for notice in check_delivery()] == ["Email"]
        monkeypatch.setitem(sys.modules, "twilio", None)
        assert "pip install '.[twilio]'" in complaint()
