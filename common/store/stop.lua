#!lua flags=allow-oom
-- Marks a zone that neither Redis nor Kafka has whole, unless it has changed since it was read. A
-- load removes the mark, with a generation above the floor. The reply is {'1'} or {'0'}.
local head_key = KEYS[1]
local read_stamp, cause, floor = unpack(ARGV)
if (redis.call('HGET', head_key, 'stamp') or '') == read_stamp then
    redis.call('HSET', head_key, 'stopped', cause, 'floor', floor)
    return {'1'}
end
return {'0'}
