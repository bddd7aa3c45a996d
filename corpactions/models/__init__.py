"""The tables of corporate actions. Those of products and positions are in `products.models`.

A `CorporateAction` has `Revision`s of its terms. Two `Signature`s on one publish a `Circular`. After the
close, a `Determination` records R. On the ex date an `Adjustment` applies it, and writes the ledger:
`SeriesAdjustment`, `PositionAdjustment` and `CashFlow`.
"""

from corpactions.models.actions import CorporateAction, Revision, Source, Status
from corpactions.models.approvals import Officer, Rejection, Signature, Submission
from corpactions.models.audit_checks import AuditCheck
from corpactions.models.fair_values import (
    FairValue,
    FairValueConfirmation,
    FairValueTable,
    Valuation,
    ValuationResult,
)
from corpactions.models.feeds import FeedToken, InboxItem
from corpactions.models.holds import Waiver, WaiverRequest
from corpactions.models.ledger import (
    Adjustment,
    CashFlow,
    CashKind,
    Determination,
    PositionAdjustment,
    SeriesAdjustment,
)
from corpactions.models.mail import Mail, MailAttachment, MailDelivery, MailState
from corpactions.models.members import Recipient, Webhook, WebhookAttempt, WebhookChannel
from corpactions.models.prices import CLOSE, PriceConfirmation, PriceEntry
from corpactions.models.publications import Circular, EventKind, FeedEvent, Message
from corpactions.models.pulses import Pulse
from corpactions.models.reminders import Reminder
from corpactions.models.uploads import Upload, UploadPart, UploadState
from corpactions.models.users import LoginState, UserChange, Vouch, VouchRequest
from corpactions.models.wind_downs import Stage, WindDown

__all__ = [
    "CLOSE",
    "Adjustment",
    "AuditCheck",
    "CashFlow",
    "CashKind",
    "Circular",
    "CorporateAction",
    "Determination",
    "EventKind",
    "FairValue",
    "FairValueConfirmation",
    "FairValueTable",
    "FeedEvent",
    "FeedToken",
    "InboxItem",
    "LoginState",
    "Mail",
    "MailAttachment",
    "MailDelivery",
    "MailState",
    "Message",
    "Officer",
    "PositionAdjustment",
    "PriceConfirmation",
    "PriceEntry",
    "Pulse",
    "Recipient",
    "Rejection",
    "Reminder",
    "Revision",
    "SeriesAdjustment",
    "Signature",
    "Source",
    "Stage",
    "Status",
    "Submission",
    "Upload",
    "UploadPart",
    "UploadState",
    "UserChange",
    "Valuation",
    "ValuationResult",
    "Vouch",
    "VouchRequest",
    "Waiver",
    "WaiverRequest",
    "Webhook",
    "WebhookAttempt",
    "WebhookChannel",
    "WindDown",
]
