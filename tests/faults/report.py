"""What a trial found."""

import time
from collections import Counter

SHOWN = 5


def breaches_of(trial):
    """Lists that must all be empty."""
    trade = trial.trade
    warehouse = trade.warehouse

    def in_zones(find):
        return [f"{zone.name}: {each}" for zone in trade.zones for each in find(zone)]

    surplus = trial.memory.ids - trade.receipts - trade.picks
    return {
        "Lost receipts": in_zones(lambda zone: zone.unfinished | {r for r, _ in zone.floor.dock}),
        "Doubled boxes": in_zones(lambda zone: zone.floor.doubled),
        "Impossible moves": in_zones(lambda zone: zone.floor.impossible),
        "Cells where Redis is not the floor": in_zones(lambda zone: zone.differences()),
        "Zones stopped": sorted(trial.stopped),
        "Dead letters": in_zones(lambda zone: zone.dead_letters) + warehouse.dead_letters,
        "Memory that grows": trial.memory.growing(),
        "Ids kept for no input": [f"{surplus} too many"] if surplus > 0 else [],
    }


def print_rows(title, rows):
    print(f"\n{title}")
    for name, value in rows.items():
        print(f"  {name:36}{value}")


def print_megabytes(title, rows):
    if rows:
        cells = {name: "".join(f"{each / 1e6:<7.1f}" for each in row) for name, row in rows.items()}
        print_rows(f"{title}, MB", cells)


def print_report(trial, breaches):
    trade = trial.trade
    print_rows("Faults", dict(sorted(trial.inflicted.items())) | {"All": trial.inflicted.total()})
    done = sum((zone.floor.done for zone in trade.zones), Counter())
    load = {
        "Seconds": round(time.monotonic() - trial.began),
        "Receipts": trade.receipts,
        "Picks": trade.picks,
        **{f"{action} moves done": count for action, count in sorted(done.items())},
        "Moves cancelled by a pick": sum(len(zone.floor.cancelled) for zone in trade.zones),
        "Messages sent twice": trade.warehouse.repeats_sent,
        "Kilobytes that failovers lost": trial.site.lost_bytes // 1000,
        "Zones rebuilt from the journal": trial.site.count_rebuilds(),
        "Ids remembered": trial.memory.ids,
    }
    print_rows("Load", load)
    print_megabytes("Peak memory in each quarter", trial.memory.peaks())
    print_megabytes("Memory at rest of the elder and of a new process", trial.memory.at_rest)
    print_rows("Must be 0", {name: len(found) for name, found in breaches.items()})
    for name, found in breaches.items():
        for each in found[:SHOWN]:
            print(f"{name}: {each}")
