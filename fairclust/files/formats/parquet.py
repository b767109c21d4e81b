"""GeoParquet, and plain Parquet tables."""

import io
import json
from typing import Any

from fairclust.base import InputError
from fairclust.files.formats.features import Features
from fairclust.files.sheets.source import Source
from fairclust.spaces.systems import DEGREES


def is_parquet(source: Source) -> bool:
    return source.data.startswith(b"PAR1") and b"\x00" in source.data[:1000]


def read_parquet(source: Source) -> Features:
    from pyarrow import parquet, types

    try:
        file = parquet.ParquetFile(io.BytesIO(source.data))
        about = file.metadata
        source.check_size(about.num_rows, about.num_rows * about.num_columns)
        source.check_unpacked(sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups)))
        geo: Any = json.loads((about.metadata or {}).get(b"geo", b"{}"))
        geometries = geo.get("columns", {})
        primary = geo.get("primary_column")
        if primary and geometries[primary]["encoding"].upper() != "WKB":
            raise source.error("its geometry is encoded as GeoArrow. Save it with the usual encoding, WKB.")
        names = [field.name for field in file.schema_arrow if not types.is_nested(field.type)]
        # As dictionaries, a long value that many rows share is held once.
        table = (
            parquet.ParquetFile(io.BytesIO(source.data), read_dictionary=names)
            .read(names)
            .to_pandas(ignore_metadata=True)
        )
        columns = {name: table[name].astype(object).where(table[name].notna(), None).tolist() for name in names}
        shapes = columns[primary] if primary else None
        source.check_unpacked(sum(map(len, filter(None, shapes or ()))))
        system = geometries[primary].get("crs", DEGREES) if primary else ""
    except InputError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in Arrow, with any kind of error
        raise source.error(f"this is not a readable Parquet file ({error}).") from None
    plain = {
        name: column for name, column in columns.items() if name not in geometries and not name.startswith("__index")
    }
    index = columns.get("__index_level_0__")  # of pandas, where it has no name; only text there is a key
    key = ("id", index) if index and isinstance(index[0], str) else None
    return Features(plain, shapes, json.dumps(system) if isinstance(system, dict) else system or "", key)
