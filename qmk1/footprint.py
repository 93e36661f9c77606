"""Keeping a process to one core's worth of work, and to the memory that it needs."""

import atexit
import ctypes
import gc
import os
import sys

_M_ARENA_MAX = -8
_NEW_OBJECTS_BETWEEN_COLLECTIONS = 20_000


def limit() -> None:
    """Call this before NumPy is imported and before any thread starts."""
    # The matrices are small and there is a process to each core: more threads would only compete.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Glibc gives each thread a heap, and each heap would keep the memory of the last PDF it made.
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_ARENA_MAX, 1)
    # Starting makes a great many objects that all stay. Python's collector would go through
    # them again and again, and once more at the end: a third of a short command's time.
    gc.set_threshold(_NEW_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
