#!lua flags=allow-oom
-- Drops the entries of an outbox that Kafka has.
local head_key, outbox_key = unpack(KEYS)
local generation, published_version = unpack(ARGV)
if redis.call('HGET', head_key, 'generation') == generation then
    redis.call('ZREMRANGEBYSCORE', outbox_key, '-inf', published_version)
end
return {}
