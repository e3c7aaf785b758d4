from django.urls import reverse


def test_each_sides_copy_states_both_legs_and_only_its_own_account(market, client):
    deal = market.direct()
    for own, other in [("ALFA", "BETA"), ("BETA", "ALFA")]:
        client.force_login(market.user(own))
        copy = client.get(reverse("repo:certificate", args=[deal.pk])).text

        # 150,000 securities, at 812.37 × 0.8 and then at 653.65.
        stated = ["97,484,400.00", "98,047,500.00", "21 Apr 2025", f"({other})", f"DEPO-{own}"]
        assert [words for words in stated if words not in copy] == []
        assert f"DEPO-{other}" not in copy
