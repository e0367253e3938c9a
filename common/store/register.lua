#!lua flags=allow-oom
-- Adds a name to the set of zones.
redis.call('SADD', KEYS[1], ARGV[1])
return {}
