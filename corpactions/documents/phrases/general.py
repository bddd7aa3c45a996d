"""Header, summary and the parts of an amendment or a withdrawal."""

from corpactions.calc.events import Text
from corpactions.calc.purposes import Purpose

PLACE_AND_DATE = Text("{city}, {date}", "{city}, {date}")
RECIPIENTS = Text(
    "All trading members, clearing members and vendors",
    "Alle Handelsteilnehmer, Clearing-Mitglieder und Vendoren",
)
CONTACT = Text("Market Supervision, {contact}", "Market Supervision, {contact}")
HIGH_PRIORITY = Text("High priority", "Hohe Priorität")
UNSIGNED = Text("not yet signed", "noch nicht unterzeichnet")
CODE_POINTS = Text(
    "Characters that this document's typeface lacks are given by their Unicode number, in square brackets.",
    "Zeichen, die der Schrift dieses Dokuments fehlen, stehen als Unicode-Nummer in eckigen Klammern.",
)

SUMMARY = Text("Summary", "Zusammenfassung")
SUMMARIES = {
    Purpose.ANNOUNCE: Text(
        "{company} has announced a corporate action. {terms} {consequence} {when}",
        "Bei {company} steht eine Kapitalmaßnahme an. {terms} {consequence} {when}",
    ),
    Purpose.AMEND: Text(
        "This circular amends {first} on {company}, and states the corporate action in full as it now "
        "stands. {terms} {consequence} {when}",
        "Dieses Rundschreiben ändert {first} zu {company} und gibt die Kapitalmaßnahme vollständig in der "
        "nun geltenden Fassung wieder. {terms} {consequence} {when}",
    ),
    Purpose.WITHDRAW: Text(
        "The exchange withdraws {first} on {company} in full. The adjustment of {products} that was "
        "announced for "
        "{ex_date} will not take place.",
        "Die Börse widerruft {first} zu {company} vollständig. Die für den {ex_date} angekündigte "
        "Anpassung von "
        "{products} findet nicht statt.",
    ),
    Purpose.REVERSE: Text(
        "The exchange reverses the adjustment of {products} on {company} that it made on {ex_date} under "
        "{first}. The earlier contract terms apply again{effective}.",
        "Die Börse macht die am {ex_date} vorgenommene Anpassung von {products} auf {company} rückgängig. "
        "Ihre Grundlage war {first}. Die früheren Kontraktbedingungen gelten{effective} wieder.",
    ),
    Purpose.CORRECT: Text(
        "This circular corrects how {first} on {company} has been carried out. The ex date was {ex_date}.",
        "Dieses Rundschreiben korrigiert, wie {first} zu {company} umgesetzt wurde. "
        "Ex-Tag war der {ex_date}.",
    ),
}
EX_DATE = Text("The ex date is {date}.", "Ex-Tag ist der {date}.")
DATES_FOLLOW = Text(
    "A further circular will announce the ex date.", "Den Ex-Tag gibt ein weiteres Rundschreiben bekannt."
)
WITHDRAWAL_UNDATED = Text(
    "The exchange withdraws {first} on {company} in full. The adjustment of {products} will not take place.",
    "Die Börse widerruft {first} zu {company} vollständig. Die Anpassung von {products} findet nicht statt.",
)
THE_CIRCULAR = Text("circular", "das Rundschreiben")
THE_ANNOUNCEMENT = Text("the announcement", "die Ankündigung")
EFFECTIVE = Text(" from the start of {date}", " ab Beginn des {date}")
WILL_ADJUST = Text("The exchange will therefore adjust {products}.", "Die Börse passt deshalb {products} an.")
ONLY_IF_WORTH = Text(
    "The exchange will therefore adjust {products}, provided that the rights have a value.",
    "Die Börse passt deshalb {products} an, sofern die Bezugsrechte werthaltig sind.",
)

REASON = Text("Reason", "Begründung")
CHANGES = Text("What has changed", "Änderungen im Überblick")
CHANGES_HEAD = (Text("Item", "Angabe"), Text("Previously", "Bisher"), Text("Now", "Neu"))
NO_CHANGES = Text("The particulars are unchanged.", "Die Eckdaten bleiben unverändert.")

CONSEQUENCES = Text("Consequences", "Folgen")
WITHDRAWN = Text(
    "The particulars above only identify the announcement that is withdrawn, and no longer apply. "
    "Contracts and positions stay as they are, and no contract is introduced or wound down on its account. "
    "Any orders and quotes that have already been deleted must be entered again.",
    "Die vorstehenden Eckdaten bezeichnen lediglich die widerrufene Ankündigung und gelten nicht mehr. "
    "Kontrakte und Positionen bleiben unverändert; aus diesem Anlass wird kein Kontrakt eingeführt oder "
    "eingestellt. Bereits gelöschte Orders und Quotes müssen neu eingegeben werden.",
)
