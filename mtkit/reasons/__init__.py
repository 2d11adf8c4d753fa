"""Why a distance is no smaller: a few leaves that cannot all be matched more cheaply."""

from .reason import Reason, reason_for

__all__ = ["Reason", "reason_for"]
