"""A long file is judged by items from all through it."""

from collections.abc import Callable

from arena.core.items import Item

_SAMPLE = 300


def spread(items: list[Item]) -> list[Item]:
    return items[:: len(items) // _SAMPLE + 1]


def most(items: list[Item], holds: Callable[[Item], object]) -> bool:
    sample = spread(items)
    return sum(map(bool, map(holds, sample))) * 2 > len(sample)


def sent_text(item: Item) -> str:
    turns = (message.content for message in item.preamble)
    return " ".join((*turns, item.passage, item.question, *item.choices, *item.follow_ups))
