#!lua
-- Stores one change to a zone, if nobody else has since it was read. The reply is {'1'} or {'0'}.
-- A script has no rollback, so the one check comes first; a full Redis refuses the script whole.
-- While a cluster moves the slot, a command on a key that the script has emptied fails, so whatever
-- may empty a key is the last to touch it.
local head_key, labels_key, snapshot_key, log_key, memos_key, memo_times_key = unpack(KEYS, 1, 6)
local outbox_keys = {KEYS[7], KEYS[8]}
local read_stamp, stamp, generation, version, head, delta, labels, snapshot = unpack(ARGV, 1, 8)
local outbox_entries = {ARGV[9], ARGV[10]}
local own_outbox, published_version = tonumber(ARGV[11]), ARGV[12]
local now, forget_before = ARGV[13], tonumber(ARGV[14])
local first_memo = 15

local DELTAS_KEPT = 64 -- past a snapshot, so that a worker a little behind need not load it
local TIME_DIGITS = #now

local before = redis.call('HMGET', head_key, 'stamp', 'stopped')
local is_load = delta == ''
if (before[1] or '') ~= read_stamp or (before[2] and not is_load) then
    return {'0'}
end

redis.call('HSET', head_key, 'stamp', stamp, 'version', version, 'head', head)
if snapshot ~= '' then
    redis.call('SET', snapshot_key, snapshot)
    redis.call('HSET', head_key, 'snapshot_version', version)
end
if is_load then
    redis.call('SET', labels_key, labels)
    redis.call('HSET', head_key, 'format', '1', 'generation', generation)
    redis.call('HDEL', head_key, 'stopped', 'floor')
    redis.call('DEL', log_key)
else
    redis.call('RPUSH', log_key, delta)
    if snapshot ~= '' then
        redis.call('LTRIM', log_key, -DELTAS_KEPT, -1)
    end
end

for i, entry in ipairs(outbox_entries) do
    if entry ~= '' then
        redis.call('ZADD', outbox_keys[i], version, entry)
    end
end
if published_version ~= '0' then
    redis.call('ZREMRANGEBYSCORE', outbox_keys[own_outbox], '-inf', published_version)
end

-- A memo is its time and a digest, which is empty to forget an input. The list holds each one's time
-- and key, oldest first.
for i = first_memo, #ARGV, 2 do
    local key, digest = ARGV[i], ARGV[i + 1]
    redis.call('HSET', memos_key, key, now .. digest)
    redis.call('RPUSH', memo_times_key, now .. key)
end

-- Forgetting a few for each one added keeps up, and never holds Redis for long.
local added = (#ARGV - first_memo + 1) / 2
for _ = 1, 4 * added do
    local oldest = redis.call('LINDEX', memo_times_key, 0)
    local time = oldest and oldest:sub(1, TIME_DIGITS)
    if not time or tonumber(time) >= forget_before then
        break
    end
    local key = oldest:sub(TIME_DIGITS + 1)
    if (redis.call('HGET', memos_key, key) or ''):sub(1, TIME_DIGITS) == time then
        redis.call('HDEL', memos_key, key)
    end
    redis.call('LPOP', memo_times_key)
end
return {'1'}
