"""Starts the program that this package holds, in place of this process."""

import os
import signal
import sys


def holds_the_users_code():
    """Whether a Python target should run in the environment that evalsync is installed in."""
    # pipx and uv give each tool an environment of its own.
    if any(os.path.exists(os.path.join(sys.prefix, name)) for name in ("pipx_metadata.json", "uv-receipt.toml")):
        return False
    return sys.prefix != sys.base_prefix or not ("VIRTUAL_ENV" in os.environ or os.path.isdir(".venv"))


def main():
    home = os.path.join(os.path.dirname(os.path.abspath(__file__)), "home")
    variables = dict(os.environ, EVALSYNC_HOME=home)
    if holds_the_users_code():
        variables.setdefault("EVALSYNC_PYTHON", sys.executable)
    # pip would not remove files that were added to the package.
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    variables.setdefault("EVALSYNC_CACHE", os.path.join(cache, "evalsync"))
    # Python ignores this signal, and a target's processes would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execve("/bin/sh", ["sh", os.path.join(home, "bin", "evalsync"), *sys.argv[1:]], variables)


if __name__ == "__main__":
    main()
