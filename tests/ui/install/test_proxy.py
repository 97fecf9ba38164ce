"""The proxy's address and its password, by the strings and the log alone. pip is a mock, and nothing is contacted."""

import sys
import time

import pytest
from qgis_support import start_qgis  # first, as it skips this module where there is no QGIS

# isort: split
from leaklocator.ui.install import dependencies, proxy
from leaklocator.ui.install.installer import InstallPanel
from qgis.core import QgsNetworkAccessManager, QgsSettings

PIP = """
import os, sys, time
from urllib.parse import unquote
address = os.environ["https_proxy"]
cut = address.index("cret")
print("ProxyError: Failed to parse:", address[:cut], end="", flush=True)
time.sleep(0.2)
print(address[cut:])
print("Last words:", unquote(address), end="")
sys.exit(1)
"""


@pytest.fixture
def set_proxy():
    def set_in_qgis(**options):
        QgsSettings().remove("proxy")
        for key, value in options.items():
            QgsSettings().setValue(f"proxy/proxy{key}", value)
        QgsNetworkAccessManager.instance().setupDefaultProxyAndCache()

    start_qgis()
    yield lambda **options: set_in_qgis(Enabled=True, Type="HttpProxy", **options)
    set_in_qgis()


@pytest.mark.parametrize(
    ("host", "port", "wanted"),
    [
        ("proxy.test", 3128, "proxy.test:3128"),
        ("http://proxy.test", 3128, "proxy.test:3128"),
        ("proxy.test:8080", "", "proxy.test:8080"),
        ("proxy.test:8080", 3128, "proxy.test:3128"),
        (" HTTP://bob:old@proxy.test:8080/ ", "", "proxy.test:8080"),
        ("proxy.test", "", "proxy.test"),
        ("2001:db8::1", 3128, "[2001:db8::1]:3128"),
        ("http://[2001:db8::1]:8080", "", "[2001:db8::1]:8080"),
    ],
)
def test_a_host_is_understood_however_it_was_typed(set_proxy, host, port, wanted):
    set_proxy(Host=host, Port=port, User="ana", Password="se/cret")
    assert proxy.variables()["https_proxy"] == f"http://ana:se%2Fcret@{wanted}"


@pytest.mark.parametrize("typed", ["http://proxy.test", "proxy.test:8080", "in the host", "in the environment"])
def test_the_log_never_shows_the_password(set_proxy, monkeypatch, typed):
    if typed == "in the environment":
        monkeypatch.setattr(proxy, "variables", dict)
        monkeypatch.setenv("https_proxy", "http://ana:se/cret@proxy.test:8080")
    elif typed == "in the host":
        set_proxy(Host="ana:se/cret@proxy.test:8080")
    else:
        set_proxy(Host=typed, Port=8080, User="ana", Password="se/cret")
    monkeypatch.setattr(dependencies, "missing", lambda: ["cvxpy"])
    monkeypatch.setattr(dependencies, "install_command", lambda bundle="": [sys.executable, "-c", PIP])
    panel, deadline = InstallPanel(), time.monotonic() + 60
    panel.start()
    while panel.process is not None and time.monotonic() < deadline:
        start_qgis().processEvents()
        time.sleep(0.01)
    shown = "http://ana:****@proxy.test:8080"
    assert panel.log.toPlainText() == f"ProxyError: Failed to parse: {shown}\nLast words: {shown}"
    assert "The proxy did not let" in panel.status.text()
