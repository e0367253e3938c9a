-- All of a zone, if it has this stamp and lacks no key; else nothing. The reply is the head, the
-- labels and the snapshot; then the deltas and each outbox, after their number; then the name and
-- the value of each idempotency key, oldest first.
local head = redis.call('HMGET', head_key, 'stamp', 'head', 'version', 'snapshot_version', 'keys',
                        unpack(newest_fields))
if head[1] ~= ARGV[1] or lacks_a_key(unpack(head, 5, 7)) then
    return {}
end
local reply = {head[2], redis.call('GET', labels_key) or '', redis.call('GET', snapshot_key) or ''}

local function append_list(values)
    reply[#reply + 1] = tostring(#values)
    for _, value in ipairs(values) do
        reply[#reply + 1] = value
    end
end

local delta_count = head[3] - head[4]
append_list(delta_count > 0 and redis.call('LRANGE', log_key, -delta_count, -1) or {})
for _, key in ipairs(outbox_keys) do
    append_list(redis.call('ZRANGE', key, '-inf', '+inf', 'BYSCORE'))
end

local times = redis.call('LRANGE', memo_times_key, 0, -1)
for first = 1, #times, BATCH do
    local names = {}
    for i = first, math.min(first + BATCH - 1, #times) do
        names[#names + 1] = times[i]:sub(TIME_DIGITS + 1)
    end
    for i, value in ipairs(redis.call('HMGET', memos_key, unpack(names))) do
        if value and value:sub(1, TIME_DIGITS) == times[first + i - 1]:sub(1, TIME_DIGITS) then
            reply[#reply + 1] = names[i]
            reply[#reply + 1] = value
        end
    end
end
return reply
