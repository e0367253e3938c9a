-- Stores one change to a zone, if nobody else has since it was read. The reply is {'1'} or {'0'}.
-- A script has no rollback, so the checks come first. While a cluster moves the slot, a command on
-- a key that the script has emptied fails, so whatever may empty a key is the last to touch it.
local read_stamp, stamp, generation, version, head, labels, snapshot, delta = unpack(ARGV, 1, 8)
local outbox_entries = {ARGV[9], ARGV[10]}
local own_outbox, published_version = tonumber(ARGV[11]), tonumber(ARGV[12])
local format, forget_before = ARGV[13], tonumber(ARGV[14])
local was_unreadable = ARGV[15] == '1' -- only a load goes on from that
local first_memo = 16

local DELTAS_KEPT = 64 -- past a snapshot, so that a worker a little behind need not load it

local before = redis.call('HMGET', head_key, 'stamp', 'stopped', 'generation', 'keys',
                          unpack(newest_fields))
local newest = {before[5], before[6]}
local is_load, is_rewrite = generation ~= before[3], delta == ''
if (before[1] or '') ~= read_stamp or (before[2] and not is_load) or
    (not was_unreadable and lacks_a_key(unpack(before, 4, 6))) then
    return {'0'}
end

if snapshot ~= '' then
    redis.call('SET', snapshot_key, snapshot)
    redis.call('HSET', head_key, 'snapshot_version', version)
end
if is_rewrite then
    redis.call('SET', labels_key, labels)
    redis.call('HSET', head_key, 'generation', generation)
else
    redis.call('RPUSH', log_key, delta)
    if snapshot ~= '' then
        redis.call('LTRIM', log_key, -DELTAS_KEPT, -1)
    end
end

add_memos(first_memo)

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

local key_count = count_keys() - (is_rewrite and redis.call('DEL', log_key) or 0)
redis.call('HSET', head_key, 'format', format, 'stamp', stamp, 'version', version, 'head', head,
           'keys', format ~= '1' and key_count or 0)
if is_load then
    redis.call('HDEL', head_key, 'stopped', 'floor')
    for i, key in ipairs(outbox_keys) do -- a load also mends a zone that has lost one of these
        if redis.call('EXISTS', key) == 0 then
            redis.call('HDEL', head_key, newest_fields[i])
        end
    end
end

for i, entry in ipairs(outbox_entries) do
    if entry ~= '' then
        redis.call('ZADD', outbox_keys[i], version, entry)
        newest[i] = format ~= '1' and version
        if newest[i] then
            redis.call('HSET', head_key, newest_fields[i], version)
        end
    end
end
if published_version > 0 then
    redis.call('ZREMRANGEBYSCORE', outbox_keys[own_outbox], '-inf', ARGV[12])
    if newest[own_outbox] and tonumber(newest[own_outbox]) <= published_version then
        redis.call('HDEL', head_key, newest_fields[own_outbox])
    end
end
return {'1'}
