from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from myrmex._myrmex import Cancellation

T = TypeVar("T")


def interruptibly(work: Callable[[], T], cancellation: Cancellation) -> T:
    """Runs native work on another thread, as Python handles Ctrl-C only between its own steps."""
    with ThreadPoolExecutor(max_workers=1) as executor:
        future = executor.submit(work)
        try:
            while not wait([future], timeout=0.1).done:
                pass
        except BaseException:
            cancellation.cancel()
            raise
        return future.result()
