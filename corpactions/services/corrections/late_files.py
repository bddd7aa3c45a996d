"""Turns a file of positions or prices that came after its adjustment had run into a proposed correction."""

from dataclasses import replace
from datetime import datetime
from typing import Any

from django.contrib.auth.models import User

from corpactions.calc.corrections import Correction, CorrectionKind
from corpactions.models import Adjustment, CorporateAction, Upload
from corpactions.queries.roles import Role, require
from corpactions.services.corrections.carrying_out import preview
from corpactions.services.corrections.proposing import (
    build_revision,
    content_in_force,
    lock_for_correction,
    save_proposal,
)
from corpactions.services.kept_files import digest_of_file, file_of, options_of
from products.errors import Refusal, located
from products.files import read_rows
from products.services.audit import operation
from products.services.locking import Lock, take_lock


def propose_late_file(*, actor: User, now: datetime, upload_id: int, reason: str) -> CorporateAction:
    """Proposes to load an upload that was refused as too late, and returns the action that gets the proposal.

    For supervision. A file can reach several actions, and the proposal goes on the earliest that has no other
    open. Takes `Lock.LOAD` and the shares' locks, and writes one revision with its preview. Refuses any other
    upload, and a file that tells the book nothing new.
    """
    require(actor, Role.SUPERVISION)
    if not (upload := Upload.objects.filter(pk=upload_id, is_late=True).first()):
        raise Refusal("only a file that was refused as too late can be proposed as a correction")
    file, codes = _describe(upload)
    guess = _likely_action(file["first_date"], codes)
    correction = Correction(kind=CorrectionKind.LATE_FILE, file=file)
    with operation(actor=actor, now=now, reason="correction proposed") as op:
        take_lock(Lock.LOAD)
        # Only the trial shows which actions the file reaches, and the trial needs an action to run under.
        trial = preview(op, build_revision(op, guess, correction, content_in_force(guess), reason))
        reached = [*CorporateAction.objects.filter(circulars__number__in=trial.circulars).in_order()] or [
            guess
        ]
        free = next((a for a in reached if not a.proposal_id and not a.pending_correction_id), reached[0])
        action = lock_for_correction(free.pk, correction.kind)
        named = {d.product for d in trial.differences} or set(codes).intersection(action.announcement.codes)
        correction = replace(
            correction, products=tuple(sorted(named or action.announcement.codes)), preview=trial
        )
        return save_proposal(op, build_revision(op, action, correction, content_in_force(action), reason))


def _describe(upload: Upload) -> tuple[dict[str, Any], list[str]]:
    """What officers sign of the file, and the codes of the products that it names."""
    days, codes = set(), set()
    with located(source=upload.name), file_of(upload) as stream:
        digest = digest_of_file(stream)
        for row in read_rows(upload.kind, stream, options_of(upload.options)):
            days.add(row.date)
            codes.add(row.product)
    file = {
        "upload": upload.pk,
        "name": upload.name,
        "kind": upload.kind,
        "options": upload.options,
        "sha256": digest,
        "first_date": str(min(days, default=upload.options["date"])),
    }
    return file, sorted(codes)


def _likely_action(first_date: str, codes: list[str]) -> CorporateAction:
    """An action whose adjustment probably used the figures that the file replaces."""
    since = Adjustment.objects.filter(effective_date__gte=first_date, restates=None).order_by("id")
    run = (
        since.filter(product_codes__has_any_keys=codes).first()
        # An ex-day price may follow its adjustment by some days.
        or Adjustment.objects.filter(product_codes__has_any_keys=codes).order_by("id").last()
        # A snapshot also concerns the products that it does not name.
        or since.first()
    )
    if not run:
        raise Refusal("no adjustment has used what this file says: load it again in the ordinary way")
    return run.action
