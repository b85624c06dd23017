"""Who may use the control API. A page on another site must not, though it runs on this machine."""

import hmac
from email.message import Message
from http import HTTPStatus
from ipaddress import ip_address
from urllib.parse import urlsplit

from mockpit.config.errors import shown
from mockpit.config.settings import ControlSettings
from mockpit.server.control.errors import ApiError


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def check_site(settings: ControlSettings, headers: Message) -> None:
    """Refuse a foreign Host or Origin.

    Beyond loopback the server cannot know its own names, and the token does the Host's job.
    """
    hosts = headers.get_all("Host", [])
    if len(hosts) != 1:
        raise ApiError("a request needs exactly one Host header")
    host = str(hosts[0]).strip().lower()
    if is_loopback(settings.host) and not is_loopback(_name_in(host)):
        text = f"the Host {shown(host)} is foreign; use localhost or 127.0.0.1"
        raise ApiError(text, HTTPStatus.FORBIDDEN)
    for origin in headers.get_all("Origin", []):
        if str(origin).strip().lower() not in (f"http://{host}", f"https://{host}"):
            text = f"the Origin {shown(origin)} is foreign; only the console's own page may call"
            raise ApiError(text, HTTPStatus.FORBIDDEN)


def check_token(settings: ControlSettings, headers: Message) -> None:
    if not settings.token:
        return
    scheme, _, given = str(headers.get("Authorization", "")).strip().partition(" ")
    sent = given.strip().encode("latin-1", "replace")
    if scheme.lower() != "bearer" or not hmac.compare_digest(sent, settings.token.encode()):
        fault = "wrong" if scheme else "missing"
        text = f"the token is {fault}; send the header 'Authorization: Bearer <token>'"
        raise ApiError(text, HTTPStatus.UNAUTHORIZED, {"WWW-Authenticate": "Bearer"})


def _name_in(host: str) -> str:
    try:
        parts = urlsplit(f"//{host}")
    except ValueError:
        return ""
    return (parts.hostname or "") if parts.netloc == host and "@" not in host else ""
