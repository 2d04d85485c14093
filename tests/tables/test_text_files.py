"""Text files as people save them give the numbers of the clean file, or a message that settles the doubt."""

import io
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from skewd import InputError
from skewd.cli._choose import choose_pair
from skewd.tables import limits
from skewd.tables.read import read_table

NAMES = ("Höhe", "temp")
ROWS = [(1250.5, 3.25), (310.0, -11.5), (2875.25, 0.75), (45.5, 18.0), (1999.75, -2.5), (720.5, 9.25)]
FRAME = pd.DataFrame(ROWS, columns=NAMES)
CLEAN = FRAME.to_csv(index=False, lineterminator="\n")
HEADER, BODY = CLEAN.split("\n", 1)
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def lines(template, header=HEADER):
    return "\n".join([header, *(template.format(*row, i=i + 1) for i, row in enumerate(ROWS))])


def with_line(line):
    """The clean file with another line 4."""
    rows = CLEAN.splitlines()
    return "\n".join([*rows[:3], line, *rows[3:]])


# Each form, and a phrase of the note that it must get.
FORMS = {
    "clean": (CLEAN, None),
    "tabs": (CLEAN.replace(",", "\t"), None),
    "pipes": (CLEAN.replace(",", "|"), None),
    "spaces": (CLEAN.replace(",", " "), None),
    "aligned": (FRAME.to_string(index=False), None),
    "padded": (CLEAN.replace(",", " ,  "), None),
    "quoted": (lines('"{}","{}"'), None),
    "trailing delimiter": (lines("{},{},"), None),
    "empty first column": (lines(",{},{}", "," + HEADER), None),
    "Excel's hint": ("sep=;\n" + CLEAN.replace(",", ";"), None),
    "CRLF": (CLEAN.replace("\n", "\r\n"), None),
    "CR": (CLEAN.replace("\n", "\r"), None),
    "CR CR LF": (CLEAN.replace("\n", "\r\r\n"), "blank"),
    "DOS end of file": (CLEAN + "\x1a", None),
    **{
        name: (CLEAN.encode(name), None)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    "cp1252": (CLEAN.encode("cp1252"), "--encoding"),
    "stray byte": (lines("{},{},é", HEADER + ",note").encode() + b"\xff", "line 7"),
    "zero byte in text": (lines("{},{},ab", HEADER + ",note") + "\0c", "'note' (text)"),
    "full-width digits": (CLEAN.replace("1250.5", "１２５０．５"), None),
    "decomposed accent": (CLEAN.replace("ö", "o\u0308"), None),
    "decimal commas": (GERMAN, "decimal commas"),
    "decimal commas and tabs": (GERMAN.replace(";", "\t"), "decimal commas"),
    "decimal commas and spaces": (GERMAN.replace(";", " "), "decimal commas"),
    "decimal commas in quotes": (lines('"{}","{}"').replace(".", ","), "decimal commas"),
    "thousands commas": (lines('"{:,}",{}'), "thousands"),
    "thousands points": (lines("{:_};{}", "Höhe;temp").replace(".", ",").replace("_", "."), "thousands"),
    **{f"thousands {mark!r}": (lines("{:_},{}").replace("_", mark), "thousands") for mark in " \xa0\u202f'"},
    "exponents": (lines("{:.6E},{:+.4e}"), None),
    "Fortran exponents": (lines("{:.6E},{}").replace("E", "D"), None),
    "typographic minus": (CLEAN.replace("-", "−"), None),
    "accountant's minus": (CLEAN.replace("-11.5", "(11.5)"), "negative"),
    "units": (lines("{} m,{}°C"), "'°C'"),
    "currency and percent": (lines("${},{}%"), "'%'"),
    "title": ("Survey of 2024\n" + CLEAN, "Survey of 2024"),
    "padded title and gap": ("Survey,\n,\n" + CLEAN, "Survey"),
    "title with numbers": ("Year,2024\nStation:,Oslo\n" + CLEAN, "lines 1, 2"),
    "title with a comma": ("Survey, spring\n\n" + CLEAN, "Survey"),
    "comments": ("# made by hand, mostly\n" + with_line("# a pause"), "on line 5"),
    "NumPy's header": ("# " + CLEAN.replace(",", " "), "names from the comment"),
    "ruled header": (f"{HEADER}\n----,----\n{BODY}".replace(",", "  "), "rules on line 2"),
    "Markdown": (lines("| {} | {} |", "| Höhe | temp |\n|:---|---:|"), "rules on line 2"),
    "row of units": (f"{HEADER}\n(m),(°C)\n{BODY}", "units"),
    "repeated header": (with_line(HEADER), "repeated, on line 4"),
    "blank rows": ("\n" + with_line("\n,\n  ") + "\n\n", "blank lines 5, 6, 7"),
    "footer": (CLEAN + "\nSource: our survey, 2024\n", "Source"),
    "totals": (lines("p{i},{},{}", "site," + HEADER) + "\nTotal,7201.5,17.25", "Total"),
    "pandas' index": (FRAME.to_csv(), "row index"),
    "shuffled index": (FRAME.set_axis([4, 9, 1, 7, 3, 2]).to_csv(), "row index"),
    "index saved twice": (pd.read_csv(io.StringIO(FRAME.to_csv())).to_csv(), "'Unnamed: 0' (a row index)"),
    "R's write.csv": (lines('"{i}",{},{}', '"","Höhe","temp"'), "row index"),
    "R's write.table": (lines('"{i}" {} {}', '"Höhe" "temp"'), "row index"),
    "R's row names": (lines('"car {i}" {} {}', '"Höhe" "temp"'), "(text)"),
    "id, date and text": (
        lines("10{i},2024-05-0{i},{},New York,{}", "ID,day,Höhe,city,temp"),
        "'day' (dates",
    ),
    "text with delimiters": (lines('"a; b, c\nd",{},{}', "remark," + HEADER), "'remark' (text)"),
}


@pytest.mark.parametrize(("content", "note"), FORMS.values(), ids=FORMS)
def test_every_form_reads_as_the_clean_file(pair_of, content, note):
    pair = pair_of(content)
    assert pair.names == NAMES
    assert_array_equal(pair.values, ROWS)
    assert note in " ".join(pair.notes) if note else not pair.notes


@pytest.mark.parametrize("title", ["", "Survey\n", "# saved on a Monday\n"])
@pytest.mark.parametrize(("delimiter", "decimal"), [",.", ";,", " .", " ,", "\t,"])
def test_a_file_without_header_loses_no_row(pair_of, title, delimiter, decimal):
    pair = pair_of(title + BODY.translate({ord(","): delimiter, ord("."): decimal}))
    assert pair.names == ("column 1", "column 2")
    assert_array_equal(pair.values, ROWS)
    assert "no header" in " ".join(pair.notes)


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(GERMAN.encode("utf-16"))))
    assert_array_equal(choose_pair(read_table("-")).values, ROWS)


@pytest.mark.parametrize(
    ("encoding", "names", "stated"),
    [("cp1251", ("высота", "температура"), False), ("cp932", ("標高", "気温"), True), ("cp850", NAMES, True)],
)
def test_other_code_pages(pair_of, encoding, names, stated):
    content = (",".join(names) + "\n" + BODY).encode(encoding)
    assert_array_equal(pair_of(content).values, ROWS)
    assert pair_of(content, encoding=encoding if stated else None).names == names


@pytest.mark.parametrize("marker", ["", "NA", "n/a", "NaN", "NULL", "None", "-", ".", "?", "#N/A", "#DIV/0!"])
@pytest.mark.parametrize("line", [1, 3, 7])
def test_missing_values_keep_their_row_and_are_counted(pair_of, marker, line):
    rows = CLEAN.splitlines()
    pair = pair_of("\n".join([*rows[:line], f"{marker},5.5", *rows[line:]]))
    assert_array_equal(pair.values, np.insert(ROWS, line - 1, (np.nan, 5.5), axis=0))
    assert "'Höhe' has missing values: 1 " in pair.notes[0]


def test_infinite_values_are_noted(pair_of):
    pair = pair_of(with_line("-Infinity,1e999"))
    assert_array_equal(pair.values[2], (-np.inf, np.inf))
    assert all("infinite" in note for note in pair.notes)


def test_a_suspected_code_for_missing_is_pointed_out_but_not_guessed(pair_of):
    pair = pair_of(with_line("1.5,-999.0"))
    assert pair.values[2, 1] == -999
    assert "--missing -999" in pair.notes[0]
    assert np.isnan(pair_of(with_line("1.5,-999.0"), missing=("-999",)).values[2, 1])


def test_a_short_row_is_noted(pair_of):
    pair = pair_of(with_line("7.5"))
    assert_array_equal(pair.values[2], (7.5, np.nan))
    assert "line 4" in pair.notes[0]


def test_a_total_amid_the_data_is_pointed_out(pair_of):
    pair = pair_of(lines("p{i},{},{}", f"site,{HEADER}\nTotal,7201.5,17.25"))
    assert "line 2 as data, though labelled as a total" in pair.notes[0]


def test_names_with_spaces_above_aligned_columns(pair_of):
    pair = pair_of(lines("{:9}  {:9}", "air speed   wind speed"))
    assert pair.names == ("air speed", "wind speed")
    assert_array_equal(pair.values, ROWS)


def test_an_unlabelled_row_of_sums_is_skipped(pair_of):
    pair = pair_of(CLEAN + BODY + "14403,34.5\n")
    assert_array_equal(pair.values, ROWS * 2)
    assert "sum" in pair.notes[0]


def column(cells, delimiter, other="7"):
    return "\n".join(f'"{cell}"{delimiter}{"b" if cell == "a" else other}' for cell in ["a", *cells])


@pytest.mark.parametrize(
    ("content", "flags", "expected"),
    [
        (column(["1.234", "5.678"], ","), {}, [1.234, 5.678]),
        (column(["1,234", "5,678"], ";"), {}, [1.234, 5.678]),
        (column(["1,234", "987"], ","), {}, [1234, 987]),
        (column(["1,234", "0,987"], "\t"), {}, [1.234, 0.987]),
        (column(["1.234", "1.234.567"], ";"), {}, [1234, 1234567]),
        (column(["1,23,456", "987"], ","), {}, [123456, 987]),
        (column(["1.234", "987"], ";", other="2,5"), {}, [1234, 987]),
        (column(["1,234", "987"], "\t", other="2.5"), {}, [1234, 987]),
        (column(["1.234", "987"], ";"), {"decimal": "."}, [1.234, 987]),
        (column(["1.234", "987"], ";"), {"thousands": "."}, [1234, 987]),
        (column(["1,234", "987"], ","), {"decimal": ","}, [1.234, 987]),
    ],
)
def test_three_digits_after_a_mark(pair_of, content, flags, expected):
    assert_array_equal(pair_of(content, **flags).values[:, 0], expected)


REFUSALS = {
    "stray word": (with_line("oops,1.5"), r"'Höhe', 'oops' \(line 4\).*--missing 'oops'"),
    "stray word in the first row": (f"{HEADER}\noops,1.5\n{BODY}", r"'oops' \(line 2\)"),
    "stray word in the last row": (f"{CLEAN}oops,1.5\n", r"'oops' \(line 8\)"),
    "stray word after a cell of two lines": ('t,a,b\n"x\ny",1.5,2\nz,2.5,3\nz,oops,4\nz,3,1', r"\(line 5\)"),
    "censored value": (with_line("<0.5,1.5"), r"'<0.5' \(line 4\)"),
    "letter for a digit": (with_line("1O.5,1.5"), r"'1O.5' \(line 4\)"),
    "one number with a unit": (with_line("12 km,1.5"), r"'12 km' \(line 4\).*same unit"),
    "one number without the unit": (lines("{},{}%") + "\n1.5,0.5", r"'0.5' \(line 8\).*same unit"),
    "both decimal marks": (with_line('"1,5",2'), r"decimal point.*line 2.*decimal comma.*line 4"),
    "point of either kind": (
        column(["987", "1.234"], ";"),
        r"'1.234' \(line 3\).*--decimal \. or --thousands \.",
    ),
    "comma of either kind": (
        column(["987", "1,234"], "\t"),
        r"'1,234' \(line 3\).*--decimal , or --thousands ,",
    ),
    "unquoted thousands": (lines("{:,},{}"), "has 3 cells where 2"),
    "unquoted decimal commas": (CLEAN.replace(".", ","), "has 4 cells where 2"),
    "one column of decimal commas": ("height\n1,5\n2,25\n7,75\n", "one column.*--no-header"),
    "long row": (with_line("1,2,3"), "line 4 has 3 cells"),
    "gap among spaces": (with_line("7.5").replace(",", " "), "line 4 has 1 of 2 cells"),
    "name with spaces among spaces": (lines("{} {}", "Höhe air temp"), "3 names for 2 columns"),
    "open quotation mark": (with_line('"1.5,2'), "line 4 opens a quotation mark"),
    "years as names": (lines("{},{}", "2019,2020"), "--header-row 1.*--no-header"),
    "pandas' default names": (lines("{},{}", "0,1"), "--header-row 1.*--no-header"),
    "word in a first row of numbers": ("oops,1.5\n" + BODY, "--header-row 1.*--no-header"),
    "quantities as names": (lines("{},{}", "10m,50m"), "--header-row 1"),
    "two headers": ("left,right\n" + CLEAN, "could each be the header.*--header-row 2"),
    "unknown delimiter": (CLEAN.replace(",", "~"), "--delimiter"),
    "empty": ("\n \n", "empty"),
    "only a header": (HEADER, "no rows"),
    "only text": ("a,b\nx,y\nz,w\n", r"'a' \(text\), 'b' \(text\)"),
    "HTML": (FRAME.to_html(), "HTML"),
    "binary": (bytes(range(256)), "not a table"),
    "xls": (b"\xd0\xcf\x11\xe0\xa1\xb1", "workbook is damaged"),
    "gzip": (b"\x1f\x8b\x08\x00", "damaged"),
    "truncated UTF-16": (CLEAN.encode("utf-16")[:-1], "not valid utf-16"),
}


@pytest.mark.parametrize(("content", "message"), REFUSALS.values(), ids=REFUSALS)
def test_what_cannot_be_read_is_named(pair_of, content, message):
    with pytest.raises(InputError, match=message):
        pair_of(content)


@pytest.mark.parametrize(
    ("case", "flags", "names", "n"),
    [
        ("stray word", {"missing": ("oops",)}, NAMES, 7),
        ("years as names", {"header_row": 1}, ("2019", "2020"), 6),
        ("years as names", {"header_row": 0}, ("column 1", "column 2"), 7),
        (
            "word in a first row of numbers",
            {"header_row": 0, "missing": ("oops",)},
            ("column 1", "column 2"),
            7,
        ),
        ("two headers", {"header_row": 2}, NAMES, 6),
        ("unknown delimiter", {"delimiter": "~"}, NAMES, 6),
    ],
)
def test_the_flag_in_the_message_settles_it(pair_of, case, flags, names, n):
    pair = pair_of(REFUSALS[case][0], **flags)
    assert (pair.names, len(pair.values)) == (names, n)
    assert_array_equal(pair.values[-1], ROWS[-1])


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"encoding": "nonsense"}, "unknown"),
        ({"encoding": "ascii"}, "line 1 is not valid ascii"),
        ({"decimal": ","}, "check --decimal"),
        ({"decimal": ",", "thousands": ","}, "must differ"),
        ({"header_row": 99}, "beyond the end"),
        ({"sheet": "data"}, "xlsx"),
    ],
)
def test_flags_that_do_not_fit_the_file(pair_of, flags, message):
    with pytest.raises(InputError, match=message):
        pair_of(CLEAN, **flags)


def test_a_long_file_is_read_whole_and_its_lines_are_counted(pair_of):
    values = np.random.default_rng(0).normal(size=(25_000, 2))
    content = "a,b\n" + "".join(f"{a!r},{b!r}\n" for a, b in values.tolist())
    assert_array_equal(pair_of(content).values, values)
    with pytest.raises(InputError, match=r"line 25002\)"):
        pair_of(content + "1.5,oops\n2,3\n")


@pytest.mark.parametrize(
    ("module", "limit"),
    [
        (limits, "MAX_FILE_BYTES"),
        (limits, "MAX_FILE_COLUMNS"),
        (limits, "MAX_CELLS"),
        (limits, "MAX_ROWS"),
    ],
)
def test_limits(pair_of, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 1)
    with pytest.raises(InputError, match="limit"):
        pair_of(CLEAN)
