"""Waiting for conditions, never for a fixed time."""

import time

PATIENCE_SECONDS = 60


def wait_for(condition, what, timeout=PATIENCE_SECONDS, interval=0.02):
    """Calls `condition` until it returns something true, and returns that."""
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {timeout} s for {what}")
        time.sleep(interval)
        interval = min(interval * 1.3, max(interval, 0.25))
    return result


def wait_until_equal(read, expected, what, timeout=PATIENCE_SECONDS):
    """Like wait_for, but a failure shows the last value that was read."""
    last = None

    def is_equal():
        nonlocal last
        last = read()
        return last == expected

    try:
        wait_for(is_equal, what, timeout)
    except TimeoutError as error:
        raise AssertionError(f"{error}: {last!r} is not {expected!r}") from None
