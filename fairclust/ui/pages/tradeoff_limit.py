"""The instance's own limit, which the Trade-off page works out on request."""

from functools import partial

import streamlit as st

from fairclust.algorithms import OwnLimit, own_limit
from fairclust.base import words
from fairclust.base.voice import Voice
from fairclust.model import Instance
from fairclust.planning.document import MAX_TIME_LIMIT
from fairclust.ui.session import Session

FIRST_SECONDS = 15.0
_ASKED = "limit-asked"  # the instance that it was asked for, and the seconds that it may take


def asked_limit(session: Session) -> OwnLimit | None:
    instance = session.board.document.instance
    if not (seconds := _seconds_for(instance)):
        return None
    work = partial(own_limit, instance.without_map(), seconds)
    return session.search(("own limit", instance, seconds), work, "This instance's limit")


def limit_button(instance: Instance, limit: OwnLimit | None) -> None:
    """To ask for it, to narrow its band, or else to hide it."""
    seconds = _seconds_for(instance)
    if not limit:
        label = "How fair can any plan be?"
        seconds = FIRST_SECONDS
    elif limit.timed_out and seconds < MAX_TIME_LIMIT:
        seconds = min(2 * seconds, MAX_TIME_LIMIT)
        label = f"Narrow the band, in {words.figure(seconds)} s"
    else:
        label = "Hide the limit"
        seconds = 0
    st.button(label, on_click=st.session_state.update, args=({_ASKED: (instance, seconds)},), key="own-limit")


def say_limit(instance: Instance, limit: OwnLimit) -> str:
    return (
        f"No {limit.plans.say(instance, Voice.PAPER)} gets into the hatched area. A diamond is the lowest least β "
        "that any of them has at that α, though not always the same one. Where there is a band instead, the lowest "
        "lies somewhere in it."
    )


def _seconds_for(instance: Instance) -> float:
    asked_for, seconds = st.session_state.get(_ASKED, (None, 0))
    return seconds if asked_for is instance else 0
