"""Each file of deploy/, against the validator of its format."""

import re
import shutil
from pathlib import Path

import kubernetes_validate

from deployments import DEPLOY, PYTHON_TOOLS, kubernetes_objects, output_of, read_yaml
from harness.program import PROGRAM

HERE = Path(__file__).parent
KUBERNETES_VERSION = "1.33"
UNITS = ["reslot-ingest", "reslot-planner@9111", "reslot-executor", "reslot-gateway", "reslot-web"]


def test_the_dockerfile_passes_hadolint():
    assert output_of(PYTHON_TOOLS / "hadolint", DEPLOY / "docker/Dockerfile") == ""


def test_the_compose_file_follows_the_specification():
    schema = ["--builtin-schema", "vendor.compose-spec"]
    output_of(PYTHON_TOOLS / "check-jsonschema", *schema, DEPLOY / "docker/compose.yaml")


def test_planners_can_be_scaled_in_compose():
    planner = read_yaml("docker/compose.yaml")["services"]["planner"]
    assert not {"ports", "container_name"} & set(planner)


def test_the_kubernetes_objects_follow_their_schemas():
    objects = {(item["kind"], item["metadata"]["name"]): item for item in kubernetes_objects()}
    # The validator has only Kubernetes' own kinds.
    scaler = objects.pop(("ScaledObject", "reslot-planner"))
    assert "replicas" not in objects["Deployment", scaler["spec"]["scaleTargetRef"]["name"]]["spec"]
    for item in objects.values():
        kubernetes_validate.validate(item, KUBERNETES_VERSION, strict=True)


def test_the_kustomization_lists_every_manifest():
    names = {path.name for path in DEPLOY.glob("kubernetes/*.yaml")} - {"kustomization.yaml"}
    assert set(read_yaml("kubernetes/kustomization.yaml")["resources"]) == names


def test_systemd_accepts_the_units_and_rates_them_as_hardened(tmp_path, monkeypatch):
    shutil.copytree(DEPLOY / "systemd", tmp_path, dirs_exist_ok=True)
    for unit in tmp_path.glob("*.service"):
        unit.write_text(unit.read_text().replace("ExecStart=reslot", f'ExecStart="{PROGRAM}"'))
    monkeypatch.setenv("SYSTEMD_UNIT_PATH", f"{tmp_path}:")
    paths = [tmp_path / f"{unit}.service" for unit in UNITS]
    said = output_of("systemd-analyze", "verify", "--man=no", tmp_path / "reslot.target", *paths)
    assert "reslot" not in said
    for path in paths:
        output_of("systemd-analyze", "security", "--offline=yes", "--threshold=20", path)


def test_promtool_accepts_the_configuration_and_its_rules():
    output_of(HERE / "promtool", "check", "config", DEPLOY / "prometheus/prometheus.yml")


def test_every_alert_fires_when_it_should_and_not_before():
    cases = HERE / "alert_cases.yml"
    output_of(HERE / "promtool", "test", "rules", cases)
    alerts = re.findall(r"alert: (\w+)", (DEPLOY / "prometheus/alerts.yml").read_text())
    assert set(re.findall(r"alertname: (\w+)", cases.read_text())) == set(alerts)
