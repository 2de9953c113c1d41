"""Which addresses a model that is not approved may be reached at."""

from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address

# Older patch releases of Python take parts of these for global.
_SPECIAL_V4 = (IPv4Network("192.0.0.0/24"), IPv4Network("192.88.99.0/24"))
# Azure's platform service, which every machine there reaches at a public-looking address.
_AZURE_PLATFORM = IPv4Address("168.63.129.16")
_GLOBAL_UNICAST = IPv6Network("2000::/3")
_NAT64 = IPv6Network("64:ff9b::/96")


def is_public(address: str) -> bool:
    parsed = ip_address(address)
    return _is_public_v4(parsed) if isinstance(parsed, IPv4Address) else _is_public_v6(parsed)


def _is_public_v4(address: IPv4Address) -> bool:
    special = address == _AZURE_PLATFORM or any(address in network for network in _SPECIAL_V4)
    return address.is_global and not address.is_multicast and not special


def _is_public_v6(address: IPv6Address) -> bool:
    if address in _NAT64:
        return _is_public_v4(IPv4Address(address.packed[-4:]))
    wrapped = address.ipv4_mapped or address.sixtofour
    if wrapped is not None:
        return _is_public_v4(wrapped)
    return address in _GLOBAL_UNICAST and address.is_global and address.teredo is None
