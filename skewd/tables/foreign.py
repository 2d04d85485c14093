"""Formats that SkewD knows and does not read, each with the way to a file that it does read."""

import re

from skewd.errors import InputError

_PANDAS = 'python -c "import pandas as pd; '
_TO_CSV = ".to_csv('table.csv', index=False)\""
WORKBOOK_WITH_PASSWORD = (
    "an Excel workbook with a password; remove that with: msoffcrypto-tool -p PASSWORD FILE open.xlsx"
)
ODS_WITH_PASSWORD = (
    'an ods workbook with a password; in LibreOffice, choose Save As and untick "Save with password"'
)
ZIP_WITH_PASSWORD = "a zip archive with a password; unpack it with: 7z x FILE"

#: By how the file starts, once it is unpacked.
_FORMATS = {
    rb"[XB]\n(\0\0\0[\2\3]|[\2\3]\0\0\0)|A\r?\n[23]\r?\n\d{6}\r?\n\d{6}\r?\n": (
        "an rds file of R; convert it with: Rscript -e \"write.csv(readRDS('FILE'), 'table.csv', row.names=FALSE)\""
    ),
    rb"RD[XAB][23]\r?\n[XAB]\r?\n": (
        "an RData file of R; convert its first object with: "
        "Rscript -e \"write.csv(get(load('FILE')[1]), 'table.csv', row.names=FALSE)\""
    ),
    rb"MATLAB 5\.0 MAT-file": (
        "a mat file of MATLAB; convert its matrix NAME with: "
        "python -c \"import numpy, scipy.io; numpy.save('table.npy', scipy.io.loadmat('FILE')['NAME'])\""
    ),
    rb"MATLAB 7\.3 MAT-file": (
        "a mat file of MATLAB 7.3; convert its matrix NAME with: "
        "python -c \"import h5py, numpy; numpy.save('table.npy', h5py.File('FILE')['NAME'][:].T)\""
    ),
    rb"\x89HDF\r\n\x1a\n": (
        f"an HDF5 file; if pandas wrote it, convert it with: {_PANDAS}pd.read_hdf('FILE'){_TO_CSV}, or else its array "
        "NAME with: python -c \"import h5py, numpy; numpy.save('table.npy', h5py.File('FILE')['NAME'])\""
    ),
    rb"SQLite format 3\0": (
        "an SQLite database; convert its table NAME with: "
        f"{_PANDAS}pd.read_sql_table('NAME', 'sqlite:///FILE'){_TO_CSV}"
    ),
    rb"\x80[\2-\5](\x95|c[a-z]|[\]}(])": (
        f"a pickle, which can run code; if you trust it, convert it with: {_PANDAS}pd.read_pickle('FILE'){_TO_CSV}"
    ),
    rb"(?s:.{8})ENCRYPTEDSAV": "an SPSS file with a password; remove that with: pspp-convert -p PASSWORD FILE open.sav",
    rb"PARE(?s:.*)PARE\Z": (
        "an encrypted Parquet file; decrypt it with pyarrow.parquet: "
        "write_table(read_table(FILE, decryption_properties=KEYS), 'open.parquet')"
    ),
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a|(?s:.{257})ustar[\0 ]": "packed by zstd, 7-Zip, RAR or tar; unpack it",
    rb"%PDF": "a PDF document; save the table as CSV or xlsx",
}


def refuse_foreign(content: bytes) -> None:
    """Refuse a file in one of these formats."""
    for signature, what in _FORMATS.items():
        if re.match(signature, content):
            raise refusal(what)


def refusal(what: str) -> InputError:
    return InputError(f"the file is {what}")
