"""What `reslot manual` writes agrees with --help."""

import re
import shlex

import pytest

from deployments import output_of
from harness.process import ROOT
from harness.program import PROGRAM

COMMANDS = re.findall(r"^  ([a-z-]+(?: [a-z]+)?)  ", output_of(PROGRAM, "--help"), re.M)


def help_of(command):
    return output_of(PROGRAM, *command.split(), "--help")


def flags_of(command):
    return set(re.findall(r"^  (-[\w-]+)", help_of(command), re.M))


def completions(*words):
    script = output_of(PROGRAM, "manual", "--format", "bash")
    script += f"""
        compopt() {{ echo FILES; }}
        COMP_WORDS=(reslot {shlex.join(words)}) COMP_CWORD={len(words)}
        _reslot
        echo "${{COMPREPLY[@]}}"
    """
    return set(output_of("bash", input=script).split())


def test_the_command_reference_is_current():
    is_current = (ROOT / "docs/using/commands.md").read_text() == output_of(PROGRAM, "manual")
    assert is_current, f"refresh it: {PROGRAM} manual > docs/using/commands.md"


def test_the_man_page_renders_cleanly_and_names_everything():
    source = output_of(PROGRAM, "manual", "--format", "man")
    assert output_of("groff", "-man", "-ww", "-z", input=source) == ""
    page = output_of("groff", "-man", "-Tutf8", "-P-cbou", input=source)
    assert len(COMMANDS) > 20
    for command in COMMANDS:
        assert f"   reslot {command}" in page
        assert flags_of(command) - {"--help"} <= set(page.split())


@pytest.mark.parametrize("command", COMMANDS)
def test_completion_offers_exactly_the_commands_flags(command):
    *first, last = command.split()
    assert last in completions(*first, last[:2])
    assert completions(*first, last, "-") == flags_of(command)


@pytest.mark.parametrize(
    ("words", "offered"),
    [
        (["plan", "--method", ""], {"exact", "assignment"}),
        (["plan", "--method", "=", "a"], {"assignment"}),
        (["plan", "--method", "="], {"exact", "assignment"}),
        (["plan", "--shelf", "s"], {"FILES"}),
        (["shelf", "load", "--replace", ""], {"FILES"}),
        (["shelf", "load", "--zone", ""], set()),
        (["dead-letters", ""], {"list", "replay"}),
        (["nonsense", "", ""], set()),
        (["", ""], set()),
    ],
)
def test_completion_of_values(words, offered):
    assert completions(*words) == offered


@pytest.mark.parametrize("command", COMMANDS)
def test_examples_use_flags_that_exist(command):
    assert output_of(PROGRAM, "help", *command.split()) == help_of(command)
    for example in re.findall(rf"reslot {command} ([^|>)\n]*)", help_of(command)):
        assert set(re.findall(r"(?<!\S)--?[a-zA-Z][\w-]*", example)) <= flags_of(command)
