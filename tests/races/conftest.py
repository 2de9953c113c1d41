from tests.support.racing import field  # noqa: F401
