"""Tax depreciation schedules: the fraction of the basis deducted in each year."""

from collections.abc import Sequence

# Per cent, half-year convention. IRS Publication 946, Table A-1.
MACRS = {
    3: (33.33, 44.45, 14.81, 7.41),
    5: (20, 32, 19.2, 11.52, 11.52, 5.76),
    7: (14.29, 24.49, 17.49, 12.49, 8.93, 8.92, 8.93, 4.46),
    10: (10, 18, 14.4, 11.52, 9.22, 7.37, 6.55, 6.55, 6.56, 6.55, 3.28),
    15: (5, 9.5, 8.55, 7.7, 6.93, 6.23, 5.9, 5.9, 5.91, 5.9, 5.91, 5.9, 5.91, 5.9, 5.91, 2.95),
    20: (3.75, 7.219, 6.677, 6.177, 5.713, 5.285, 4.888, 4.522, 4.462, 4.461, 4.462,
         4.461, 4.462, 4.461, 4.462, 4.461, 4.462, 4.461, 4.462, 4.461, 2.231),
}  # fmt: skip


def macrs(recovery_class: int) -> tuple[float, ...]:
    """The US Modified Accelerated Cost Recovery System schedule for a class, in years."""
    return tuple(share / 100 for share in MACRS[recovery_class])


def straight_line(years: int) -> tuple[float, ...]:
    """Equal full years."""
    return (1 / years,) * years


def declining_balance(years: int, multiple: float = 2.0) -> tuple[float, ...]:
    """``multiple / years`` of the balance each year, switching to straight line when that is more."""
    balance, schedule = 1.0, []
    for remaining in range(years, 0, -1):
        schedule.append(min(balance, balance * max(multiple / years, 1 / remaining)))
        balance -= schedule[-1]
    return tuple(schedule)


def with_bonus(schedule: Sequence[float], bonus: float) -> tuple[float, ...]:
    """A share ``bonus`` is deducted in the first year, and the rest by ``schedule``."""
    first, *rest = ((1 - bonus) * share for share in schedule)
    return (bonus + first, *rest)
