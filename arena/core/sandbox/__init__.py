"""Running Python that nobody trusts, inside bubblewrap. docs/code.md says what that does not stop."""

from arena.core.sandbox.running import Ending, SandboxUnavailable, ensure_sandbox, run_tests

__all__ = ["Ending", "SandboxUnavailable", "ensure_sandbox", "run_tests"]
