"""Run the benchmarks named, or all of them."""

import os
import platform
import sys
from importlib import import_module

NAMES = ("fitting", "finance", "importing", "service", "load")

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(NAMES):
        sys.exit(f"There is no benchmark {min(unknown)}. Choose from {', '.join(NAMES)}.")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    for name in sys.argv[1:] or NAMES:
        print(f"\n{name}", flush=True)
        import_module(f"benchmarks.{name}").main()
