"""One HTTP exchange on a pooled connection. Redirects are not followed and nothing is retried here."""

import functools
import logging
import os
import ssl
from collections.abc import Iterator, Mapping
from pathlib import Path
from time import monotonic
from urllib.parse import urlsplit

import requests.certs
import requests.utils
import urllib3
from urllib3 import exceptions

from arena.caller.errors import Cause, Fault
from arena.caller.sending import sockets
from arena.core.errors import Misconfigured

# A stream spends some 200 bytes on each token; the limits on the text itself are far lower.
MAX_WIRE_BYTES = 128 * 2**20
_READ_SIZE = 2**16
_IDLE_CONNECTIONS_PER_HOST = 512
_CA_SETTINGS = ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "SSL_CERT_FILE")
_PROXY_SETTINGS = [
    case(f"{kind}_proxy") for kind in ("http", "https", "all", "no") for case in (str.lower, str.upper)
]
_NETWORK_ERRORS = (exceptions.HTTPError, OSError)

# These two log whole URLs, and some providers take the key in the query.
for _name in ("urllib3.connection", "urllib3.connectionpool"):
    logging.getLogger(_name).addFilter(lambda record: False)


class Route:
    """The way to one host. Only a trusted host gets the operator's proxy and CA, or a private address."""

    def __init__(self, url: str, *, trusted: bool) -> None:
        parts = urlsplit(url)
        self._host = parts.netloc.rpartition("@")[2]
        proxy = authorities = None
        if trusted:
            proxy = _proxy_for(f"{parts.scheme}://{self._host}", tuple(map(os.environ.get, _PROXY_SETTINGS)))
            authorities = next(filter(None, map(os.environ.get, _CA_SETTINGS)), None)
        secure = parts.scheme == "https" or (proxy or "").startswith("https:")
        self._pools = _pool_manager(trusted, proxy, _tls_context(authorities) if secure else None)

    def send(
        self, method: str, url: str, headers: Mapping[str, str], body: bytes | None, watch: sockets.Watch
    ) -> "Exchange":
        sockets.current.watch = watch
        allowed = max(watch.deadline - monotonic(), 0.001)
        try:
            response = self._pools.urlopen(
                method,
                url,
                body=body,
                headers=headers,
                redirect=False,
                retries=False,
                preload_content=False,
                timeout=urllib3.Timeout(connect=min(sockets.CONNECT_TIMEOUT, allowed), read=allowed),
            )
        except _NETWORK_ERRORS as error:
            raise _as_fault(error, self._host, watch) from None
        return Exchange(response, self._host, watch)


class Exchange:
    """A reply whose headers have arrived."""

    def __init__(self, response: urllib3.BaseHTTPResponse, host: str, watch: sockets.Watch) -> None:
        self.status = response.status
        self.headers = response.headers
        self._response = response
        self._host = host
        self._watch = watch

    def chunks(self, limit: int = MAX_WIRE_BYTES) -> Iterator[bytes]:
        """The body, as it arrives."""
        size = 0
        try:
            while chunk := self._response.read1(_READ_SIZE, decode_content=True):
                size += len(chunk)
                if size > limit:
                    raise Fault(Cause.TOO_LARGE, f"it is over {limit:,} bytes")
                yield chunk
        except _NETWORK_ERRORS as error:
            raise _as_fault(error, self._host, self._watch) from None

    def hurry(self, seconds: float) -> None:
        """Bring the deadline forward, once the rest of the body hardly matters."""
        self._watch.deadline = min(self._watch.deadline, monotonic() + seconds)

    def close(self) -> None:
        """Hang up, unless the body was read to its end: that connection is back in the pool already."""
        self._response.close()
        self._response.release_conn()


def _as_fault(error: Exception, host: str, watch: sockets.Watch) -> Fault:
    """In our own words, because urllib3's quote the URL."""
    if isinstance(error, exceptions.ProxyError):
        return Fault(Cause.UNREACHABLE, f"the proxy gave no connection to {host}")
    if isinstance(error, exceptions.NameResolutionError):
        return Fault(Cause.UNREACHABLE, f"the name of {host} was not found")
    if isinstance(error, exceptions.ConnectTimeoutError):
        reason = getattr(error.__cause__, "strerror", None) or "no answer"
        return Fault(Cause.UNREACHABLE, f"no connection to {host} ({reason.lower()})")
    if isinstance(error, exceptions.LocationValueError):
        return Fault(Cause.URL, "it is malformed")
    inner = error.args[0] if error.args else None
    if isinstance(inner, ssl.SSLCertVerificationError):
        return Fault(Cause.URL, f"the TLS certificate of {host} is not trusted ({inner.verify_message})")
    if getattr(inner, "reason", None) in ("WRONG_VERSION_NUMBER", "RECORD_LAYER_FAILURE"):
        return Fault(Cause.URL, f"{host} does not speak TLS; try http://")
    if monotonic() >= watch.deadline:
        return Fault(Cause.TIMEOUT, "the reply was not complete within the model's timeout")
    return Fault(Cause.OUTAGE, f"the connection to {host} broke off")


@functools.lru_cache(maxsize=1024)
def _proxy_for(origin: str, settings: tuple[str | None, ...]) -> str | None:
    """Cached for as long as the settings stay, since requests goes through the whole environment for them."""
    return requests.utils.select_proxy(origin, requests.utils.get_environ_proxies(origin))


@functools.cache
def _tls_context(authorities: str | None) -> ssl.SSLContext:
    """Shared, since loading the certificates costs more CPU than a hundred calls."""
    path = Path(authorities or requests.certs.where())  # type: ignore[attr-defined]
    context = urllib3.util.create_urllib3_context()
    try:
        context.load_verify_locations(**{"capath" if path.is_dir() else "cafile": path})  # type: ignore[arg-type]
    except OSError as error:
        raise Misconfigured(f"The server's CA bundle cannot be loaded: {error.strerror}.") from None
    return context


@functools.cache
def _pool_manager(trusted: bool, proxy: str | None, context: ssl.SSLContext | None) -> urllib3.PoolManager:
    manager: urllib3.PoolManager
    if proxy is None:
        manager = urllib3.PoolManager(64, maxsize=_IDLE_CONNECTIONS_PER_HOST, ssl_context=context)
    else:
        proxy = proxy if "://" in proxy else f"http://{proxy}"
        if not proxy.startswith(("http:", "https:")):
            raise Misconfigured("The server's proxy setting must be an http:// or https:// address.")
        user, password = requests.utils.get_auth_from_url(proxy)
        manager = urllib3.ProxyManager(
            proxy,
            64,
            proxy_headers=urllib3.make_headers(proxy_basic_auth=f"{user}:{password}" if user else None),
            proxy_ssl_context=context,
            maxsize=_IDLE_CONNECTIONS_PER_HOST,
            ssl_context=context,
        )
    manager.pool_classes_by_scheme = sockets.TRUSTED_POOLS if trusted else sockets.GUARDED_POOLS
    return manager
