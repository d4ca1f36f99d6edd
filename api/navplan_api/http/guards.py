"""What every request passes first: where it comes from, its token and its size."""

import base64
import hmac
import ipaddress
import re
from dataclasses import dataclass

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from navplan_api.http.problems import Refusal, explain
from navplan_api.http.settings import API, Settings, megabytes

_OPEN = (f"{API}/health",)
_UPLOAD = re.compile(f"{API}/studies/[^/]+/files/.+")
_HOST = re.compile(r"(?:\[(?P<six>[^\]]+)\]|(?P<name>[^:]+))(?::\d+)?")
_REPLY_HEADERS = {"x-content-type-options": "nosniff", "x-frame-options": "SAMEORIGIN"}


def is_loopback(host: str) -> bool:
    """No name is looked up: it may point elsewhere tomorrow."""
    try:
        return host.lower() == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


@dataclass(frozen=True)
class Guard:
    app: ASGIApp
    settings: Settings

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        headers, path = Headers(scope=scope), scope["path"]
        is_data = path.startswith(API) and path not in _OPEN
        is_zip = path == f"{API}/studies" and headers.get("content-type", "").startswith("multipart/")
        most = self.settings.upload_bytes if is_zip or _UPLOAD.fullmatch(path) else self.settings.json_bytes
        received = 0

        async def counted() -> Message:  # A chunked body states no length.
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            _check_size(received, most)
            return message

        async def marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_REPLY_HEADERS)
            await send(message)

        try:
            self._check_source(headers, is_data)
            if is_data and self.settings.token:
                _check_token(headers, self.settings.token)
            length = headers.get("content-length", "")
            _check_size(int(length) if length.isdecimal() else 0, most)
        except Refusal as refused:
            await explain(None, refused)(scope, receive, marked)
        else:
            await self.app(scope, counted, marked)

    def _check_source(self, headers: Headers, is_data: bool) -> None:
        """A page from elsewhere can reach loopback through the user's browser; its headers give it away."""
        host = headers.get("host", "")
        named = _HOST.fullmatch(host)
        if not self.settings.token and not (named and is_loopback(named["six"] or named["name"])):
            raise Refusal(403, "Without a token, this service answers only to localhost.", field="Host")
        if headers.get("origin") not in (None, f"http://{host}", f"https://{host}"):
            raise Refusal(403, "This service answers no page but its own.", field="Origin")
        # An image or a script that another page embeds sends no Origin. A link that the user follows is let in.
        embedded = headers.get("sec-fetch-dest") != "document"
        if is_data and embedded and headers.get("sec-fetch-site") in ("cross-site", "same-site"):
            raise Refusal(403, "This service answers no page but its own.", field="Sec-Fetch-Site")


def _check_token(headers: Headers, token: str) -> None:
    """As a bearer token, or as the password of any user: that is what QGIS and a browser's address bar can send."""
    scheme, _, text = headers.get("authorization", "").partition(" ")
    given = text.strip().encode("latin-1") if scheme.lower() in ("bearer", "basic") else b""
    if scheme.lower() == "basic":
        try:
            given = base64.b64decode(given).partition(b":")[2]
        except ValueError:
            given = b""
    if not hmac.compare_digest(given, token.encode()):
        # Offered Basic, a browser would put its own prompt over the page that made the call.
        challenge = "Bearer" if headers.get("sec-fetch-dest") == "empty" else 'Basic realm="navplan", Bearer'
        detail = "This service needs its token. Send it as 'Authorization: Bearer TOKEN'."
        raise Refusal(401, detail, {"WWW-Authenticate": challenge}, field="Authorization")


def _check_size(size: int, most: int) -> None:
    if size > most:
        raise Refusal(413, f"This request is past the limit of {megabytes(most)}. Use the command line for it.")
