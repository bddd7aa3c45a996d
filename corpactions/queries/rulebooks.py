"""An action is carried out by the rulebook that its circular announced."""

from corpactions.calc.announcement import Announcement
from corpactions.calc.rulebooks import WHOLE_SHARES_PER_CONTRACT, Rulebook, rulebook_for
from corpactions.models import Circular, CorporateAction


def announced_rulebook(action: CorporateAction, terms: Announcement) -> Rulebook:
    """That of the published circular if these are the terms in force, and today's for a proposal."""
    if action.revision and terms == action.revision.announcement:
        published = Circular.objects.filter(revision=action.revision)
        if any(map(_rounds_per_contract, published.values_list("documents__en__sections", flat=True))):
            return WHOLE_SHARES_PER_CONTRACT
    return rulebook_for(terms.ex_date)


def _rounds_per_contract(sections: list[dict[str, object]]) -> bool:
    """Only the section on options counts, as others hold users' text."""
    return any(s["heading"] == "Options" and "rounded per contract" in str(s["blocks"]) for s in sections)
