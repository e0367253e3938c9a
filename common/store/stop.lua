#!lua flags=allow-oom
-- Marks a zone that Redis has lost writes of, unless it has changed since it was read. Only a load
-- removes the mark, with a generation above the floor.
local head_key = KEYS[1]
local read_stamp, cause, floor = unpack(ARGV)
if (redis.call('HGET', head_key, 'stamp') or '') == read_stamp then
    redis.call('HSET', head_key, 'stopped', cause, 'floor', floor)
end
return {}
