from decimal import Decimal

from core.web.panels import restrictions_of
from members import letters
from repo.models import Claim, Sanction
from repo.rules.figures import money
from repo.settlement import claims
from tests.support.factories import make_decision


def test_a_claims_mail_says_what_to_pay_by_when_and_where(market):
    deal = market.opened()
    claim = claims.raise_claim(deal, Claim.Kind.DAMAGES, "seller", money(Decimal(500), "Damages", "", []))
    debtors, creditors = (letters.body(side.notices.latest("pk")) for side in (deal.seller, deal.buyer))
    assert "Left to pay: 500.00" in debtors and "Due, Almaty time" in debtors
    assert claim.get_absolute_url() in debtors
    assert "Left to pay" not in creditors


def test_a_futures_member_that_is_expelled_over_a_repo_is_told(market):
    deal = market.opened()
    member = deal.seller
    member.repo_admitted = False
    assert restrictions_of(member) == []
    kind = Sanction.Kind.EXPELLED_FOR_BREAK
    Sanction.objects.create(member=member, deal=deal, kind=kind, decision=make_decision())
    assert [str(each.title) for each in restrictions_of(member)] == ["The Council has expelled your firm"]
