"""Files laid out as agencies and other programs publish them. The numbers are simulated."""

import re
import shlex
from argparse import ArgumentParser

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from skewd import InputError
from skewd.cli._reading import add_reading_arguments, read_options
from skewd.tables.missing_codes import suspected_codes

VALUES = np.random.default_rng(0).gamma(3, 20, size=(24, 2)).round(1)


def rows(template):
    return "".join(
        template.format(a=a, b=b, year=2001 + i // 12, month=i % 12 + 1) + "\n"
        for i, (a, b) in enumerate(VALUES)
    )


MONTHS = rows("{year} {month:3} {a:7} {b:7}")
# Each file, and a phrase of the note that it must get. Its columns "rain" and "flow" start with VALUES.
FILES = {
    "long comment": ("# one of many remarks\n" * 3000 + "rain\tflag\tflow\n" + rows("{a}\t\t{b}"), "above"),
    "long prose": ("Gauge 7 was moved, and then read\n" * 300 + "rain,flow\n" + rows("{a},{b}"), "above"),
    "NIST": ("River survey\nNumber of gauges: 1\n\nData: rain flow\n" + rows("  {a} {b}"), "comment"),
    "NDBC": (
        "#YY  MM rain flow  VIS\n#yr  mo   mm  m/s  nmi\n" + rows("{year} {month:02} {a} {b} MM"),
        "line 2 below the header",
    ),
    "NOAA": (
        "# Use of these data\n# is free\n#\n# year month rain flow\n" + MONTHS,
        "comment on line 4",
    ),
    "USGS": (
        "# Data for site 0164\n#\nagency\tday\train\tcode\tflow\n5s\t20d\t14n\t10s\t14n\n"
        + rows("USGS\t{year}-{month:02}-01\t{a}\tA\t{b}"),
        "line 4 below the header",
    ),
    "Met Office": (
        "Riverside\nLocation: 4509E 2072N, Lat 51.761 Lon -1.262, 63 metres amsl\n"
        "Estimated data is marked with a * after the value.\n"
        "yyyy  mm    rain    flow     sun\n              mm  cumecs   hours\n"
        + rows("{year} {month:3} {a:7}* {b:6}     ---")
        + "2003   1    10.5    20.5    30.5#  Provisional\nSite Closed\n",
        "dropped the mark",
    ),
    "GISS": (
        "     GLOBAL Index in 0.01 degrees   base period: 1951-1980\n\n            AnnMean\n"
        + "Year Mon    rain    flow\n"
        + MONTHS
        + "\nYear Mon    rain    flow\n2003   1    ****    ****\n\n"
        + "Divide by 100 to get changes in degrees.\nExample  --  Table Value :  40\n  change : 0.40 or 0.72\n",
        "'****'",
    ),
    "Eurostat": ("unit,geo\train \tflow \n" + rows("PC,AT\t{a} p\t{b} ") + "PC,BE\t: \t: c\n", "': c'"),
    "UCI": (
        "Date;rain;flow;;\n" + rows("01/{month}/{year};{a};{b};;").replace(".", ",") + ";;;;\n",
        "commas",
    ),
    "Qualtrics": (
        'Progress,rain,flow\nProgress,"How much\nrain fell?",How much flowed?\n'
        + ",".join(['"{""ImportId"":""QID""}"'] * 3)
        + "\n"
        + rows("100,{a},{b}"),
        "lines 2, 4 below the header",
    ),
    "ERDDAP": ("time,rain,flow\nUTC,mm,m3 s-1\n" + rows("{year}-01-01,{a},{b}"), "line 2 below"),
    "one name for date and time": (
        "time   rain   flow\n"
        + "".join(f"2020-01-{i + 1:02} 12:00   {a:5}   {b:5}\n" for i, (a, b) in enumerate(VALUES)),
        "",
    ),
    "SurveyMonkey": ("who,rain,flow\n,Response,Response\n" + rows("A,{a},{b}"), "line 2 below"),
    "fixed width with gaps": (
        "site         snow    rain    flow\n"
        + rows("New York          {a:7} {b:7}")
        + "Oslo          1.5             2.5\nRome          3.5     4.5\n",
        "1 empty",
    ),
}


@pytest.mark.parametrize(("content", "note"), FILES.values(), ids=FILES)
def test_the_named_columns_are_found(pair_of, content, note):
    pair = pair_of(content, "rain", "flow")
    assert_array_equal(pair.values[:24], VALUES)
    assert note in " ".join(pair.notes) if note else not pair.notes


def test_a_name_that_starts_like_infinity_is_a_name(pair_of):
    assert pair_of("inflow,infant\n" + rows("{a},{b}")).names == ("inflow", "infant")


def test_a_title_above_annual_data_is_no_header_with_row_names(pair_of):
    with pytest.raises(InputError, match="2 names for 3 columns"):
        pair_of("Annual rain\n" + "".join(f"{1990 + i} {a} {b}\n" for i, (a, b) in enumerate(VALUES)))


def test_years_as_names(pair_of):
    pair = pair_of(
        "geo\t2019 \t2020 \t2021 \n" + rows("AT\t{a}\t{b}\t:") + "BE\t1\t2\t3\n" * 3, "2019", "2020"
    )
    assert_array_equal(pair.values[:24], VALUES)


@pytest.mark.parametrize(
    "remark",
    [
        "# rain and flow",
        "# monthly rain and flow",
        "Monthly rain and flow",
        "% rain flow ratio",
        "# rain flow",
    ],
)
def test_a_remark_names_no_column(pair_of, remark):
    with pytest.raises(InputError, match="no column 'rain'"):
        pair_of(f"{remark}\n{MONTHS}", "rain", "flow")


@settings(max_examples=60)
@given(
    gaps=st.sets(st.tuples(st.integers(0, 23), st.integers(1, 3)), max_size=25), align=st.sampled_from("<>")
)
def test_empty_cells_of_fixed_width_columns_stay_in_place(table_of, gaps, align):
    values = np.column_stack([np.arange(24) + 0.5, VALUES, VALUES[:, 0] + 1000])
    for gap in gaps:
        values[gap] = np.nan
    cells = [["a", "b", "c", "d"], *([f"{v:.1f}".replace("nan", "") for v in row] for row in values)]
    table = table_of("\n".join("".join(f"{cell:{align}9}" for cell in row) for row in cells))
    assert_array_equal(np.column_stack([column.values([]) for column in table.columns]), values)


def parsed(flags):
    parser = ArgumentParser()
    add_reading_arguments(parser)
    return vars(read_options(parser.parse_args(["file", *shlex.split(flags)])))


@pytest.mark.parametrize(
    "flags", ["--skip-rows 2 --names y m rain flow", "--names y,m,rain,flow --skip-rows 2"]
)
def test_any_preamble_can_be_skipped(pair_of, flags):
    pair = pair_of('"unclosed\n1 2 3 4\n' + MONTHS, "rain", "flow", **parsed(flags))
    assert_array_equal(pair.values, VALUES)


def test_names_replace_a_header_and_must_fit(pair_of):
    content = "rain fall river flow\n" + rows("{a} {b}")
    assert_array_equal(pair_of(content, "a", "b", names=("a", "b")).values, VALUES)
    with pytest.raises(InputError, match="3 names for 2 columns"):
        pair_of(content, names=("a", "b", "c"))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ('"Survey\nrain,flow\n' + rows("{a},{b}"), ["--skip-rows 1"]),
        ("left,right\nrain,flow\n" + rows("{a},{b}"), ["--header-row 1", "--header-row 2"]),
        ("10m,50m\n" + rows("{a},{b}"), ["--header-row 1", "--skip-rows 1"]),
        (rows("{a}\t{b}") + "1.5\t\t2.5\n", ["--delimiter space"]),
        (rows("{a}~{b}"), ["--delimiter '~'"]),
        ("rain,flow\n" + rows("{a},{b}") + "1,2,3\n", []),
    ],
)
def test_a_message_suggests_only_flags_that_work(pair_of, content, expected):
    with pytest.raises(InputError) as error:
        pair_of(content)
    assert re.findall(r"--[a-z-]+ [^ ,]+", str(error.value)) == expected
    for flag in expected:
        assert_array_equal(pair_of(content, **parsed(flag)).values[:24], VALUES)


@pytest.mark.parametrize("code", ["-200", "7777", "-1e+30", "9.96921e+36", "-99.99"])
def test_a_repeated_far_value_is_named_with_a_flag_that_removes_it(pair_of, code):
    content = "rain,flow\n" + rows("{a},{b}") + f"1.5,{code}\n2.5,{code}\n"
    (note,) = pair_of(content).notes
    assert f"'flow' has {code} in 2 of its rows" in note
    assert np.isnan(pair_of(content, **parsed(note.split("pass ")[1])).values[24:, 1]).all()


def test_ties_zeros_and_short_scales_are_no_codes():
    rng = np.random.default_rng(1)
    normal = rng.normal(size=500)
    for values in (
        normal.round(),
        normal.clip(-1, 1),
        np.maximum(normal, 0),
        normal > 0,
        rng.poisson(2, 500),
    ):
        assert not suspected_codes(values.astype(float))
