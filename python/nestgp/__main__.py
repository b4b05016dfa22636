"""The nestgp command. It is the .NET tool's program, compiled into the native library."""
from __future__ import annotations

import signal
import sys

from ._native import call


def main() -> int:
    # The tool handles Ctrl-C itself. Python's handler would wait for it to return.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    arguments = [word.encode(errors="replace").decode() for word in sys.argv[1:]]
    try:
        return call(None, "tool", {"arguments": arguments}).json()["status"]
    except RuntimeError as error:
        print(f"nestgp: {error}", file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(main())
