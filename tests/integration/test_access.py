"""TLS, logins and rights on real servers, with the recipes read from docs/operating/access.md."""

import re
import subprocess

import pytest
from confluent_kafka.admin import (
    AclBinding,
    AdminClient,
    ScramCredentialInfo,
    ScramMechanism,
    UserScramCredentialUpsertion,
)

from harness.kafka_server import KafkaServer, client_settings
from harness.messages import Outcome
from harness.process import ROOT, free_port
from harness.program import SERVICES, Reslot
from harness.redis_server import RedisCluster, RedisServer
from harness.sentinels import NAME, WatchedRedis
from harness.waiting import wait_until_equal

SECRET = "Zq7-hidden=secret"
SHELF = "cell,brand\n1,B\n2,U\n3,U\n4,\n5,\n6,\n"


def recipe(language, replacements):
    manual = (ROOT / "docs/operating/access.md").read_text()
    text = re.search(f"```{language}\n(.*?)```", manual, re.DOTALL)[1]
    for old, new in replacements.items():
        assert old in text
        text = text.replace(old, str(new))
    return text


def make_certificate(folder, name):
    """Self-signed, for loopback. The file holds the key too."""
    path = folder / f"{name}.pem"
    command = "openssl req -x509 -newkey rsa:2048 -nodes -days 2 -keyout - -subj /CN=reslot"
    names = "subjectAltName=DNS:localhost,IP:127.0.0.1"
    made = subprocess.run([*command.split(), "-addext", names], capture_output=True, check=True)
    path.write_bytes(made.stdout)
    return path


@pytest.fixture(scope="module")
def certificates(tmp_path_factory):
    folder = tmp_path_factory.mktemp("certificates")
    return {name: make_certificate(folder, name) for name in ("trusted", "stranger")}


def grant(admin, user):
    rights = [("TOPIC", each) for each in ("READ", "WRITE", "CREATE", "DESCRIBE_CONFIGS")]
    bindings = [
        AclBinding(kind, "test-", "PREFIXED", f"User:{user}", "*", operation, "ALLOW")
        for kind, operation in [*rights, ("GROUP", "READ")]
    ]
    for future in admin.create_acls(bindings).values():
        future.result()


@pytest.fixture(scope="module")
def secure_kafka(tmp_path_factory, certificates):
    """Listeners for passwords and for certificates; the plain one is the test's own."""
    folder = tmp_path_factory.mktemp("kafka")
    server = KafkaServer(folder)
    server.sasl, server.tls = (f"127.0.0.1:{free_port()}" for _ in range(2))
    public = folder / "public.pem"
    public.write_text(
        "-----BEGIN CERT" + certificates["trusted"].read_text().split("BEGIN CERT")[1]
    )
    module = "org.apache.kafka.common.security.{}LoginModule required {};".format
    server.configure(
        {
            "listeners": f"PLAINTEXT://{server.address},SASL_SSL://{server.sasl},"
            f"SSL://{server.tls},CONTROLLER://127.0.0.1:{server.controller_port}",
            "listener.security.protocol.map": "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,"
            "SASL_SSL:SASL_SSL,SSL:SSL",
            "ssl.keystore.type": "PEM",
            "ssl.keystore.location": certificates["trusted"],
            "ssl.truststore.type": "PEM",
            "ssl.truststore.location": public,
            "ssl.client.auth": "required",
            "sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-256",
            "listener.name.sasl_ssl.plain.sasl.jaas.config": module(
                "plain.Plain", f'user_reslot="{SECRET}" user_guest="{SECRET}"'
            ),
            "listener.name.sasl_ssl.scram-sha-256.sasl.jaas.config": module("scram.Scram", ""),
            "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
            "super.users": "User:ANONYMOUS",
        }
    )
    with server:
        admin = AdminClient(client_settings(server.address))
        scram = ScramCredentialInfo(ScramMechanism.SCRAM_SHA_256, 4096)
        change = UserScramCredentialUpsertion("reslot", scram, SECRET.encode())
        admin.alter_user_scram_credentials([change])["reslot"].result()
        for user in ("reslot", "CN=reslot"):
            grant(admin, user)
        yield server


@pytest.fixture
def guarded(tmp_path, secure_kafka, certificates, redis_server):
    """The program with the documented settings file, saved as on Windows."""
    with Reslot(tmp_path, secure_kafka.address, redis_server.url) as reslot:
        replacements = {"KAFKA_PASSWORD": SECRET, "/etc/reslot/ca.pem": certificates["trusted"]}
        text = "\ufeff# Kafka\n\n" + recipe("properties", replacements)
        path = reslot.write("kafka.properties", text.replace("\n", "\r\n"))
        reslot.environment |= {"RESLOT_BROKERS": secure_kafka.sasl, "RESLOT_KAFKA_CONFIG": path}
        yield reslot


def restrict(reslot, servers, address):
    """Gives the program the documented user, and its password in a file."""
    line = recipe("acl", {"REDIS_PASSWORD": SECRET, "~reslot:": f"~{reslot.prefix}:"})
    for server in servers:
        server.client.execute_command("ACL", "SETUSER", *line.split()[1:])
    reslot.environment |= {
        "RESLOT_REDIS": f"redis://reslot@{address}",
        "RESLOT_REDIS_PASSWORD_FILE": reslot.write("password", SECRET + "\r\n"),
    }


def store_a_receipt(reslot, *service_flags):
    reslot.run("shelf", "load", "--zone", "A", reslot.write("shelf.csv", SHELF))
    services = reslot.pipeline(*service_flags)
    reslot.spawn("scanner", "--zone", "A", "--auto")
    reslot.run("send", "--zone", "A", "--id", "R1", reslot.write("r.csv", "brand,boxes\nB,2\n"))
    reslot.reader("outcomes", Outcome).wait_for(lambda outcome: outcome.status == Outcome.STORED)
    assert reslot.run("shelf", "export", "--zone", "A").stdout.count(",B") == 3
    return services


def refusal(reslot, *arguments):
    result = reslot.run(*arguments, expect=1)
    assert "hidden" not in result.stdout + result.stderr
    return result.stderr


def test_the_pipeline_runs_on_the_documented_rights(guarded, redis_server):
    restrict(guarded, [redis_server], f"127.0.0.1:{redis_server.port}")
    guarded.setup()
    services = store_a_receipt(guarded, "--log-level", "debug", "-X", "debug=all")
    guarded.run("status")
    for service in services.values():
        assert service.stop() == 0
        assert "sasl.password" in service.log() and "hidden" not in service.log()
    assert redis_server.client.acl_log() == []


def test_the_documented_rights_are_those_that_the_scripts_use():
    scripts = [path for top in ("common", "services") for path in (ROOT / top).rglob("*.lua")]
    used = re.findall(r"redis\.p?call\('(\w+)'", "".join(path.read_text() for path in scripts))
    by_the_client = {"ping", "info", "cluster|slots", "asking", "evalsha", "script|load"}
    by_the_client |= {"multi", "exec"}
    granted = set(re.findall(r" \+(\S+)", recipe("acl", {})))
    assert granted == {command.lower() for command in used} | by_the_client


def test_the_documented_rights_do_on_a_cluster(tmp_path, brokers):
    with RedisCluster(tmp_path) as cluster, Reslot(tmp_path, brokers, cluster.url) as reslot:
        restrict(reslot, cluster.nodes, f"127.0.0.1:{cluster.nodes[0].port}")
        reslot.setup()
        store_a_receipt(reslot)
        before = reslot.run("shelf", "export", "--zone", "A").stdout
        cluster.move_slot("{A}")
        assert reslot.run("shelf", "export", "--zone", "A").stdout == before


def test_a_client_certificate_through_flags(guarded, secure_kafka, certificates):
    flags = ["--brokers", secure_kafka.tls, "-X", "security.protocol=SSL"]
    assert "certificate" in refusal(guarded, "setup", *flags, "--wait", 5)
    for key in ("ssl.certificate.location", "ssl.key.location"):
        flags += ["-X", f"{key}={certificates['trusted']}"]
    assert "created" in guarded.run("setup", *flags).stdout


@pytest.mark.parametrize("command", ["setup", *SERVICES])
def test_a_wrong_kafka_password_ends_the_process(guarded, command):
    assert "Authentication failed" in refusal(guarded, command, "-X", "sasl.password=hidden")


def test_an_untrusted_kafka_is_refused(guarded, certificates):
    flag = f"ssl.ca.location={certificates['stranger']}"
    assert "certificate verify failed" in refusal(guarded, "planner", "-X", flag)


def test_a_kafka_user_without_rights_is_told(guarded):
    guarded.setup()
    assert "authorization failed" in refusal(guarded, "ingest", "-X", "sasl.username=guest")


def test_scram_works_or_says_why_not(guarded):
    result = guarded.run("setup", "-X", "sasl.mechanism=SCRAM-SHA-256", expect=None)
    assert "created" in result.stdout or "even the right SCRAM password fails" in result.stderr


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("sasl.password hidden", "KEY=VALUE"),
        ("sasl.password: hidden==", "no such setting"),
        ("sasl.pasword=hidden", "sasl.pasword"),
    ],
)
def test_a_mistyped_setting_is_placed_but_not_quoted(tmp_path, line, cause):
    with Reslot(tmp_path, f"127.0.0.1:{free_port()}", "") as reslot:
        message = refusal(reslot, "setup", "-F", reslot.write("settings", f"# Kafka\n{line}\n"))
        assert "settings: line 2: " in message and cause in message
        assert cause in refusal(reslot, "setup", "-X", line)


@pytest.mark.parametrize("command", ["status", *SERVICES])
def test_a_wrong_redis_password_ends_the_process(reslot, redis_server, command):
    redis_server.client.config_set("requirepass", SECRET)
    assert "wants a password" in refusal(reslot, command)
    wrong = reslot.write("password", "hidden")
    assert "wrong user or password" in refusal(reslot, command, "--redis-password-file", wrong)


def test_a_missing_redis_right_is_named(reslot, redis_server):
    restrict(reslot, [redis_server], f"127.0.0.1:{redis_server.port}")
    assert "docs/operating/access.md" in refusal(reslot, "status", "--prefix", "another")


def test_rediss_never_falls_back_to_plain_text(reslot, redis_server):
    url = f"rediss://:{SECRET}@127.0.0.1:{redis_server.port}"
    assert "TLS handshake" in refusal(reslot, "status", "--redis", url)
    assert "cmdstat_auth" not in redis_server.client.info("commandstats")


@pytest.fixture(scope="module")
def authority(tmp_path_factory):
    """A folder with a private authority, and what it issued: for localhost, and for a client."""
    folder = tmp_path_factory.mktemp("authority")
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2"
    issued = "-CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE"
    server = f"{issued} -addext subjectAltName=DNS:localhost"
    for name, more in {"ca": "", "server": server, "client": issued}.items():
        words = f"{command} -keyout {name}.key -out {name}.pem -subj /CN={name} {more}".split()
        subprocess.run(words, cwd=folder, capture_output=True, check=True)
    return folder


def tls_settings(authority, **more):
    """The plain port stays open for the test's own client."""
    return {
        "tls-port": free_port(),
        "tls-cert-file": authority / "server.pem",
        "tls-key-file": authority / "server.key",
        "tls-ca-cert-file": authority / "ca.pem",
    } | {key.replace("_", "-"): value for key, value in more.items()}


def tls_url(authority, server):
    address = f"localhost:{server.peer_port}"
    return recipe("url", {"redis.example.com:6379": address, "/etc/reslot": authority}).strip()


@pytest.fixture
def tls_redis(tmp_path, authority):
    with RedisServer(tmp_path / "tls", tls_settings(authority)) as server:
        yield server


def test_the_pipeline_runs_over_tls_and_through_a_restart(reslot, tls_redis, authority):
    restrict(reslot, [tls_redis], "")
    reslot.environment["RESLOT_REDIS"] = tls_url(authority, tls_redis)
    services = store_a_receipt(reslot).values()
    large = "cell,brand\n" + "".join(f"cell {n},B\n" for n in range(100000))
    reslot.run("shelf", "load", "--zone", "large", "-", stdin=large)
    assert reslot.run("shelf", "export", "--zone", "large").stdout.count(",B") == 100000
    tls_redis.kill()
    for service in services:
        service.wait_for_log("waiting for Redis")
    restrict(reslot, [tls_redis.start()], "")
    for service in services:
        service.wait_for(service.is_ready, "/readyz")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (r"ssl_ca_certs=.*?&", "", "certificate verify failed"),
        ("localhost", "127.0.0.1", "certificate is not for the host name 127.0.0.1"),
        (r"localhost(.*)", r"127.0.0.1\1&ssl_server_name=other", "not for the host name other"),
        ("&ssl_certfile.*", "", "certificate required"),
        ("client.key", "server.key", "cannot read the certificate's key"),
        ("ca.pem", "none.pem", "none.pem: No such file"),
    ],
)
def test_a_fault_of_trust_ends_the_process(
    tmp_path, brokers, tls_redis, authority, old, new, cause
):
    url = re.sub(old, new, tls_url(authority, tls_redis).replace("reslot@", ""))
    with Reslot(tmp_path, brokers, url) as reslot:
        assert cause in refusal(reslot, "planner")


def test_plain_text_to_a_tls_port_is_told(tmp_path, brokers, tls_redis):
    with Reslot(tmp_path, brokers, f"redis://localhost:{tls_redis.peer_port}") as reslot:
        assert "must start with rediss" in refusal(reslot, "status")


def test_a_cluster_over_tls(tmp_path, authority, start_driver):
    """Its nodes name each other by number, while their certificate is for localhost."""
    with RedisCluster(tmp_path, 2, lambda: tls_settings(authority, tls_cluster="yes")) as cluster:
        url = tls_url(authority, cluster.nodes[0]).replace("reslot@", "")
        assert start_driver("redis_driver", url).ask("a b c", 3) == ["ok 1"] * 3
        assert [node.client.dbsize() for node in cluster.nodes] == [2, 1]


def test_sentinels_over_tls_with_a_login_of_their_own(tmp_path, authority, start_driver):
    def first_answer(url):
        return start_driver("redis_driver", url).ask("a")[0]

    def settings():
        return tls_settings(authority, tls_replication="yes")

    with WatchedRedis(tmp_path, settings) as watched:
        for node in watched.nodes:
            node.client.execute_command("ACL", "SETUSER", "reslot", "on", ">word", "~*", "+@all")
        options = tls_url(authority, watched.primary).split("?")[1]
        hosts = watched.addresses.replace("127.0.0.1", "localhost")
        url = f"rediss+sentinel://reslot:word@{hosts}/{NAME}?{options}"
        assert first_answer(url) == "ok 1"  # as yet they want no login

        user = recipe("sentinel", {"SENTINEL_PASSWORD": SECRET}).split()[1:]
        (tmp_path / "password").write_text(SECRET)
        login = f"&sentinel_username=reslot&sentinel_password_file={tmp_path / 'password'}"
        for sentinel in watched.sentinels:
            sentinel.client.execute_command("ACL", "SETUSER", *user)
        driver = start_driver("redis_driver", url.replace(f"/{NAME}", "") + login)
        assert driver.ask("a") == ["ok 2"]
        watched.fail_over()
        watched.wait_until_whole()
        watched.primary.client.set("b", 41)
        wait_until_equal(lambda: driver.ask("b"), ["ok 42"], "the new primary")

        for sentinel in watched.sentinels:
            sentinel.client.execute_command("ACL", "SETUSER", "default", "off")
        assert re.match("fatal the Redis Sentinel at .* refused the login", first_answer(url))
        assert first_answer(url + login) == "ok 3"
