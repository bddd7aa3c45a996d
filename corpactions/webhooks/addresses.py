"""Where a webhook may point: HTTPS to a public address, or within a network that the operator names."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address, ip_network
from typing import Self
from urllib.parse import urlsplit

from products.errors import Refusal

Networks = Sequence[IPv4Network | IPv6Network]

MAX_URL_LENGTH = 500
SETTING = "EXDATE_WEBHOOK_NETWORKS"
PORTS = {"https": 443, "http": 80}
GLOBAL_UNICAST = IPv6Network("2000::/3")
# Relays and protocol addresses, which some versions of Python count as global.
NOT_PUBLIC = [ip_network(block) for block in ("192.0.0.0/24", "192.88.99.0/24", "2001::/23", "2002::/16")]


@dataclass(frozen=True)
class Target:
    is_https: bool
    host: str
    port: int
    path: str  # with the query

    @classmethod
    def of(cls, url: str) -> Self:
        if len(url) > MAX_URL_LENGTH or not re.fullmatch(r"[!-\[\]-~]+", url):
            raise Refusal(f"must be at most {MAX_URL_LENGTH} ASCII characters, with no space or backslash")
        try:
            parts = urlsplit(url)
            port, host = parts.port, parts.hostname or ""
            host.encode("idna")
        except ValueError:
            raise Refusal("has a host or a port that cannot be read") from None
        if parts.scheme not in PORTS or not re.fullmatch(r"[a-z0-9._:-]+", host) or port == 0:
            raise Refusal("is not an address such as https://backoffice.example/exdate")
        if "@" in parts.netloc:
            raise Refusal("must hold no user or password: the signature shows who is posting")
        path = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
        return cls(parts.scheme == "https", host, port or PORTS[parts.scheme], path)

    def check_without_resolving(self, networks: Networks) -> None:
        """Refuses what can never be reached. A name is judged at each connection, as it may move."""
        try:
            address = ip_address(self.host)
        except ValueError:
            if not self.is_https and not networks:
                raise Refusal(f"must use HTTPS, as {SETTING} names no private network") from None
        else:
            self.check(address, networks)

    def check(self, address: IPv4Address | IPv6Address, networks: Networks) -> None:
        if isinstance(address, IPv6Address) and address.ipv4_mapped:
            address = address.ipv4_mapped
        if any(address in network for network in networks):
            return
        if not is_public(address):
            raise Refusal(f"{address} is neither a public address nor within {SETTING}")
        if not self.is_https:
            raise Refusal(f"must use HTTPS, as {address} is not within {SETTING}")


def is_public(address: IPv4Address | IPv6Address) -> bool:
    if isinstance(address, IPv6Address) and address not in GLOBAL_UNICAST:
        return False
    return address.is_global and not address.is_multicast and all(address not in b for b in NOT_PUBLIC)
