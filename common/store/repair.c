#include "common/store/repair.h"

#include <string.h>

#include "common/store/image.h"

enum {
    MOST_KEPT_BYTES = 256 << 20, /* for one reading of the journal; other zones wait for the next */
};

#define STOP_CAUSE                                                                                 \
    "Redis has lost changes to this zone, and Kafka's journal lacks them too. Count the shelf, "   \
    "load it with reslot shelf load --replace, and replay the refused receipts (see the runbook)"

struct diagnosis {
    struct repair *repair;
    struct store_query query;
    struct store_view view;
    enum remedy remedy;
    uint64_t floor; /* for a stop: the newest generation that was published */
};

struct repair_pass {
    const struct repairer *repairer;
    struct arena arena;
    struct diagnosis *zones;
    size_t count;
    struct error *error;
};

static bool run(const struct repairer *repairer, struct arena *arena, struct redis_call *call,
                struct error *error)
{
    repairer->redis.run(repairer->redis.context, arena, &call, 1);
    return call->result == REDIS_CALL_OK || error_set(error, "%s", call->fault);
}

static struct chain *chain_of(const struct repair_pass *pass, const struct diagnosis *found)
{
    return journal_chain(pass->repairer->journal, found->repair->zone);
}

/* A stop holds for as long as the journal has nothing better. */
static bool is_behind(const struct chain *chain, const struct store_view *view)
{
    return chain_is_ahead_of(chain, view->head) &&
           (view->stopped == NULL || !chain_is_broken(chain));
}

bool repair_is_needed(const struct chain *chain, const struct store_view *view)
{
    return is_behind(chain, view) ||
           (view->stopped == NULL && (view->is_damaged || view->is_format_1));
}

static enum remedy diagnose(const struct chain *chain, const struct store_view *view,
                            const struct repair *repair)
{
    if (view->stamp == NULL) {
        return REMEDY_NONE; /* a later release's */
    }
    if (is_behind(chain, view)) {
        return REMEDY_REBUILD;
    }
    if (repair_is_needed(chain, view)) {
        return view->is_damaged ? REMEDY_UNKNOWN : REMEDY_JOIN;
    }
    if (view->stopped != NULL) {
        return REMEDY_NONE;
    }
    if (view->head == NULL) {
        return repair->was_published ? REMEDY_STOP : REMEDY_NONE;
    }
    return repair->is_overdue ? REMEDY_APPEND : REMEDY_NONE;
}

static bool examine(struct repair_pass *pass)
{
    struct redis_call **calls = arena_alloc(&pass->arena, pass->count, sizeof *calls);
    for (size_t i = 0; i < pass->count; i++) {
        calls[i] = store_read(&pass->arena, pass->repairer->store, &pass->zones[i].query);
    }
    pass->repairer->redis.run(pass->repairer->redis.context, &pass->arena, calls, pass->count);
    bool any_answered = false; /* in a cluster, one master's silence must not hold up the others' */
    for (size_t i = 0; i < pass->count; i++) {
        struct diagnosis *found = &pass->zones[i];
        any_answered |= calls[i]->result == REDIS_CALL_OK;
        store_view(&pass->arena, &found->query, calls[i], &found->view, pass->error);
        if (found->repair->is_damaged) {
            found->view.is_damaged = true;
            found->view.head = NULL;
        }
        found->remedy = diagnose(chain_of(pass, found), &found->view, found->repair);
    }
    return any_answered;
}

static bool has_remedy(const struct repair_pass *pass, enum remedy remedy)
{
    bool any = false;
    for (size_t i = 0; i < pass->count; i++) {
        any |= pass->zones[i].remedy == remedy;
    }
    return any;
}

/* Release 0.1 had no journal. With all that it published it wrote a checkpoint of each actor's
 * commits, and a zone that Redis has fewer of must not join. */
static void take_checkpoint(void *context, const Reslot__Envelope *message)
{
    struct repair_pass *pass = context;
    struct arena arena = {0};
    const Reslot__Checkpoint *mark =
        wire_unpack(&arena, &reslot__checkpoint__descriptor, message->value);
    for (size_t i = 0; mark != NULL && mark->n_commits >= ACTOR_COUNT && i < pass->count; i++) {
        struct diagnosis *found = &pass->zones[i];
        const Stored__Head *head = found->view.head;
        if (found->remedy == REMEDY_JOIN && strcmp(found->repair->zone, mark->zone) == 0 &&
            (head->generation != mark->generation
                 ? head->generation < mark->generation
                 : head->planner_commits < mark->commits[ACTOR_PLANNER] ||
                       head->executor_commits < mark->commits[ACTOR_EXECUTOR] ||
                       head->operator_commits < mark->commits[ACTOR_OPERATOR])) {
            found->remedy = REMEDY_STOP;
            found->floor = mark->generation;
        }
    }
    arena_free(&arena);
}

static bool check_joiners(struct repair_pass *pass)
{
    static const Reslot__Topic topic = RESLOT__TOPIC__TOPIC_CHECKPOINTS;
    const struct kafka_port *kafka = &pass->repairer->journal->kafka;
    return !has_remedy(pass, REMEDY_JOIN) ||
           kafka->read_topics(kafka->context, &topic, 1, take_checkpoint, pass, pass->error);
}

/* The next two are for a state that the chain has not reached, if the journal was read after Redis.
 */

static bool has_lost_links(const struct chain *chain, const Stored__Head *head)
{
    struct position journaled = {head->journaled_generation, head->journaled_version, 0};
    return chain_is_broken(chain) || position_is_before(chain_tip(chain), journaled);
}

/* Where Kafka has lost links nothing can be proved, and Redis has the only copy. */
static bool may_continue(const struct chain *chain, const Stored__Head *head)
{
    uint64_t tip = chain_tip(chain).stamp;
    bool may = tip == 0 || has_lost_links(chain, head);
    for (size_t i = 0; i < head->n_trail; i++) {
        may |= head->trail[i] == tip;
    }
    return may;
}

static bool check_overdue(struct repair_pass *pass)
{
    if (has_remedy(pass, REMEDY_APPEND) &&
        !journal_catch_up(pass->repairer->journal, pass->error)) {
        return false;
    }
    for (struct diagnosis *each = pass->zones; each < pass->zones + pass->count; each++) {
        const struct chain *chain = chain_of(pass, each);
        if (each->remedy != REMEDY_APPEND) {
            continue;
        }
        if (chain_inclusion(chain, position_of(each->view.head)) != CHAIN_UNDECIDED) {
            each->remedy = REMEDY_NONE;
        } else if (!may_continue(chain, each->view.head)) {
            each->remedy = REMEDY_REBUILD;
        }
    }
    return true;
}

/* A chain that has lost links is read afresh too. This process may remember a tip that Kafka no
 * longer has, and a link from there would count for nobody else. */
static bool fetch_chains(struct repair_pass *pass)
{
    size_t bytes = 0;
    bool any = false;
    for (struct diagnosis *each = pass->zones; each < pass->zones + pass->count; each++) {
        struct chain *chain = chain_of(pass, each);
        bool is_wanted = each->remedy == REMEDY_REBUILD ||
                         (each->remedy == REMEDY_APPEND && chain_tip(chain).stamp != 0 &&
                          has_lost_links(chain, each->view.head));
        if (is_wanted && bytes > MOST_KEPT_BYTES) {
            each->remedy = REMEDY_NONE;
        } else if (is_wanted) {
            bytes += chain->bytes;
            any = chain->wants_content = true;
        }
    }
    return !any || journal_fetch_content(pass->repairer->journal, pass->error);
}

/* The functions from here on leave REMEDY_NONE if the zone has changed since it was examined. */

static bool write_zone(struct repair_pass *pass, struct arena *arena, struct diagnosis *found,
                       struct redis_call *call)
{
    const struct repairer *repairer = pass->repairer;
    bool answered = run(repairer, arena, call, pass->error);
    if (answered) { /* in a cluster the list may be on a master that is down; the services retry */
        run(repairer, arena, store_register(arena, repairer->store, found->repair->zone),
            pass->error);
    }
    if (!answered || !store_committed(call)) {
        found->remedy = REMEDY_NONE;
    }
    return answered;
}

static bool stop(struct repair_pass *pass, struct arena *arena, struct diagnosis *found)
{
    const struct chain *chain = chain_of(pass, found);
    found->remedy = REMEDY_STOP;
    bool answered = write_zone(
        pass, arena, found,
        store_stop(arena, pass->repairer->store, found->repair->zone, &found->view, STOP_CAUSE,
                   chain == NULL ? found->floor : chain->furthest.generation));
    if (found->remedy == REMEDY_STOP && chain != NULL) {
        journal_abandon(pass->repairer->journal, chain);
    }
    return answered;
}

static bool rebuild(struct repair_pass *pass, struct arena *arena, struct diagnosis *found)
{
    const struct chain *chain = chain_of(pass, found);
    Stored__Image *image = chain_is_broken(chain) ? NULL : image_of_chain(arena, chain);
    struct redis_call *call = NULL;
    if (image != NULL) {
        store_fold_log(arena, chain->zone, image);
        call = store_restore(arena, pass->repairer->store, chain->zone, &found->view, image);
    }
    return call == NULL ? stop(pass, arena, found) : write_zone(pass, arena, found, call);
}

static enum remedy append_whole(const struct repairer *repairer, const char *zone, uint64_t stamp,
                                uint64_t parent)
{
    struct arena arena = {0};
    struct error unused;
    struct redis_call *call = store_dump(&arena, repairer->store, zone, stamp);
    bool is_dumped = run(repairer, &arena, call, &unused) && call->reply_count > 0;
    const Stored__Head *head = NULL;
    const Stored__Image *image = is_dumped ? store_image(&arena, zone, call, &head) : NULL;
    if (image != NULL) {
        journal_append(repairer->journal, zone, parent, head, image);
    }
    arena_free(&arena);
    return image != NULL ? REMEDY_APPEND : is_dumped ? REMEDY_REPEAT : REMEDY_NONE;
}

/* Rebuilding others may have brought the chain further since it was judged. */
static void append(struct repair_pass *pass, struct diagnosis *found, const Stored__Head *head)
{
    const struct chain *chain = chain_of(pass, found);
    bool is_due =
        chain_inclusion(chain, position_of(head)) == CHAIN_UNDECIDED && may_continue(chain, head);
    found->remedy = is_due ? append_whole(pass->repairer, found->repair->zone, head->stamp,
                                          chain_tip(chain).stamp)
                           : REMEDY_NONE;
}

/* The change of format is a commit, so that a worker of the release before, which has read the zone
 * and would not write to the journal, fails its version check. */
static bool join(struct repair_pass *pass, struct arena *arena, struct diagnosis *found)
{
    const struct repairer *repairer = pass->repairer;
    struct store_query query = found->query;
    query.wants_shelf = true;
    struct redis_call *call = store_read(arena, repairer->store, &query);
    if (!run(repairer, arena, call, pass->error)) {
        return false;
    }
    struct store_view view;
    struct change change = {.arena = arena, .actor = ACTOR_OPERATOR, .now_ms = repairer->now_ms};
    if (!store_view(arena, &query, call, &view, pass->error) || !view.is_format_1 ||
        view.head == NULL) {
        found->remedy = REMEDY_NONE;
        return true;
    }
    if (!store_catch_up(&change.zone, query.zone, &view, pass->error)) {
        found->remedy = REMEDY_UNKNOWN;
        return true;
    }
    const struct commit *commit =
        store_commit(repairer->store, &change, (struct commit_terms){COMMIT_JOIN, .view = &view});
    bool answered = write_zone(pass, arena, found, commit->call);
    if (found->remedy == REMEDY_JOIN) {
        append(pass, found, &commit->head);
        found->remedy = REMEDY_JOIN;
    }
    zone_destroy(change.zone);
    return answered;
}

static bool treat(struct repair_pass *pass, struct diagnosis *found)
{
    struct arena arena = {0};
    bool answered = true;
    if (found->remedy == REMEDY_REBUILD) {
        answered = rebuild(pass, &arena, found);
    } else if (found->remedy == REMEDY_APPEND) {
        append(pass, found, found->view.head);
    } else if (found->remedy == REMEDY_JOIN) {
        answered = join(pass, &arena, found);
    } else if (found->remedy == REMEDY_STOP) {
        answered = stop(pass, &arena, found);
    }
    found->repair->remedy = answered ? found->remedy : REMEDY_NONE;
    arena_free(&arena);
    return answered;
}

bool repair_zones(const struct repairer *repairer, struct repair *repairs, size_t count,
                  struct error *error)
{
    struct repair_pass pass = {.repairer = repairer, .count = count, .error = error};
    pass.zones = arena_alloc(&pass.arena, count, sizeof *pass.zones);
    for (size_t i = 0; i < count; i++) {
        repairs[i].remedy = REMEDY_NONE;
        pass.zones[i] =
            (struct diagnosis){&repairs[i], .query = {repairs[i].zone, .actor = ACTOR_OPERATOR}};
    }
    bool done = (repairer->journal->is_current || journal_catch_up(repairer->journal, error)) &&
                examine(&pass) && check_joiners(&pass) && check_overdue(&pass) &&
                fetch_chains(&pass);
    for (size_t i = 0; done && i < count; i++) {
        done = treat(&pass, &pass.zones[i]);
    }
    if (repairer->journal->is_current) {
        journal_release_content(repairer->journal);
    }
    arena_free(&pass.arena);
    return done;
}
