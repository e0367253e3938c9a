-- The build puts this before each script that takes all of a zone's keys.
local head_key, labels_key, snapshot_key, log_key, memos_key, memo_times_key = unpack(KEYS, 1, 6)
local outbox_keys = {KEYS[7], KEYS[8]}
local newest_fields = {'planner_outbox', 'executor_outbox'} -- the newest entry's version, if any
local TIME_DIGITS = 13
local BATCH = 1000 -- unpack fails at 8,000 values

-- The head says how many other keys there must be, so that one that Redis has dropped is missed.
local function count_keys()
    return redis.call('EXISTS', unpack(KEYS, 2, 6))
end

local function lacks_a_key(key_count, planner_outbox, executor_outbox)
    return count_keys() < tonumber(key_count or 0) or
        (planner_outbox and redis.call('EXISTS', outbox_keys[1]) == 0) or
        (executor_outbox and redis.call('EXISTS', outbox_keys[2]) == 0)
end

-- Stores the idempotency keys that end the arguments, each a name and a value. A value is its time
-- and a digest, which is empty to forget an input. The list has their times and names, oldest first.
local function add_memos(first_memo)
    for first = first_memo, #ARGV, 2 * BATCH do
        local last, times = math.min(first + 2 * BATCH - 1, #ARGV), {}
        for i = first, last, 2 do
            times[#times + 1] = ARGV[i + 1]:sub(1, TIME_DIGITS) .. ARGV[i]
        end
        redis.call('HSET', memos_key, unpack(ARGV, first, last))
        redis.call('RPUSH', memo_times_key, unpack(times))
    end
end
