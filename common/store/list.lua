#!lua flags=no-writes
-- The names of all zones.
return redis.call('SMEMBERS', KEYS[1])
