-- Replaces all of a zone, unless it has changed since it was read. The reply is {'1'} or {'0'}.
-- The call names one more key, which never exists: a cluster then holds the script back while it
-- moves the slot, when writing to a key after deleting it would fail.
local read_stamp, stamp, generation, version, head, labels, snapshot = unpack(ARGV, 1, 7)
local snapshot_version, delta_count, entry_count = unpack(ARGV, 8, 10)
local first_delta = 11
local first_entry = first_delta + delta_count -- each is its outbox, version and content
local first_memo = first_entry + 3 * entry_count

if (redis.call('HGET', head_key, 'stamp') or '') ~= read_stamp then
    return {'0'}
end
for i = 1, 8 do
    redis.call('DEL', KEYS[i])
end
redis.call('SET', labels_key, labels)
redis.call('SET', snapshot_key, snapshot)
for first = first_delta, first_entry - 1, BATCH do
    redis.call('RPUSH', log_key, unpack(ARGV, first, math.min(first + BATCH, first_entry) - 1))
end

for i = first_entry, first_memo - 1, 3 do
    local outbox = tonumber(ARGV[i])
    redis.call('ZADD', outbox_keys[outbox], ARGV[i + 1], ARGV[i + 2])
    redis.call('HSET', head_key, newest_fields[outbox], ARGV[i + 1])
end

add_memos(first_memo)

redis.call('HSET', head_key, 'format', '2', 'stamp', stamp, 'generation', generation,
           'version', version, 'snapshot_version', snapshot_version, 'head', head,
           'keys', count_keys())
return {'1'}
