from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404

from corpactions.approvals.forms import ProofForm
from corpactions.models import FeedToken
from corpactions.queries.roles import Role
from corpactions.screens.access import for_roles, service_kwargs, user_of
from corpactions.screens.pages import done, form_page, posted
from corpactions.services import feed_tokens, second_factor


@for_roles(Role.OFFICER)
def approve(request: HttpRequest, pk: int) -> HttpResponseBase:
    token = get_object_or_404(FeedToken, pk=pk)

    def perform(password: None, code: str = "") -> HttpResponse:
        feed_tokens.approve_feed_token(**service_kwargs(request), token_id=pk, code=code)
        return done(request, f"The feed {token.name} can now deliver.", "approvals:inbox")

    return form_page(
        request,
        ProofForm(request, posted(request), with_code=second_factor.needs_code(user_of(request))),
        perform,
        f"Approve a token for the feed {token.name}",
        button="Approve",
        intro=f"{token.issued_by} has issued the token {token.prefix}… Whoever holds it can deliver "
        f"{token.kinds_in_words}, and files go into the book with no further look. Approve it only if you "
        "know which system it is for.",
    )
