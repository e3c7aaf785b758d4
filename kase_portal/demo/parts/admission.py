"""Two firms on their way in, and a new client."""

from decimal import Decimal

from clearing.admission import applications, clients
from clearing.admission.models import Application
from clearing.models import ContractType, Payment
from clearing.money import payments
from core.roles import Role
from kase_portal.demo import cast
from kase_portal.demo.parts.money import sign
from kase_portal.demo.script import Demo, decision, scene
from members.models import Client, Member


def apply(name: str, serial: int) -> Application:
    return applications.apply_in_public(
        key=f"demo:{serial}",
        contract_types=list(ContractType.objects.filter(code__in=["USDKZT", "INKASE"])),
        name=name,
        kind=Member.Kind.NON_BANK,
        bin=cast.invented_bin(serial),
        head_position="Chair of the Management Board",
        head_name="Demo head",
        accountant_name="Demo accountant",
        email=f"applicant{serial}@example.com",
    )


@scene(-7, "11:05")
def a_firm_applies(demo: Demo) -> None:
    demo.kept["application"] = apply("Theta Tobol Invest", 71)


@scene(-3, "17:10")
def the_board_admits_it(demo: Demo) -> None:
    with cast.playing("membership"):
        application = applications.admit(
            demo.kept["application"], decision("Admission of Theta Tobol Invest"), "THTA"
        )
    cast.add_user("thta.admin", Role.MEMBER_ADMIN, firm=application.member)


@scene(-2, "11:40")
def it_pays_one_contribution(demo: Demo) -> None:
    payments.receive(
        "demo:THTA", cast.member("THTA"), Decimal(2_000_000), Payment.Purpose.GUARANTEE, fund="USDKZT"
    )


@scene(-2, "14:20")
def another_firm_applies(demo: Demo) -> None:
    apply("Lambda Ural Brokers", 72)


@scene(-6, "10:15")
def a_client_is_registered(demo: Demo) -> None:
    entry = {"name": "Private client", "person": Client.Person.NATURAL, "is_resident": True}
    with cast.playing("alfa.operator") as operator:
        request = clients.prepare(cast.member("ALFA"), operator, key="demo", entries=[entry])
    sign(clients, request)
