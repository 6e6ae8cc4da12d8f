"""Estimates of counts."""

from dataclasses import dataclass
from decimal import Decimal

from pathlift.v1 import pathlift_pb2 as pb


@dataclass(frozen=True)
class Estimate:
    """An estimate of a count, in six digits. It may lie beyond the range of a float."""

    value: Decimal
    """Right on average."""
    interval: tuple[Decimal, Decimal] | None
    """None if the trials cannot support one. The value may then be far too low."""
    confidence: float
    """The chance that such an interval holds the count."""
    basis: str
    """One sentence on what it rests on."""

    @classmethod
    def of(cls, proto: pb.Estimate) -> "Estimate":
        interval = (Decimal(proto.low), Decimal(proto.high)) if proto.low else None
        return cls(Decimal(proto.value), interval, proto.confidence, proto.basis)
