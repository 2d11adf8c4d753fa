"""A reason in words. The simplest statement that is true of it is the one made."""

import math
from collections.abc import Sequence

import numpy as np

from .._wording import counted, item_noun, kind_of_data, place, plural, spelled
from ..tree import Leaves, Trees
from .features import Features
from .stand_ins import StandIns

MOST_ANALYSED = 300  # leaves; more are only counted


def sentence(trees: Trees, leaves: Leaves, lower: float, given: Sequence[str] | None) -> str:
    """Return why some leaves cannot all be matched for less than `lower`, which is above 0."""
    names = given or [f"the first {kind_of_data(trees[0])}", f"the second {kind_of_data(trees[1])}"]
    first, second = (Features(*side, lower) for side in zip(trees, leaves, names, strict=True))
    if trees[0].n_components != trees[1].n_components:
        more, fewer = sorted((first, second), key=lambda group: -group.tree.n_components)
        return (
            f"There are {more.tree.n_components:,} separate components in {more.name}, and only "
            f"{fewer.tree.n_components:,} in {fewer.name}. No component can be deleted."
        )
    if not len(first.leaves) + len(second.leaves):
        return "No leaves are given."
    swap = not len(first.leaves) or _surplus(second, first) > 0
    mine, theirs = (second, first) if swap else (first, second)
    opening, subject = "", mine.subject()
    if (surplus := _surplus(mine, theirs)) > 0:
        opening = f"{mine.name} has {'a cluster' if surplus == 1 else mine.count(surplus)} more: "
        subject = f"{spelled(len(mine.leaves))} of its clusters ({mine.which()})"
    if len(theirs.leaves):
        text = opening + _on_both_sides(subject, mine, theirs)
    elif len(mine.leaves) > 1:
        text = opening + _on_one_side(subject, mine, theirs)
    else:
        text = _alone(mine, theirs)
    if text[0].isdigit() and not opening:
        text = f"as many as {text}"
    # A name that the user gave keeps its letters.
    return text if given and opening else text[0].upper() + text[1:]


def _surplus(mine: Features, theirs: Features) -> int:
    """Return how many more lasting clusters one cloud has than the other has candidates for."""
    if not (mine.are_clusters and theirs.are_clusters and len(mine.leaves)):
        return 0
    lasting = np.count_nonzero(mine.tree.persistence / 2 >= mine.lower)
    return int(lasting - np.count_nonzero(theirs.tree.persistence >= mine.lower))


def _alone(mine: Features, theirs: Features) -> str:
    """Say that a leaf has no candidate."""
    tree, other, x, lower = mine.tree, theirs.tree, int(mine.leaves[0]), mine.lower
    born, y = tree.height[x], int(other.eldest[-1])
    if x == tree.eldest[-1] and other.height[y] - born >= lower:
        extreme = "highest" if tree.superlevel else "lowest"
        return (
            f"the {extreme} {mine.noun} of {mine.name}, {mine.at}{place(tree, x)}, reaches "
            f"{mine.level(born)}. That of {theirs.name}, {theirs.at}{place(other, y)}, reaches "
            f"only {theirs.level(other.height[y])}."
        )
    where, noun = f"{mine.at}{place(tree, x)}", item_noun(tree)
    if (sizes := tree.membership.branch_sizes) is not None:
        where += f", over {counted(int(sizes[x]), noun, plural(noun))}"
    return (
        f"a {mine.noun} of {mine.name} ({where}) starts at {mine.level(born)} and "
        f"{mine.joining()}. No {theirs.noun} of {theirs.name} starts less than "
        f"{mine.amount(lower)} from there and lasts to {mine.level(born + lower)}."
    )


def _on_one_side(subject: str, mine: Features, theirs: Features) -> str:
    count, lower = len(mine.leaves), mine.lower
    first, last = float(mine.meetings.min()), float(mine.meetings.max())
    able = "that could stand in for them"
    if count <= MOST_ANALYSED and last < math.inf:
        stand_ins = StandIns(mine.tree.height[mine.leaves], theirs.tree, lower)
        found, groups = len(stand_ins.all), stand_ins.groups_before(first)
        if groups < count and mine.are_clusters and theirs.are_clusters:
            return (
                f"{subject} stay apart up to {mine.level(first, True)}. By "
                f"{mine.level(first - lower)}, {theirs.name} has only {theirs.count(groups)} left."
            )
        if found < count:
            return (
                f"{subject} are {mine.too_large}. There {'is' if found == 1 else 'are'} only "
                f"{theirs.count(found)} in {theirs.name} {able}."
            )
        if groups < count:
            return (
                f"{subject} stay apart {mine.toward} {mine.level(first)}. Those of {theirs.name} "
                f"{able} have merged into {spelled(groups)} by {mine.level(first - lower)}."
            )
        if not stand_ins.gather_by(last):
            sooner = "above" if mine.tree.superlevel else "below"
            return (
                f"{subject} are joined at {mine.level(last, True)}. No {theirs.count(count)} of "
                f"{theirs.name} {able} are joined {sooner} {mine.level(last + lower)}."
            )
    return (
        f"{subject} {mine.joining()}. No {theirs.count(count)} of {theirs.name} can stand in for "
        f"them without moving {mine.parts} by {mine.amount(lower)} or more."
    )


def _on_both_sides(subject: str, first: Features, second: Features) -> str:
    return (
        f"{subject} {first.joining()}, and {second.subject(first.noun != second.noun)} "
        f"{second.joining()}. All are {first.too_large}, and any choice of partners for them "
        f"moves {first.parts} by {first.amount(first.lower)} or more."
    )
