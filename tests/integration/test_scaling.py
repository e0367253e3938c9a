"""Redis Cluster, more partitions, and zones that share a planner."""

from harness.messages import Plan
from harness.program import Reslot
from harness.redis_server import RedisCluster
from warehouse.client import Warehouse
from warehouse.shelves import Box
from warehouse.trade import Trade


def start_pipeline(reslot):
    return reslot.start_services(planner=("--batch-window", 0, "--time-limit", 5))


def count_errors(cluster, code):
    errors = (node.client.info("errorstats") for node in cluster.nodes)
    return sum(each.get(f"errorstat_{code}", {}).get("count", 0) for each in errors)


def test_the_pipeline_runs_on_three_masters_while_slots_move(tmp_path, brokers):
    with RedisCluster(tmp_path) as cluster, Reslot(tmp_path, brokers, cluster.url) as reslot:
        reslot.setup()
        services = start_pipeline(reslot).values()
        trade = Trade(Warehouse(reslot, repeat_share=0.1), zones=6, cells=500, brands=10)
        keys = [f"{{{zone.name}}}" for zone in trade.zones]
        assert len({cluster.owner_of(key) for key in keys}) > 1
        trade.run(receipts=30)
        for key in [*keys, f"{reslot.prefix}:zones"]:
            asked = count_errors(cluster, "ASK")
            with cluster.migrating(key):
                for _ in range(10):
                    trade.receive()
                trade.warehouse.wait_for(
                    lambda asked=asked: trade.work() or count_errors(cluster, "ASK") > asked,
                    "a service to be sent on",
                )
            trade.run(receipts=30)
        trade.finish()
        assert count_errors(cluster, "MOVED") >= len(keys)
        assert [service.stop() for service in services] == [0, 0, 0]


def test_planners_gain_partitions_by_the_runbook(reslot):
    services = start_pipeline(reslot)
    trade = Trade(Warehouse(reslot), zones=8, cells=300, brands=10)
    trade.run(receipts=100)

    assert services["ingest"].stop() == 0
    for _ in range(30):
        trade.receive()
    planner = services["planner"]
    planner.wait_for(lambda: planner.metrics()["reslot_lag_messages"] == 0, "no lag")
    reslot.admin().add_partitions(["events"], 5)
    planner.wait_for_log("joined the group with 5 partitions")
    services["ingest"].start(wait=False)

    trade.run(receipts=100)
    trade.finish()
    events = reslot.reader("events")
    assert events.wait_for(lambda event: event.partition() >= 2)


def test_executors_gain_partitions_under_load(reslot):
    services = start_pipeline(reslot)
    warehouse = Warehouse(reslot)
    trade = Trade(warehouse, zones=8, cells=300, brands=10)
    trade.run(receipts=100)
    reslot.admin().add_partitions(["plans", "confirmations"], 5)
    trade.run(receipts=50)
    warehouse.writer.flush()
    warehouse.writer = reslot.writer()  # a scanner that has learnt of them
    trade.run(receipts=50)
    trade.finish()
    services["executor"].wait_for_log("joined the group with 10 partitions")
    assert reslot.reader("confirmations").wait_for(lambda message: message.partition() >= 2)


def test_ingests_gain_partitions_by_the_runbook(reslot):
    ingest = start_pipeline(reslot)["ingest"]
    warehouse = Warehouse(reslot)
    trade = Trade(warehouse, zones=8, cells=300, brands=10)
    trade.run(receipts=50)
    warehouse.writer.flush()
    ingest.wait_for(lambda: ingest.metrics()["reslot_lag_messages"] == 0, "no lag")
    reslot.admin().add_partitions(["receipts", "picks"], 5)
    warehouse.writer = reslot.writer()
    trade.run(receipts=50)
    trade.finish()
    assert reslot.reader("picks").wait_for(lambda message: message.partition() >= 2)


def test_a_zone_s_backlog_does_not_hold_up_the_zone_behind_it(tmp_path, brokers, redis_server):
    with Reslot(tmp_path, brokers, redis_server.url) as reslot:
        reslot.setup(partitions=1)
        reslot.service("ingest", wait=False)
        warehouse = Warehouse(reslot)
        dice = warehouse.random
        jumble = [Box(f"Brand {dice.randrange(300)}") for _ in range(3000)] + [None] * 1000
        slow = warehouse.zone({str(n): box for n, box in enumerate(jumble)})
        full = warehouse.zone("B B")
        quick = warehouse.zone("B .")
        for number in range(1000):
            slow.receive(f"R{number}", **{f"Brand {dice.randrange(300)}": 1})
            full.receive(f"R{number}", B=1)
        quick.receive("last", B=1)
        reslot.reader("events").wait_for(count=2001)

        reslot.service("planner", "--batch-window", 0, "--time-limit", 50, wait=False)
        plans = reslot.reader("plans", Plan)
        plans.wait_for(lambda plan: "R999" in plan.receipt_ids)
        order = [plan.zone for plan in plans.seen if plan.plan_id]
        assert slow.name in order[order.index(quick.name) :]

        reslot.service("executor", wait=False)
        quick.finish()
        assert full.outcome("R999", "WAITING") and slow.outcome("R999", "PLANNED")


def test_a_zone_is_planned_while_a_large_one_is_being_solved(reslot):
    services = reslot.start_services(planner=("--batch-window", 0, "--time-limit", 60_000))
    warehouse = Warehouse(reslot)
    jumble = [Box(f"Brand {warehouse.random.randrange(2000)}") for _ in range(69_000)]
    large = warehouse.zone({str(n): box for n, box in enumerate(jumble + [None] * 1000)})
    quick = warehouse.zone("B . .")
    large.receive("hard", **{"Brand 1": 1})
    planner = services["planner"]
    planner.wait_for(planner.is_ready, "/readyz")
    planner.wait_for(lambda: planner.metrics()["reslot_messages_read_total"], "the hard receipt")
    for receipt_id in ("first", "second"):
        quick.receive(receipt_id, B=1)
        quick.finish()
    assert planner.metrics()["reslot_plans_total"] == 2
    planner.kill()
