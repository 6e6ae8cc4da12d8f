"""TLS, client certificates, tokens, and the addresses that need them."""

import shutil
import subprocess

import grpc
import pytest
from calls import HEALTH, METHODS, SERVICE, SERVING, call, connect, ending
from programs import ROOT, TOKEN, refusal, run

QUERY = ["count", ROOT / "examples" / "clubs.edges", "-k", 2]
GUARDED = [SERVICE + method for method in METHODS] + [
    f"/grpc.reflection.{version}.ServerReflection/ServerReflectionInfo"
    for version in ("v1", "v1alpha")
]


@pytest.fixture(autouse=True)
def _among_keys(keys, monkeypatch):
    monkeypatch.chdir(keys)


TLS = ["--tls-cert", "server.pem", "--tls-key", "server.key"]


def over_tls(keys, server, identity=None):
    names = ["ca.pem"] + ([f"{identity}.key", f"{identity}.pem"] if identity else [])
    files = ((keys / name).read_bytes() for name in names)
    return connect(server.address, grpc.ssl_channel_credentials(*files))


def endings(channel, **options):
    return {ending(call(channel, method, **options)) for method in GUARDED}


def test_every_rpc_but_health_needs_the_token(keys, watched):
    server = watched(*TLS, "--token-file", "token", "--log-level", "debug")
    with over_tls(keys, server) as channel:
        assert endings(channel) == {"UNAUTHENTICATED"}
        for wrong in (f"Bearer {TOKEN}x", f"Bearer {TOKEN[:-1]}", "Bearer", TOKEN):
            assert endings(channel, metadata=[("authorization", wrong)]) == {"UNAUTHENTICATED"}
        right = [("authorization", f"bearer {TOKEN}")]
        assert endings(channel, metadata=right) == {"OK", "INVALID_ARGUMENT"}
        assert list(call(channel, HEALTH + "Check")) == [SERVING]
    assert len(server.calls("ListGraphs")) == 6
    assert TOKEN[:-1] not in server.log.read_text()


def test_every_rpc_but_health_needs_a_trusted_certificate(keys, watched):
    server = watched(*TLS, "--tls-client-ca", "ca.pem")
    with over_tls(keys, server) as channel:
        assert endings(channel) == {"UNAUTHENTICATED"}
        assert list(call(channel, HEALTH + "Check")) == [SERVING]
    with over_tls(keys, server, "stranger") as channel:
        assert endings(channel) == {"UNAVAILABLE"}
    with connect(server.address) as channel:
        assert endings(channel) == {"UNAVAILABLE"}
    with over_tls(keys, server, "client") as channel:
        assert endings(channel) == {"OK", "INVALID_ARGUMENT"}
    assert len(server.calls("ListGraphs")) == 2


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({}, None),
        ({"TLS_SERVER_NAME": "pathlift.test"}, None),
        ({"TLS_SERVER_NAME": "other.test"}, "--tls-server-name"),
        ({"TOKEN_FILE": ""}, "needs a bearer token"),
        ({"TOKEN_FILE": "wrong"}, "is not the server's"),
        ({"TOKEN_FILE": TOKEN}, "cannot read the file of --token-file"),
        ({"TLS_CA": "stranger.pem"}, "--tls-ca"),
        ({"TLS_CA": "token"}, "holds no certificate"),
        ({"CLIENT_CERT": "", "CLIENT_KEY": ""}, "needs a client certificate"),
        ({"CLIENT_CERT": "stranger.pem", "CLIENT_KEY": "stranger.key"}, "no server answers"),
        ({"CLIENT_KEY": "stranger.key"}, "not the certificate's"),
        ({"CLIENT_KEY": ""}, "need each other"),
        ({"TLS_CA": "", "CLIENT_CERT": "", "CLIENT_KEY": ""}, "no server answers"),
    ],
)
def test_the_command_takes_credentials_from_flags_and_variables(serve, monkeypatch, change, cause):
    server = serve(*TLS, "--tls-client-ca", "ca.pem", "--token-file", "token")
    settings = {"SERVER": server.address, "TLS_CA": "ca.pem", "TOKEN_FILE": "token"}
    settings |= {"CLIENT_CERT": "client.pem", "CLIENT_KEY": "client.key", **change}
    flags = [f"--{k.lower().replace('_', '-')}={v}" for k, v in settings.items() if v]
    results = [run(*QUERY, *flags, status=1 if cause else 0)]
    for name, value in settings.items():
        monkeypatch.setenv(f"PATHLIFT_{name}", value)
    results.append(run(*QUERY, status=1 if cause else 0))
    for result in results:
        assert cause in result.stderr if cause else result.stdout == "15\n"
        assert TOKEN not in result.stderr


def test_a_token_goes_in_clear_only_to_loopback(serve):
    server = serve("--token-file", "token")
    assert run(*QUERY, "--server", server.address, "--token-file", "token").stdout == "15\n"
    # Still this server, but by a spelling that is not known to be loopback.
    query = [*QUERY, "--server", f"ipv4:{server.address}", "--token-file", "token"]
    assert "in clear" in run(*query, status=1).stderr
    assert run(*query, "--token-in-clear", env={}).stdout == "15\n"


# Not an address at all, so that nothing could be bound even without the check.
BEYOND = "[no address]:0"


@pytest.mark.parametrize("flags", [[], TLS, ["--token-file", "token"], ["--insecure=false"]])
def test_listening_beyond_loopback_is_refused(flags):
    assert "or else --insecure" in refusal("--listen", BEYOND, *flags)


def test_metrics_beyond_loopback_are_refused():
    flags = ["--listen", "127.0.0.1:0", "--metrics-listen", BEYOND, *TLS, "--token-file", "token"]
    assert "--insecure-metrics" in refusal(*flags)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--tls-cert server.pem", "need each other"),
        ("--tls-client-ca ca.pem", "needs --tls-cert"),
        ("--tls-cert server.pem --tls-key client.key", "not the certificate's"),
        ("--tls-cert server.key --tls-key server.pem", "holds no certificate"),
        ("--token-file /dev/null", "is empty"),
        ("--token-file server.key", "one word"),
    ],
)
def test_a_server_does_not_start_on_unfit_files(flags, cause):
    assert cause in refusal("--listen", "127.0.0.1:0", *flags.split())


@pytest.mark.parametrize("name", ["TOKEN_FILE", "DATA_DIR", "TLS_CERT", "TLS_KEY", "TLS_CLIENT_CA"])
def test_an_empty_variable_does_not_pass_for_none(serve, monkeypatch, name):
    monkeypatch.setenv(f"PATHLIFT_{name}", "")
    assert f"PATHLIFT_{name}: it is empty" in refusal("--listen", "127.0.0.1:0")
    if name == "TOKEN_FILE":
        assert serve("--token-file", "token").address


def self_signed(folder, days):
    """Writes tls.pem and tls.key."""
    for command in (
        "req -new -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=pathlift"
        " -keyout tls.key -out tls.csr",
        f"x509 -req -in tls.csr -key tls.key -days {days} -out tls.pem",
    ):
        subprocess.run(["openssl", *command.split()], cwd=folder, capture_output=True, check=True)
    return folder / "tls.pem", folder / "tls.key"


def test_an_expired_certificate_is_refused_by_its_flag(tmp_path):
    certificate, key = self_signed(tmp_path, days=-1)
    listen = ["--listen", "127.0.0.1:0"]
    expired = "holds a certificate that expired on"
    assert f"--tls-cert {expired}" in refusal(*listen, "--tls-cert", certificate, "--tls-key", key)
    assert f"--tls-client-ca {expired}" in refusal(*listen, *TLS, "--tls-client-ca", certificate)
    flags = ["--server", f"unix:{tmp_path}/none", "--client-cert", certificate, "--client-key", key]
    assert f"--client-cert {expired}" in run("list", *flags, status=1).stderr


def test_renewed_files_take_effect_and_unfit_ones_do_not(serve, tmp_path):
    certificate, key = self_signed(tmp_path, days=1)
    token = tmp_path / "token"
    token.write_text("old")
    server = serve("--tls-cert", certificate, "--tls-key", key, "--token-file", token)
    on = ["--server", server.address, "--tls-server-name", "pathlift"]
    shutil.copy(token, tmp_path / "old-token")

    self_signed(tmp_path, days=2)
    token.write_text("renewed")
    assert run("health", *on, "--tls-ca", certificate).stdout == "SERVING\n"
    on += ["--tls-ca", shutil.copy(certificate, tmp_path / "renewed.pem")]
    assert (
        "not the server's"
        in run("list", *on, "--token-file", tmp_path / "old-token", status=1).stderr
    )

    self_signed(tmp_path, days=-1)
    run("list", *on, "--token-file", token)
