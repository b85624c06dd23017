from email.message import Message

import pytest

from mockpit.config.settings import ControlSettings
from mockpit.server.control.errors import ApiError
from mockpit.server.control.guard import check_site


def test_beyond_loopback_any_host_will_do_but_only_its_own_origin():
    settings = ControlSettings(host="0.0.0.0", token="open-sesame")
    headers = Message()
    headers["Host"], headers["Origin"] = "exchange:8400", "http://exchange:8400"
    check_site(settings, headers)

    headers.replace_header("Origin", "http://example.test")
    with pytest.raises(ApiError, match="is foreign"):
        check_site(settings, headers)
