"""`python -m benchmarks [name ...]` runs the named speed benchmarks, or all of them."""

import importlib
import os
import sys

NAMES = (
    "peers",
    "baseline",
    "posterior",
    "renewal",
    "bursts",
    "scaling",
    "streams",
    "shapes",
    "space",
    "comparison",
    "launch",
    "pages",
    "live",
    "classroom",
    "lab",
    "room",
)

os.environ["OPENBLAS_NUM_THREADS"] = "1"
chosen = sys.argv[1:] or NAMES
if unknown := set(chosen) - set(NAMES):
    sys.exit(f"No benchmark is called {', '.join(unknown)}. Choose from: {', '.join(NAMES)}.")
for name in chosen:
    print(f"\n## {name}\n", flush=True)
    importlib.import_module(f"benchmarks.{name}").main()
