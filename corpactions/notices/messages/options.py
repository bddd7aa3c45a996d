"""Which of a message's options hold the terms."""

from corpactions.notices.findings import Findings
from corpactions.notices.messages.structure import Block

WITHDRAWN = ("CANC", "INTV")
# To do nothing, to trade the rights, or to ask for more than one's due.
WITHOUT_TERMS = ("NOAC", "LAPS", "SLLE", "BUYA", "OVER", "ABST")
PREFERRED = {"special_dividend": "CASH", "bonus_issue": "SECU"}


def options_in_force(event: Block, kind: str, findings: Findings) -> list[Block]:
    """Of alternatives the default counts, and the others are reported. Options are never added up."""
    offered = []
    for option in event.parts:
        if option.code("OSTA") in WITHDRAWN:
            _set_aside(findings, option, "is cancelled or inactive")
        elif option.code("CAOP") in WITHOUT_TERMS:
            findings.ledger.account_for(*(entry.at for entry in option.all_entries()))
        else:
            offered.append(option)
    if kind == "rights_issue":  # handing out the rights and exercising them are steps, not alternatives
        return offered
    fitting = [option for option in offered if option.code("CAOP") == PREFERRED.get(kind)] or offered
    chosen = [option for option in fitting if option.code("DFLT") == "Y"] or fitting
    chosen = [option for option in chosen if option.code("CAOP") == chosen[0].code("CAOP")]
    for option in (one for one in offered if one not in chosen):
        _set_aside(findings, option, f"is a choice that holders have beside option {_name(chosen[0])}")
    return chosen


def _name(option: Block) -> str:
    return f"{option.code('CAON')[:3]} ({option.code('CAOP')[:4]})".strip()


def _set_aside(findings: Findings, option: Block, because: str) -> None:
    places = [entry.at for entry in option.all_entries() if entry.noun]
    quotes = f": {', '.join(map(findings.ledger.quote, places[:6]))}" if places else ""
    findings.warn(f"Option {_name(option)} {because}, and is not read{quotes}.", *places)
