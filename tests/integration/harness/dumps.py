"""A dump of a stored format, opened by today's build."""

import contextlib
import json
import shutil

from harness.program import Reslot
from harness.redis_server import RedisServer


@contextlib.contextmanager
def opened(dump, folder, brokers):
    """Gives reslot, set up on a Redis that holds the dump, and the scene that the dump records."""
    scene = json.loads(dump.with_suffix(".json").read_text())
    shutil.copy(dump, folder / "dump.rdb")
    with (
        RedisServer(folder, {"appendonly": "no"}) as redis,
        Reslot(folder, brokers, redis.url) as reslot,
    ):
        for key in redis.client.scan_iter(f"{scene['prefix']}:*", count=1000):
            redis.client.rename(key, key.decode().replace(scene["prefix"], reslot.prefix, 1))
        reslot.setup()
        yield reslot, scene
