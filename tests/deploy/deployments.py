"""Reads the files of deploy/, and tells how each deployment starts reslot."""

import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import yaml

from harness.process import ROOT

DEPLOY = ROOT / "deploy"
PYTHON_TOOLS = Path(sys.executable).parent
TOKEN = "0123456789abcdef0123456789abcdef"


def output_of(*words, **options):
    done = subprocess.run(words, capture_output=True, text=True, timeout=120, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def read_yaml(path):
    return yaml.safe_load((DEPLOY / path).read_text())


def kubernetes_objects():
    names = read_yaml("kubernetes/kustomization.yaml")["resources"]
    texts = [(DEPLOY / "kubernetes" / name).read_text() for name in names]
    return [document for text in texts for document in yaml.safe_load_all(text)]


@dataclass
class Launch:
    words: list[str]
    environment: dict[str, str]
    ports: set[int]  # where the deployment expects it to listen
    probed_paths: tuple[str, ...] = ()


def compose_launches():
    scraped = read_yaml("prometheus/prometheus.yml")["scrape_configs"][0]["dns_sd_configs"][0]
    for name, service in read_yaml("docker/compose.yaml")["services"].items():
        if not service["image"].startswith("reslot"):
            continue
        ports = [port.rpartition(":")[2] for port in service.get("ports", [])]
        if "healthcheck" in service:
            assert name in scraped["names"]
            ports += [service["healthcheck"]["test"][-1], scraped["port"]]
        environment = {
            key: re.sub(r"\$\{RESLOT_WEB_TOKEN:.*\}", TOKEN, value or TOKEN + key)
            for key, value in service["environment"].items()
        }
        yield Launch(service["command"], environment, set(map(int, ports)))


def kubernetes_launches():
    literals = read_yaml("kubernetes/kustomization.yaml")["configMapGenerator"][0]["literals"]
    environment = dict(literal.split("=", 1) for literal in literals)
    for pod in filter(None, (item["spec"].get("template") for item in kubernetes_objects())):
        (container,) = pod["spec"]["containers"]
        named = {port["name"]: port["containerPort"] for port in container.get("ports", [])}
        probes = [probe for key, probe in container.items() if key.endswith("Probe")]
        targets = [probe.get("httpGet") or probe["tcpSocket"] for probe in probes]
        ports = {named[target["port"]] for target in targets}
        if port := pod["metadata"].get("annotations", {}).get("prometheus.io/port"):
            ports.add(int(port))
        paths = tuple(target["path"] for target in targets if "path" in target)
        yield Launch(container["args"], environment, ports, paths)


def systemd_launches():
    settings = dict(re.findall(r"^(\w+)=(.*)", (DEPLOY / "systemd/reslot.env").read_text(), re.M))
    for unit in sorted(DEPLOY.glob("systemd/*.service")):
        line = re.search(r"^ExecStart=reslot (.*)", unit.read_text(), re.M)[1]
        line = re.sub(r"\$\{?(\w+)\}?", lambda variable: settings[variable[1]], line)
        yield Launch(line.replace("%i", "9111").split(), settings, set())
