/* The sample ERP: it sends receipts and picks, and hears what comes of them. */
#ifndef SERVICES_CLI_DEMO_SAMPLE_ERP_H
#define SERVICES_CLI_DEMO_SAMPLE_ERP_H

#include "common/kafka/producer.h"
#include "common/kafka/reader.h"
#include "common/shelf/incoming.h"
#include "services/cli/demo/processes.h"

/* All that is heard of one receipt. */
struct receipt_news {
    const char *receipt_id;
    Reslot__Plan *plan;       /* or NULL */
    Reslot__Outcome *outcome; /* the one that settles it; or NULL */
    Reslot__Move **moves;     /* in the order published, each once */
    size_t move_count;
    uint32_t boxes_placed; /* by those moves */
    struct names move_ids;
    struct arena arena;
};

struct erp {
    struct processes *processes;
    struct producer *producer;
    struct reader *reader;
    struct receipt_news delivery; /* the newest */
    bool has_company;             /* the user sends receipts too: print what comes of them */
    bool visitor_has_work;        /* the last receipt for the visitor's zone is not stored yet */
    int receipt_count;
    int pick_count;
    int64_t heard_ms;
};

/* Whatever fails, close it. */
bool erp_open(struct erp *erp, struct processes *processes, struct error *error);
void erp_close(struct erp *erp);

/* Sends the receipt, and returns when it is stored, waiting or refused. */
bool erp_deliver(struct erp *erp, const struct incoming *incoming, struct error *error);

/* Sends a receipt to the visitor's zone, and does not wait for it. */
void erp_send_to_visitor(struct erp *erp, const struct incoming *incoming);

/* It goes out with the next receipt. */
void erp_pick(struct erp *erp, const char *cell);

/* Only listens, for that long. */
bool erp_rest(struct erp *erp, int duration_ms, struct error *error);

#endif
