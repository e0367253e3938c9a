"""Wrong usage is named, and no argument that may be a secret is repeated."""

import pytest

URL = "redis://:sesame@127.0.0.1:1"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["status", "--redis", URL, "-zone", "A"], "unknown flag -z;"),
        (["status", f"--reddis={URL}"], "unknown flag --reddis\n"),
        (["plan", "--packed=sesame"], "--packed takes no value"),
        (["plan", "--help=sesame"], "--help takes no value"),
        (["plan", "--shelf"], "--shelf needs a value"),
        (["send", "-X"], "-X needs a value"),
        ([f"--redis={URL}", "status"], "the command comes first"),
        (["shelf", "--redis", URL], "the command comes first"),
        (["stats"], "unknown command 'stats'"),
    ],
)
def test_wrong_usage(reslot, words, cause):
    said = reslot.run(*words, code=2)
    assert cause in said
    assert "sesame" not in said
