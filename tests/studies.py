"""A planner's steps, as the Plan page takes them."""

from fairclust.algorithms import search
from fairclust.planning.asking import ask
from fairclust.planning.document import Document
from fairclust.planning.searches import completed
from fairclust.planning.study import Study


def answer_of(document):
    return document.answer(lambda some: search(some.instance, some.request(), some.starts))


def studied(document):
    answer = answer_of(document)
    fitted = document.fitted_to(answer.plan.centers) if document.finds_its_count else document
    return completed(Study(fitted, answer.plan.centers, answer))


def asked(instance, question, **brief):
    document = Document.opened(instance)
    return studied(ask(document, document.centers or [], question).with_brief(**brief))


def assert_whole(document, stored):
    """Saved again it is the stored file, except that an option's own weights have become a scenario of demand."""
    saved = document.saved(document.centers).to_dict()
    own = [option["weights"] for option in stored.get("scenarios", []) if "weights" in option]
    if own:
        assert list(saved.pop("planning_demands")["others"].values()) == own and saved["version"] == 3
        options = [{key: value for key, value in one.items() if key != "weights"} for one in stored["scenarios"]]
        stored = stored | {"scenarios": options, "version": 3}
    assert saved == stored
