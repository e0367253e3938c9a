#!lua flags=allow-oom
-- Drops the entries of an outbox that Kafka has.
local head_key, outbox_key = unpack(KEYS)
local newest_field, generation, published_version = unpack(ARGV)
local head = redis.call('HMGET', head_key, 'generation', newest_field)
if head[1] == generation then
    redis.call('ZREMRANGEBYSCORE', outbox_key, '-inf', published_version)
    if head[2] and tonumber(head[2]) <= tonumber(published_version) then
        redis.call('HDEL', head_key, newest_field)
    end
end
return {}
