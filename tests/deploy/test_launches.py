"""Each deployment's own command lines and variables, run on real Kafka and Redis.

Only the addresses, the prefix and the folder of secrets are replaced.
"""

import re
import subprocess

import pytest

from deployments import (
    DEPLOY,
    TOKEN,
    compose_launches,
    kubernetes_launches,
    output_of,
    read_yaml,
    systemd_launches,
)
from harness.messages import Outcome
from harness.program import PROGRAM, SERVICES

LAUNCHES = [compose_launches, kubernetes_launches, systemd_launches]


@pytest.fixture
def reslot(bare):
    return bare


def listen_address(launch):
    return launch.words[launch.words.index("--listen") + 1] if "--listen" in launch.words else ""


def start(reslot, launch):
    """The harness gives a last --listen, on loopback, which overrides the deployment's."""
    words = [word.replace("/etc/reslot", str(reslot.folder)) for word in launch.words]
    own = reslot.environment
    reslot.environment = launch.environment | own
    started = reslot.run(*words) if words[0] == "setup" else reslot.service(*words, wait=False)
    reslot.environment = own
    return started


def store_a_receipt(reslot):
    outcomes = reslot.reader("outcomes", Outcome)
    reslot.run("shelf", "load", "--zone", "A", DEPLOY / "samples/shelf.csv")
    reslot.run("send", "--zone", "A", "--id", "R1", DEPLOY / "samples/receipt.csv")
    reslot.spawn("scanner", "--zone", "A", "--auto")
    outcomes.wait_for(lambda outcome: outcome.status == Outcome.STORED)


@pytest.mark.parametrize("read", LAUNCHES)
def test_the_deployment_stores_a_receipt(reslot, read):
    launches = {launch.words[0]: launch for launch in read()}
    for role in ("web", "device", "erp"):
        reslot.write(f"{role}-token", f"{TOKEN}{role}\n")
    if "setup" in launches:
        start(reslot, launches["setup"])
    else:
        reslot.setup()
    running = {name: start(reslot, launches[name]) for name in (*SERVICES, "gateway", "web")}
    store_a_receipt(reslot)

    for name in (*SERVICES, "gateway"):
        running[name].wait_for(running[name].is_ready, "/readyz")
        assert all(running[name].get(path)[0] == 200 for path in launches[name].probed_paths)
    for name in ("gateway", "web"):
        server = running[name]
        needs_token = listen_address(launches[name]).startswith(":")
        status = server.wait_for(lambda asked=server: asked.get("/api/zones")[0], "an answer")
        assert status == (401 if needs_token else 200)
    assert [process.stop() for process in running.values()] == [0] * len(running)


@pytest.mark.parametrize("read", LAUNCHES)
def test_ports_and_variables_agree_with_the_program(read):
    launches = list(read())
    helps = "".join(output_of(PROGRAM, launch.words[0], "--help") for launch in launches)
    known = re.findall(r"RESLOT_\w+", helps)
    for launch in launches:
        assert all(listen_address(launch) == f":{port}" for port in launch.ports), launch
        assert {key for key in launch.environment if key.startswith("RESLOT_")} <= set(known)


def test_what_monitors_a_planner_finds_what_it_looks_for(reslot):
    planner = reslot.service("planner", wait=False)
    is_ready = [DEPLOY / "docker/is-ready", planner.address.partition(":")[2]]
    planner.wait_for(lambda: planner.get("/readyz")[0] == 503, "not ready, with no topics")
    assert subprocess.run(is_ready, capture_output=True).returncode == 1
    reslot.setup()
    planner.wait_for(planner.is_ready, "/readyz")
    assert output_of(*is_ready) == "ok\n"

    rules = [
        rule for group in read_yaml("prometheus/alerts.yml")["groups"] for rule in group["rules"]
    ]
    used = {name for rule in rules for name in re.findall(r"(?:reslot|process)_\w+", rule["expr"])}
    assert used and used <= set(planner.metrics())

    trigger = read_yaml("kubernetes/planner-scaling.yaml")["spec"]["triggers"][0]["metadata"]
    group, topic = (
        trigger[key].replace("reslot", reslot.prefix) for key in ("consumerGroup", "topic")
    )
    admin = reslot.admin().client
    (member,) = admin.describe_consumer_groups([group])[group].result().members
    assert {partition.topic for partition in member.assignment.topic_partitions} == {topic}
