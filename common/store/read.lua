-- What a worker lacks of a zone. The reply is five of the head's fields, '1' if a key is missing,
-- the labels and the snapshot or '', the number of deltas, the deltas, a value for each idempotency
-- key asked for, and an outbox.
local wants_shelf, known_generation, known_version = ARGV[1] == '1', ARGV[2], tonumber(ARGV[3])
local outbox_key, outbox_generation, outbox_after = outbox_keys[tonumber(ARGV[4])], ARGV[5], ARGV[6]
local first_memo = 7

local head = redis.call('HMGET', head_key, 'format', 'stamp', 'head', 'stopped', 'floor',
                        'generation', 'version', 'snapshot_version', 'keys', unpack(newest_fields))
local reply = {head[1] or '', head[2] or '', head[3] or '', head[4] or '', head[5] or '',
               '', '', '', '0'}
if (head[1] ~= '1' and head[1] ~= '2') or not head[3] then
    return reply
end
if lacks_a_key(unpack(head, 9, 11)) then
    reply[6] = '1'
    return reply
end
local generation, version, snapshot_version = head[6], tonumber(head[7]), tonumber(head[8])

local function append(values)
    for _, value in ipairs(values) do
        reply[#reply + 1] = value or ''
    end
end

if wants_shelf then
    local missing = version - known_version
    if generation ~= known_generation or missing < 0 or
        (missing > 0 and missing > redis.call('LLEN', log_key)) then
        reply[7] = redis.call('GET', labels_key) or ''
        reply[8] = redis.call('GET', snapshot_key) or ''
        missing = version - snapshot_version
    end
    if missing > 0 then
        local deltas = redis.call('LRANGE', log_key, -missing, -1)
        reply[9] = tostring(#deltas)
        append(deltas)
        if #deltas < missing then -- the log is damaged, so the snapshot leads nowhere
            reply[8] = ''
        end
    end
end

if #ARGV >= first_memo then -- a round asks for far fewer than unpack's 8,000
    append(redis.call('HMGET', memos_key, unpack(ARGV, first_memo)))
end

if outbox_key then
    local after = generation == outbox_generation and outbox_after or '0'
    append(redis.call('ZRANGE', outbox_key, '(' .. after, '+inf', 'BYSCORE'))
end
return reply
