"""Files as people save them, through `reslot plan`. tests/unit/files has the finer points."""

import pytest

SAMPLE = ("samples/shelf.csv", "samples/receipt.csv")


@pytest.mark.parametrize(
    ("encoding", "first", "second"),
    [
        ("utf-8-sig", "노을공방", "Élan"),
        ("utf-16", "노을공방", "Élan"),
        ("cp949", "노을공방", "가람 Kids"),
        ("cp1252", "Müller", "Élan"),
    ],
)
@pytest.mark.parametrize(("separator", "end"), [(",", "\n"), (";", "\r\n"), ("\t", "\r")])
def test_the_plan_is_the_same_however_the_files_were_saved(
    reslot, encoding, first, second, separator, end
):
    def save(name, rows):
        text = f"Stock list\n\n{rows}".replace(",", separator).replace("\n", end)
        return reslot.write(name, text.encode(encoding))

    shelf = save("shelf.csv", f"Note,BRAND,Cell\nx,{first},01\n,,\n,{second},02\n,,03\n")
    receipt = save("receipt.csv", f"Boxes,Brand\n1, {first.upper()}\n")
    assert reslot.plan_json(shelf, receipt, "--method", "assignment")["moves"] == [
        {"action": "RELOCATE", "brand": second, "from": "02", "to": "03"},
        {"action": "PUTAWAY", "brand": first, "to": "02"},
    ]


@pytest.mark.parametrize("boxes", ["-2", "0", "1.5"])
def test_a_bad_count_names_file_line_and_cause(reslot, boxes):
    message = reslot.plan(reslot.shelf("A.."), reslot.receipt(A=1, B=boxes), code=1)
    assert message == (
        "reslot plan: receipt.csv, line 3: "
        f"boxes must be a whole number of at least 1, not '{boxes}'\n"
    )


def test_either_file_can_be_piped(reslot):
    plan = reslot.plan_json(reslot.shelf("A...."), "-", stdin='brand,boxes\nA,2.0\na,"2"\n')
    assert plan["incoming"] == 4
    assert "only one file" in reslot.plan("-", "-", code=1)


def test_a_box_cannot_arrive_while_it_is_on_the_shelf(reslot):
    receipt = reslot.write("receipt.csv", "brand,box_id\nA,A1\n")
    message = reslot.plan(reslot.shelf("A."), receipt, code=1)
    assert "line 2: box 'A1' is already on the shelf, in cell '1' (shelf.csv, line 2)" in message


def test_a_column_flag_serves_the_file_that_needs_it(reslot):
    receipt = reslot.write("receipt.csv", "Maker,Qty\nA,1\n")
    flags = ["--brand-column", "maker", "--boxes-column", "2"]
    assert reslot.plan_json(reslot.shelf("A."), receipt, *flags)["incoming"] == 1


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.csv", SAMPLE[1]], "absent.csv: No such file"),
        (["samples", SAMPLE[1]], "samples: Is a directory"),
        (SAMPLE[::-1], "there is no column 'cell'"),
        ([*SAMPLE, "--encoding", "klingon"], "'klingon' is unknown"),
        ([*SAMPLE, "--blocked-column", "shut"], "no column has the header 'shut'"),
    ],
)
def test_mistakes_are_named(reslot, arguments, cause):
    assert cause in reslot.plan(*arguments, code=1)


def test_a_file_past_the_limit_is_refused(reslot):
    with open(reslot.folder / "large.csv", "wb") as file:
        file.truncate(256 * 2**20 + 1)
    assert "larger than the limit of 256 MiB" in reslot.plan("large.csv", SAMPLE[1], code=1)
