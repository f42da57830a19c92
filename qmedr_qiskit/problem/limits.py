"""The largest dense array that the classical side will hold."""

MAX_ENTRIES = 100_000_000


def check_size(rows: int, columns: int, what: str, advice: str) -> None:
    """Refuse a dense `rows` x `columns` array past the limit, before it is allocated."""
    if int(rows) * int(columns) > MAX_ENTRIES:
        raise ValueError(
            f"{what} would take {rows:,} x {columns:,} numbers, "
            f"past the limit of {MAX_ENTRIES:,}. {advice}"
        )
