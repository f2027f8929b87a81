"""Where students can reach this server. Nothing here sends anything."""

import ipaddress
import re
import socket
from urllib.parse import urlsplit

import psutil

_VIRTUAL = re.compile(
    r"^(docker|br-|veth|virbr|vnic|lxc|lxd|cni|u?tun|tap|wg|zt|ppp|ipsec)"
    r"|bridge|vmnet|vmware|vbox|virtual|tailscale|zerotier|vpn|bluetooth",
    re.IGNORECASE,
)
_WIRELESS = re.compile(r"^(wl|wi-?fi|en0$)", re.IGNORECASE)
_SELDOM = tuple(map(ipaddress.ip_network, ("169.254.0.0/16", "192.168.56.0/24")))
"""An adapter with no network, and VirtualBox's, which Windows calls "Ethernet 2" or the like."""


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")


def _doubts(adapter: str, host: str) -> tuple[bool, ...]:
    """Reasons why this address may not lead to the room, the gravest first."""
    return (
        any(ipaddress.ip_address(host) in network for network in _SELDOM),
        bool(_VIRTUAL.search(adapter)),
        not _WIRELESS.search(adapter),
        host.endswith(".1"),  # A network's gateway, as a host is to its virtual machines.
    )


def own_hosts() -> list[str]:
    """This machine's IPv4 addresses, the likeliest first."""
    working = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = [
        (_doubts(name, each.address), each.address)
        for name, addresses in psutil.net_if_addrs().items()
        for each in addresses
        if name in working and each.family == socket.AF_INET and not is_loopback(each.address)
    ]
    return [host for _, host in sorted(found)]


def reachable(page_url: str, listening_on: str | None) -> list[str]:
    """The app's address as others might type it, given the lecturer's own. It may be empty."""
    url = urlsplit(page_url)
    base, port = url.path.rpartition("/")[0], f":{url.port}" if url.port else ""
    if url.hostname and not is_loopback(url.hostname) and url.hostname != "0.0.0.0":
        return [f"{url.scheme}://{url.netloc}{base}"]
    if listening_on and is_loopback(listening_on):
        return []
    hosts = own_hosts() if listening_on in (None, "", "0.0.0.0", "::") else [listening_on]
    return [f"{url.scheme}://{host}{port}{base}" for host in hosts]
