"""QGIS's proxy, in the form in which pip takes one, and its password kept out of what pip says."""

from __future__ import annotations

import re
from collections.abc import Mapping
from urllib.parse import quote, unquote

from qgis.core import QgsNetworkAccessManager
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtNetwork import QNetworkProxy, QNetworkProxyQuery

_OUTSIDE = "https://www.python.org/"  # any outside address, for the system's proxy rules; nothing is sent to it
_SCHEMES = {
    QNetworkProxy.ProxyType.HttpProxy: "http",
    QNetworkProxy.ProxyType.HttpCachingProxy: "http",
    QNetworkProxy.ProxyType.Socks5Proxy: "socks5h",
}


def variables() -> dict[str, str]:
    """For pip's environment, which unlike its command line keeps the password out of sight. Empty without a proxy."""
    manager = QgsNetworkAccessManager.instance()
    proxies = manager.proxyFactory().queryProxy(QNetworkProxyQuery(QUrl(_OUTSIDE)))
    proxy = next((each for each in proxies if each.type() in _SCHEMES and each.hostName()), None)
    if proxy is None:
        return {}
    login = f"{quote(proxy.user(), safe='')}:{quote(proxy.password(), safe='')}@" if proxy.user() else ""
    address = _address(_SCHEMES[proxy.type()], login, proxy.hostName(), proxy.port())
    found = {"http_proxy": address, "https_proxy": address}
    direct = [QUrl.fromUserInput(url).host() for url in manager.noProxyList()]
    if any(direct):  # a company's own mirror of the packages may be among them
        found["no_proxy"] = ",".join(filter(None, direct))
    return {**found, **{name.upper(): value for name, value in found.items()}}


def _address(scheme: str, login: str, typed: str, port: int) -> str:
    """QGIS's box for the host takes any text, such as a whole address. Its other boxes count first."""
    own_login, at, host = re.sub(r"^\w+://", "", typed.strip()).rpartition("@")
    if at and not login:
        login = ":".join(quote(unquote(part), safe="") for part in own_login.split(":", 1)) + at
    host, own_port = host.partition("/")[0], ""
    if with_port := re.fullmatch(r"(\[.*\]|[^:]*):(\d*)", host):
        host, own_port = with_port.groups()
    elif ":" in host and not host.startswith("["):
        host = f"[{host}]"
    return f"{scheme}://{login}{host}:{port or own_port}".removesuffix(":")


def masked(text: str, environment: Mapping[str, str]) -> str:
    """Without the password of any proxy in pip's environment. pip quotes an address that it cannot use."""
    addresses = (value for name, value in environment.items() if name.lower().endswith("_proxy"))
    found = (re.match(r"(?:\w+://)?[^:]*:(.+)@", address) for address in addresses)
    passwords = {form for each in found if each for form in (each[1], unquote(each[1]))}
    for password in sorted(passwords, key=len, reverse=True):
        text = text.replace(password, "****")
    return text
