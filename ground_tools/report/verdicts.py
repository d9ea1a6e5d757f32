"""What a verdict is, and how several add up to a report's badge."""

from collections.abc import Sequence
from enum import Enum
from typing import Any, NamedTuple

from ground_tools.formats import passive_words
from guidance import Scenario


class Outcome(Enum):
    """From the worst. `name` is the style's class, and `value` is what a reader sees."""

    BAD = "failed"
    CAUTION = "caution"
    UNKNOWN = "not judged"
    GOOD = "met"
    ABSENT = "does not apply"

    @classmethod
    def of(cls, is_met: bool) -> "Outcome":
        return cls.GOOD if is_met else cls.BAD


COLOURS = {
    Outcome.BAD: "#c0282d",
    Outcome.CAUTION: "#a86400",
    Outcome.UNKNOWN: "#59636e",
    Outcome.GOOD: "#1a7f37",
    Outcome.ABSENT: "#6e7781",
}


class Verdict(NamedTuple):
    topic: str
    outcome: Outcome
    finding: str
    limit: str = ""


class Judgement(NamedTuple):
    """`problems` are the subject's own words on what went wrong."""

    headline: str
    verdicts: Sequence[Verdict]
    problems: Sequence[str] = ()

    @property
    def outcome(self) -> Outcome:
        """Good only if there is no problem, and every verdict that applies is good."""
        found = {Outcome.of(not self.problems), *(verdict.outcome for verdict in self.verdicts)}
        return next(outcome for outcome in Outcome if outcome in found)

    @property
    def badge(self) -> str:
        parts = [self.headline]
        for outcome in (Outcome.BAD, Outcome.CAUTION, Outcome.UNKNOWN):
            if topics := [each.topic.lower() for each in self.verdicts if each.outcome is outcome]:
                parts.append(f"{outcome.value}: {', '.join(topics)}")
        return "; ".join(parts)


class Approach(NamedTuple):
    """The closest of a whole flight, between its samples too. In `pair`, None is the chief."""

    distance_m: float
    time_s: float
    pair: tuple[str | None, str]


def separation_verdict(closest: Approach, keep_out_m: float) -> Verdict:
    first, second = closest.pair
    return Verdict(
        "Separation",
        Outcome.of(closest.distance_m >= keep_out_m),
        f"{closest.distance_m:.2f} m between {second} and {first or 'the chief'}, "
        f"at t = {closest.time_s:.0f} s",
        f"at least {keep_out_m:g} m",
    )


def passive_verdict(passive: dict[str, Any] | None, scenario: Scenario) -> Verdict:
    """Nobody asked for passive safety if it has no limit, so too little is only a caution."""
    if least_m := scenario.passive_keep_out_m:
        limit, if_under = f"at least {least_m:g} m", Outcome.BAD
    else:
        least_m, if_under = scenario.keep_out_m, Outcome.CAUTION
        limit = f"none set; a caution under the keep-out of {least_m:g} m"
    if passive is None:
        return Verdict("Passive safety", Outcome.UNKNOWN, passive_words(passive), limit)
    outcome = Outcome.GOOD if passive["min_separation_m"] >= least_m else if_under
    return Verdict("Passive safety", outcome, passive_words(passive), limit)


def element_limit(limit_m: float) -> str:
    return f"within {limit_m:g} m in every element"
