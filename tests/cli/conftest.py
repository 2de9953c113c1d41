from tests.support.terminal import arena  # noqa: F401
