"""Tokens, second persons, the right to trade, the seal's key and the chain of records."""

from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.serialization import pkcs12

from core import audit, stage
from core.admin import admin_url
from core.models import Decision
from core.roles import Role
from core.states import advance
from core.web.outcomes import all_or_nothing
from kase_portal.golive import checklist
from members.access import people
from members.approvals import firms, services
from members.evidence import chain
from members.evidence.models import Fingerprint
from members.paperwork import signing
from members.seals import approvals, credentials, keys
from members.suspensions import arrears
from repo.market import sanctions
from repo.models import Sanction
from repo.settlement import reports
from tests.admission.test_leaving import council
from tests.evidence.test_chain import past_the_guards
from tests.pages.conftest import signed_in
from tests.refusals.support import code_of, codes_during, refused
from tests.seals.support import PASSWORD
from tests.support.approving import approve_waiting
from tests.support.factories import make_decision, make_member, make_user
from tests.support.paperwork import fresh


def test_an_administrator_gets_no_token_in_a_persons_name_and_does_not_go_live_alone(exchange_details):
    stage.begin_set_up()
    administrator = make_user(is_superuser=True)
    for person in (make_user(), make_user(make_member(), Role.FIRST_SIGNATORY)):
        assert (
            refused(people.issue_program_token, administrator, person, "Mine", may_write=True, days=1)
            == "not_available"
        )
        assert not person.tokens.exists()
    assert refused(checklist.go_live, administrator) == "not_ready"
    assert not stage.is_live()


def test_a_page_that_was_left_open_does_nothing(alfa, clerk):
    assert codes_during(clerk.post, admin_url(alfa.account, "propose")) == ["not_available"]
    order = signing.cancel(alfa.draft("100"), alfa.operator)
    assert codes_during(signed_in(alfa.operator).get, order.url("_cancel")) == ["not_available"]

    stale = alfa.member
    advance(alfa.member, "expel")
    assert refused(all_or_nothing()(stale.save)) == "changed_meanwhile"
    assert alfa.member.status == "expelled"


def test_a_firm_is_shut_out_and_let_back_only_on_its_ground(repo, exchange_clock):
    alfa, deal, kinds = repo.members["ALFA"], repo.opened(), Sanction.Kind
    staff, earlier = make_user(None, Role.MEMBERSHIP), make_decision(Decision.Body.COUNCIL)
    assert refused(arrears.suspend, alfa, make_decision()) == "nothing_overdue"
    assert refused(firms.READMIT_TO_REPO.propose, staff, member=alfa, decision=earlier) == "in_repo"
    assert refused(sanctions.impose, deal, alfa, kinds.EXPELLED_FOR_BREAK, earlier) == "no_break"
    assert refused(sanctions.impose, deal, alfa, kinds.FINE, earlier, " ") == "no_complaint"
    sanctions.impose(deal, alfa, kinds.FINE, earlier, "A client's")
    assert refused(sanctions.impose, deal, alfa, kinds.FINE, earlier, "Another's") == "already_imposed"
    assert refused(sanctions.impose, deal, alfa, kinds.EXPELLED_FOR_REPEAT, earlier, "Again") == "no_repeat"

    exchange_clock.set("2025-04-21 11:00")
    reports.fail_due_leg(deal, "seller")
    assert (
        refused(sanctions.impose, deal, repo.members["BETA"], kinds.EXPELLED_FOR_BREAK, council())
        == "no_break"
    )
    sanctions.impose(deal, alfa, kinds.EXPELLED_FOR_BREAK, council())
    assert refused(firms.READMIT_TO_REPO.propose, staff, member=alfa, decision=earlier) == "stale_decision"
    assert not fresh(alfa).repo_admitted


def test_a_leaked_or_unreadable_key_is_not_put_to_use(db, exchange_clock, settings):
    first, second, leaked = make_user(), make_user(), keys.in_use()
    held = keys.unlock(leaked)
    assert refused(approvals.prepare_revocation, leaked, first, "Leaked") == "key_in_use"
    approvals.prepare_change(first, "Leaked")
    approve_waiting()
    back = approvals.prepare_change(first, "Back to the old one", held)
    services.approve(approvals.prepare_revocation(leaked, first, "Leaked"), second)
    assert refused(services.approve, back, second) == "key_revoked"
    assert refused(approvals.prepare_change, first, "Once more", held) == "key_revoked"

    waiting = approvals.prepare_change(first, "A new one")
    settings.SECRET_KEY = "of another installation"
    assert refused(services.approve, waiting, second) == "seal_key_unreadable"


def test_a_key_file_is_whole_and_well_locked():
    held = credentials.make("Example")
    assert code_of(held.as_pkcs12, "eleven long") == "weak_key_password"
    locked = serialization.BestAvailableEncryption(PASSWORD.encode())
    for parts in ((held.key, None), (None, held.chain[0])):
        content = pkcs12.serialize_key_and_certificates(None, *parts, None, locked)
        assert code_of(credentials.from_pkcs12, content, PASSWORD) == "incomplete_key_file"


def test_a_kept_hash_vouches_only_for_unchanged_records(db):
    audit.record("test", make_member(), "Written")
    chain.extend()
    kept = bytes(Fingerprint.objects.latest("position").hash).hex()
    assert chain.confirm(kept)
    assert refused(chain.confirm, kept[:-1]) == "bad_hash"
    assert refused(chain.confirm, "0" * 64) == "unknown_hash"
    past_the_guards("UPDATE core_auditevent SET actor = 'other'")
    assert refused(chain.confirm, kept) == "broken_chain"
