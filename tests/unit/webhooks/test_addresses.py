"""The guard's judgement alone. Nothing here opens a socket."""

from ipaddress import ip_address, ip_network

import pytest

from corpactions.webhooks.addresses import Target
from products.errors import Refusal

HTTPS, HTTP = Target.of("https://member.example/in"), Target.of("http://member.example/in")
PUBLIC = ["11.22.33.44", "2a00:1:2::3", "::ffff:11.22.33.44"]
NOT_PUBLIC = [
    "0.0.0.0",
    "10.1.2.3",
    "100.64.0.9",
    "127.0.0.2",
    "169.254.7.7",
    "172.31.0.9",
    "192.0.0.77",
    "192.0.2.1",
    "192.88.99.7",
    "192.168.0.9",
    "198.18.0.9",
    "224.0.1.9",
    "240.0.0.9",
    "255.255.255.255",
    "::",
    "::1",
    "::10.1.2.3",
    "::ffff:127.0.0.1",
    "64:ff9b::10.1.2.3",
    "2001::9",
    "2001:db8::9",
    "2002:a01:203::",
    "fc00::9",
    "fe80::9",
    "fec0::9",
    "ff0e::9",
]


@pytest.mark.parametrize("address", NOT_PUBLIC)
def test_an_address_that_is_not_public_is_refused(address):
    with pytest.raises(Refusal, match="neither a public address"):
        HTTPS.check(ip_address(address), [])


@pytest.mark.parametrize("address", PUBLIC)
def test_a_public_address_takes_https_alone(address):
    named = [ip_network("10.0.0.0/8")]
    HTTPS.check(ip_address(address), named)
    with pytest.raises(Refusal, match="must use HTTPS"):
        HTTP.check(ip_address(address), named)


def test_a_named_network_is_open_to_plain_http_and_opens_no_other():
    named = [ip_network("10.1.0.0/16")]
    HTTP.check(ip_address("10.1.2.3"), named)
    with pytest.raises(Refusal):
        HTTPS.check(ip_address("10.2.0.1"), named)


@pytest.mark.parametrize(
    "url",
    [
        "member.example/in",
        "ftp://member.example/",
        "https:///in",
        "https://user:word@member.example/",
        "https://member.example:0/",
        "https://member.example:99999/",
        "https://member..example/",
        "https://member.example/a b",
        "https://member.example/\r\nHost:other",
        "https://member.example\\.other.example/",
        "https://mitglied-ä.example/",
        "https://[fe80::1%25eth0]/",
        "https://member.example/" + "a" * 500,
    ],
)
def test_a_url_that_could_be_read_in_two_ways_or_none_is_refused(url):
    with pytest.raises(Refusal):
        Target.of(url)


def test_the_parts_of_a_url():
    assert Target.of("https://Member.Example?key=1#top") == Target(True, "member.example", 443, "/?key=1")
