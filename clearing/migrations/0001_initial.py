from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django_fsm.fields
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models

import core.clock


class Migration(migrations.Migration):
    initial = True
    dependencies = [("members", "0001_initial")]
    operations = [
        migrations.CreateModel(
            name="CompleteDay",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField(unique=True, verbose_name="trading day")),
                ("declared_at", models.DateTimeField(default=core.clock.now, verbose_name="declared")),
            ],
        ),
        migrations.CreateModel(
            name="Session",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField(unique=True, verbose_name="trading day")),
                (
                    "state",
                    django_fsm.fields.FSMField(
                        choices=[
                            ("planned", "Planned"),
                            ("requested", "Requested by staff"),
                            ("priced", "Prices set"),
                            ("marked", "Positions marked to market"),
                            ("settled", "Money moved"),
                            ("completed", "Completed"),
                        ],
                        default="planned",
                        editable=False,
                        max_length=50,
                        protected=True,
                        verbose_name="state",
                    ),
                ),
                ("requested_at", models.DateTimeField(null=True, verbose_name="requested")),
                ("completed_at", models.DateTimeField(null=True, verbose_name="completed")),
                ("margin_model", models.JSONField(default=dict)),
            ],
            options={
                "verbose_name": "clearing session",
                "verbose_name_plural": "clearing sessions",
                "ordering": ["-day"],
            },
            bases=(
                django_fsm.fields.FSMModelMixin,
                django_fsm.fields.ConcurrentTransitionMixin,
                models.Model,
            ),
        ),
        migrations.CreateModel(
            name="SpreadRate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("valid_from", models.DateField(default=core.clock.today, verbose_name="in force from")),
                (
                    "rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="Leave empty to end this pairing from the date.",
                        max_digits=22,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="rate per leg",
                    ),
                ),
            ],
            options={"verbose_name": "spread rate", "verbose_name_plural": "spread rates"},
        ),
        migrations.CreateModel(
            name="SuppliedPrice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField(verbose_name="trading day")),
                (
                    "kind",
                    models.CharField(
                        choices=[("theoretical", "Theoretical price"), ("final", "Final price")],
                        max_length=12,
                        verbose_name="kind",
                    ),
                ),
                ("price", models.DecimalField(decimal_places=6, max_digits=18, verbose_name="price")),
                ("supplied_at", models.DateTimeField(default=core.clock.now, verbose_name="supplied")),
            ],
            options={"verbose_name": "supplied price", "verbose_name_plural": "supplied prices"},
        ),
        migrations.CreateModel(
            name="Trade",
            fields=[
                (
                    "trade_id",
                    models.CharField(
                        db_collation="C",
                        max_length=40,
                        primary_key=True,
                        serialize=False,
                        verbose_name="trade id",
                    ),
                ),
                ("day", models.DateField(verbose_name="trading day")),
                ("time", models.DateTimeField(verbose_name="time")),
                ("quantity", models.PositiveIntegerField(verbose_name="quantity")),
                ("price", models.DecimalField(decimal_places=6, max_digits=18, verbose_name="price")),
                (
                    "state",
                    django_fsm.fields.FSMField(
                        choices=[("reported", "Reported"), ("cancelled", "Cancelled")],
                        default="reported",
                        editable=False,
                        max_length=50,
                        protected=True,
                        verbose_name="state",
                    ),
                ),
            ],
            options={"verbose_name": "trade", "verbose_name_plural": "trades"},
            bases=(
                django_fsm.fields.FSMModelMixin,
                django_fsm.fields.ConcurrentTransitionMixin,
                models.Model,
            ),
        ),
        migrations.CreateModel(
            name="TradingAccount",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "code",
                    models.CharField(db_collation="C", max_length=50, unique=True, verbose_name="account"),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("own", "Own account"),
                            ("client", "Client account"),
                            ("transferred", "Positions taken over from a defaulter"),
                        ],
                        max_length=12,
                        verbose_name="kind",
                    ),
                ),
            ],
            options={
                "verbose_name": "trading account",
                "verbose_name_plural": "trading accounts",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="ContractType",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        db_collation="C",
                        max_length=20,
                        unique=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Z0-9][A-Z0-9_.\\-]*\\Z",
                                "Use capital Latin letters, digits, dots, hyphens and underscores.",
                            )
                        ],
                        verbose_name="code",
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "underlying",
                    models.CharField(
                        choices=[
                            ("currency", "Currency"),
                            ("index", "Index"),
                            ("share", "Share"),
                            ("other", "Other asset"),
                        ],
                        default="other",
                        max_length=10,
                        verbose_name="underlying asset",
                    ),
                ),
                (
                    "tick",
                    models.DecimalField(
                        decimal_places=6,
                        max_digits=18,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.000001"))],
                        verbose_name="tick",
                    ),
                ),
                (
                    "tick_value",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=22,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.01"))],
                        verbose_name="tick value",
                    ),
                ),
            ],
            options={
                "verbose_name": "contract type",
                "verbose_name_plural": "contract types",
                "ordering": ["code"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("tick__gt", 0), ("tick_value__gt", 0)), name="tick_above_zero"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="ContractTerms",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("valid_from", models.DateField(default=core.clock.today, verbose_name="in force from")),
                (
                    "guarantee",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=22,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="guarantee contribution",
                    ),
                ),
                (
                    "maintenance_pct",
                    models.DecimalField(
                        decimal_places=4,
                        max_digits=7,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="maintenance margin, %",
                    ),
                ),
                (
                    "limit_rule",
                    models.IntegerField(
                        choices=[
                            (2010, "2010: clearing rules, article 8"),
                            (2016, "2016: price limit procedure"),
                        ],
                        default=2016,
                        verbose_name="limit-shift rule",
                    ),
                ),
                (
                    "contract_type",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="terms",
                        to="clearing.contracttype",
                        verbose_name="contract type",
                    ),
                ),
            ],
            options={
                "verbose_name": "terms of a contract type",
                "verbose_name_plural": "terms of contract types",
            },
        ),
        migrations.CreateModel(
            name="ClearedType",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="cleared_types",
                        to="members.member",
                        verbose_name="member",
                    ),
                ),
                (
                    "contract_type",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.contracttype",
                        verbose_name="contract type",
                    ),
                ),
            ],
            options={
                "verbose_name": "admission to a contract type",
                "verbose_name_plural": "admissions to contract types",
            },
        ),
        migrations.CreateModel(
            name="Order",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("order_id", models.CharField(db_collation="C", max_length=40, verbose_name="order id")),
                ("day", models.DateField(verbose_name="trading day")),
                (
                    "side",
                    models.CharField(
                        choices=[("buy", "Buy"), ("sell", "Sell")], max_length=4, verbose_name="side"
                    ),
                ),
                ("price", models.DecimalField(decimal_places=6, max_digits=18, verbose_name="price")),
                ("quantity", models.PositiveIntegerField(verbose_name="quantity")),
                ("remaining", models.PositiveIntegerField(verbose_name="remaining")),
                ("placed_at", models.DateTimeField(verbose_name="placed")),
                ("ended_at", models.DateTimeField(blank=True, null=True, verbose_name="ended")),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="members.member",
                        verbose_name="member",
                    ),
                ),
            ],
            options={"verbose_name": "order", "verbose_name_plural": "orders"},
        ),
        migrations.CreateModel(
            name="OrderReduction",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField()),
                ("remaining", models.PositiveIntegerField()),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="reductions",
                        to="clearing.order",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Payment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=200, unique=True, verbose_name="reference")),
                ("amount", models.DecimalField(decimal_places=2, max_digits=22, verbose_name="amount")),
                (
                    "purpose",
                    models.CharField(
                        choices=[("margin", "Margin"), ("guarantee", "Guarantee contribution")],
                        max_length=10,
                        verbose_name="purpose",
                    ),
                ),
                ("fund", models.CharField(blank=True, max_length=20, verbose_name="contract type")),
                ("received_at", models.DateTimeField(verbose_name="reached the bank")),
                ("recorded_at", models.DateTimeField(default=core.clock.now, verbose_name="recorded")),
                (
                    "entry",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="members.entry",
                        verbose_name="journal entry",
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="payments",
                        to="members.member",
                        verbose_name="member",
                    ),
                ),
            ],
            options={"verbose_name": "payment", "verbose_name_plural": "payments", "ordering": ["-pk"]},
        ),
        migrations.CreateModel(
            name="Series",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        db_collation="C",
                        max_length=40,
                        unique=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Z0-9][A-Z0-9_.\\-]*\\Z",
                                "Use capital Latin letters, digits, dots, hyphens and underscores.",
                            )
                        ],
                        verbose_name="code",
                    ),
                ),
                ("listed_on", models.DateField(blank=True, null=True, verbose_name="first trading day")),
                ("execution_date", models.DateField(verbose_name="execution date")),
                (
                    "starting_price",
                    models.DecimalField(decimal_places=6, max_digits=18, verbose_name="starting price"),
                ),
                (
                    "state",
                    django_fsm.fields.FSMField(
                        choices=[("live", "Live"), ("executed", "Executed")],
                        default="live",
                        editable=False,
                        max_length=50,
                        protected=True,
                        verbose_name="state",
                    ),
                ),
                (
                    "contract_type",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="series",
                        to="clearing.contracttype",
                        verbose_name="contract type",
                    ),
                ),
            ],
            options={
                "verbose_name": "series",
                "verbose_name_plural": "futures series",
                "ordering": ["contract_type__code", "execution_date", "code"],
            },
            bases=(
                django_fsm.fields.FSMModelMixin,
                django_fsm.fields.ConcurrentTransitionMixin,
                models.Model,
            ),
        ),
        migrations.CreateModel(
            name="PositionMove",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField(db_index=True, verbose_name="trading day")),
                ("moved_at", models.DateTimeField(default=core.clock.now, verbose_name="time")),
                ("quantity", models.BigIntegerField(verbose_name="quantity")),
                ("price", models.DecimalField(decimal_places=6, max_digits=18, verbose_name="price")),
                (
                    "reason",
                    models.CharField(
                        choices=[
                            ("from_clients", "Clients' positions moved to the member's own account"),
                            ("forced_transfer", "Forced transfer"),
                        ],
                        max_length=20,
                        verbose_name="reason",
                    ),
                ),
                (
                    "series",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.series",
                        verbose_name="series",
                    ),
                ),
            ],
            options={"verbose_name": "moved position", "verbose_name_plural": "moved positions"},
        ),
        migrations.AddField(
            model_name="order",
            name="series",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.series",
                verbose_name="series",
            ),
        ),
        migrations.CreateModel(
            name="DayFlow",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField(verbose_name="trading day")),
                ("bought", models.BigIntegerField(default=0)),
                ("sold", models.BigIntegerField(default=0)),
                (
                    "bought_value",
                    models.DecimalField(
                        decimal_places=6, default=0, max_digits=34, verbose_name="value bought"
                    ),
                ),
                (
                    "sold_value",
                    models.DecimalField(
                        decimal_places=6, default=0, max_digits=34, verbose_name="value sold"
                    ),
                ),
                ("buy_trades", models.BigIntegerField(default=0)),
                ("sell_trades", models.BigIntegerField(default=0)),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="members.member"
                    ),
                ),
                (
                    "series",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="clearing.series"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="SeriesTerms",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("valid_from", models.DateField(default=core.clock.today, verbose_name="in force from")),
                (
                    "price_limit",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=18,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.000001"))],
                        verbose_name="price limit, fixed",
                    ),
                ),
                (
                    "price_limit_pct",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=18,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.000001"))],
                        verbose_name="price limit, % of the price",
                    ),
                ),
                (
                    "margin_rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=22,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.01"))],
                        verbose_name="margin rate set by the Board",
                    ),
                ),
                (
                    "series",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="terms",
                        to="clearing.series",
                        verbose_name="series",
                    ),
                ),
            ],
            options={
                "verbose_name": "limit and rate of a series",
                "verbose_name_plural": "limits and rates of series",
            },
        ),
        migrations.CreateModel(
            name="SeriesResult",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "previous_price",
                    models.DecimalField(decimal_places=6, max_digits=18, verbose_name="previous price"),
                ),
                (
                    "price",
                    models.DecimalField(decimal_places=6, max_digits=18, verbose_name="settlement price"),
                ),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("final", "Final price"),
                            ("trades", "Average of trades"),
                            ("bid", "Best bid"),
                            ("offer", "Best offer"),
                            ("midpoint", "Midpoint of bid and offer"),
                            ("theoretical", "Theoretical price"),
                            ("previous", "Previous price"),
                        ],
                        max_length=12,
                        verbose_name="source",
                    ),
                ),
                ("trade_count", models.BigIntegerField(verbose_name="trades")),
                ("volume", models.BigIntegerField(verbose_name="contracts traded")),
                ("days_without_trades", models.PositiveIntegerField(verbose_name="days without trades")),
                (
                    "day_lower",
                    models.DecimalField(
                        decimal_places=6, max_digits=18, verbose_name="the day's lower limit"
                    ),
                ),
                (
                    "day_upper",
                    models.DecimalField(
                        decimal_places=6, max_digits=18, verbose_name="the day's upper limit"
                    ),
                ),
                ("trades_outside_limits", models.BigIntegerField(verbose_name="trades outside the limits")),
                (
                    "limit",
                    models.DecimalField(
                        decimal_places=6, max_digits=18, verbose_name="next day's price limit"
                    ),
                ),
                (
                    "margin_rate",
                    models.DecimalField(
                        decimal_places=2, max_digits=22, verbose_name="next day's margin rate"
                    ),
                ),
                (
                    "applied_margin_rate",
                    models.DecimalField(decimal_places=2, max_digits=22, verbose_name="margin rate used"),
                ),
                ("workings", models.JSONField()),
                (
                    "series",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="results",
                        to="clearing.series",
                        verbose_name="series",
                    ),
                ),
                (
                    "session",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="series_results",
                        to="clearing.session",
                    ),
                ),
            ],
            options={"verbose_name": "settlement price", "verbose_name_plural": "settlement prices"},
        ),
        migrations.CreateModel(
            name="MemberPosition",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("opening", models.BigIntegerField(verbose_name="opening position")),
                ("bought", models.BigIntegerField(verbose_name="bought")),
                ("sold", models.BigIntegerField(verbose_name="sold")),
                ("moved", models.BigIntegerField(verbose_name="moved")),
                (
                    "cost",
                    models.DecimalField(
                        decimal_places=6,
                        max_digits=34,
                        verbose_name="signed quantity x price of the day's trades and moves",
                    ),
                ),
                ("closing", models.BigIntegerField(verbose_name="closing position")),
                (
                    "variation_margin",
                    models.DecimalField(decimal_places=2, max_digits=22, verbose_name="variation margin"),
                ),
                ("long_total", models.BigIntegerField(verbose_name="sum of long positions over accounts")),
                ("line_count", models.BigIntegerField()),
                (
                    "member",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="members.member",
                    ),
                ),
                (
                    "series",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="clearing.series"
                    ),
                ),
                (
                    "session",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.session",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="MarginCall",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "initial_margin",
                    models.DecimalField(decimal_places=2, max_digits=22, verbose_name="initial margin"),
                ),
                (
                    "amount",
                    models.DecimalField(decimal_places=2, max_digits=22, verbose_name="amount called"),
                ),
                ("issued_at", models.DateTimeField(default=core.clock.now, verbose_name="issued")),
                ("due_at", models.DateTimeField(verbose_name="due")),
                ("ended_at", models.DateTimeField(null=True, verbose_name="ended")),
                (
                    "state",
                    django_fsm.fields.FSMField(
                        choices=[("open", "Open"), ("met", "Met"), ("closed", "Closed")],
                        default="open",
                        editable=False,
                        max_length=50,
                        protected=True,
                        verbose_name="state",
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="margin_calls",
                        to="members.member",
                        verbose_name="member",
                    ),
                ),
                (
                    "session",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="margin_calls",
                        to="clearing.session",
                    ),
                ),
            ],
            options={
                "verbose_name": "margin call",
                "verbose_name_plural": "margin calls",
                "ordering": ["-pk"],
            },
            bases=(
                django_fsm.fields.FSMModelMixin,
                django_fsm.fields.ConcurrentTransitionMixin,
                models.Model,
            ),
        ),
        migrations.CreateModel(
            name="DebtChange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("amount", models.DecimalField(decimal_places=2, max_digits=22, verbose_name="amount")),
                ("at", models.DateTimeField(default=core.clock.now, verbose_name="time")),
                ("fund", models.CharField(db_collation="C", max_length=20, verbose_name="contract type")),
                (
                    "debtor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="members.member",
                        verbose_name="debtor",
                    ),
                ),
                (
                    "session",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.session",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ClaimChange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("amount", models.DecimalField(decimal_places=2, max_digits=22, verbose_name="amount")),
                ("at", models.DateTimeField(default=core.clock.now, verbose_name="time")),
                ("working", models.JSONField()),
                (
                    "claimant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="members.member",
                        verbose_name="claimant",
                    ),
                ),
                (
                    "debtor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="members.member",
                        verbose_name="debtor",
                    ),
                ),
                (
                    "session",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.session",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Certificate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField(verbose_name="trading day")),
                ("number", models.CharField(max_length=40, unique=True, verbose_name="number")),
                ("member_name", models.CharField(max_length=200, verbose_name="name")),
                ("issued_at", models.DateTimeField(default=core.clock.now, verbose_name="issued")),
                (
                    "opening_margin",
                    models.DecimalField(
                        decimal_places=2, max_digits=22, verbose_name="margin before the session"
                    ),
                ),
                (
                    "variation_margin",
                    models.DecimalField(decimal_places=2, max_digits=22, verbose_name="variation margin"),
                ),
                (
                    "margin",
                    models.DecimalField(
                        decimal_places=2, max_digits=22, verbose_name="margin after the session"
                    ),
                ),
                (
                    "initial_margin",
                    models.DecimalField(decimal_places=2, max_digits=22, verbose_name="initial margin"),
                ),
                (
                    "maintenance_margin",
                    models.DecimalField(decimal_places=2, max_digits=22, verbose_name="maintenance margin"),
                ),
                ("debt", models.DecimalField(decimal_places=2, max_digits=22, verbose_name="debt")),
                ("claims", models.DecimalField(decimal_places=2, max_digits=22, verbose_name="claims")),
                (
                    "guarantee_balance",
                    models.DecimalField(
                        decimal_places=2, max_digits=22, verbose_name="guarantee contributions held"
                    ),
                ),
                (
                    "guarantee_obligation",
                    models.DecimalField(decimal_places=2, max_digits=22, verbose_name="guarantee obligation"),
                ),
                ("top_up", models.DecimalField(decimal_places=2, max_digits=22, verbose_name="top-up")),
                ("top_up_due_at", models.DateTimeField(null=True, verbose_name="top-up due")),
                ("workings", models.JSONField()),
                ("entries", models.JSONField(default=list)),
                ("last_entry_id", models.BigIntegerField()),
                ("last_claim_change_id", models.BigIntegerField(default=0)),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="certificates",
                        to="members.member",
                        verbose_name="member",
                    ),
                ),
                (
                    "session",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="certificates",
                        to="clearing.session",
                    ),
                ),
            ],
            options={
                "verbose_name": "certificate",
                "verbose_name_plural": "certificates",
                "ordering": ["-day", "number"],
            },
        ),
        migrations.CreateModel(
            name="PositionLine",
            fields=[
                ("opening", models.BigIntegerField(verbose_name="opening position")),
                ("bought", models.BigIntegerField(verbose_name="bought")),
                ("sold", models.BigIntegerField(verbose_name="sold")),
                ("moved", models.BigIntegerField(verbose_name="moved")),
                (
                    "cost",
                    models.DecimalField(
                        decimal_places=6,
                        max_digits=34,
                        verbose_name="signed quantity x price of the day's trades and moves",
                    ),
                ),
                ("closing", models.BigIntegerField(verbose_name="closing position")),
                (
                    "variation_margin",
                    models.DecimalField(decimal_places=2, max_digits=22, verbose_name="variation margin"),
                ),
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "session",
                        "member",
                        "account",
                        "series",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="members.member",
                    ),
                ),
                (
                    "series",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="clearing.series",
                    ),
                ),
                (
                    "session",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="clearing.session",
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="clearing.tradingaccount",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="AccountResult",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "session",
                        "member",
                        "account",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                (
                    "variation_margin",
                    models.DecimalField(decimal_places=2, max_digits=22, verbose_name="variation margin"),
                ),
                (
                    "initial_margin",
                    models.DecimalField(decimal_places=2, max_digits=22, verbose_name="initial margin"),
                ),
                (
                    "member",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="members.member",
                    ),
                ),
                (
                    "session",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="clearing.session",
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="clearing.tradingaccount",
                    ),
                ),
            ],
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="session",
            trigger=pgtrigger.compiler.Trigger(
                name="completed_is_final",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.\"state\" = 'completed')",
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="43c291072730ce31c8a0b6b3df41e1e8652e57d3",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_completed_is_final_50bb4",
                    table="clearing_session",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddField(
            model_name="spreadrate",
            name="first",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.series",
                verbose_name="first series",
            ),
        ),
        migrations.AddField(
            model_name="spreadrate",
            name="second",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.series",
                verbose_name="second series",
            ),
        ),
        migrations.AddField(
            model_name="suppliedprice",
            name="series",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.series",
                verbose_name="series",
            ),
        ),
        migrations.AddField(
            model_name="trade",
            name="buyer_member",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="members.member",
            ),
        ),
        migrations.AddField(
            model_name="trade",
            name="seller_member",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="members.member",
            ),
        ),
        migrations.AddField(
            model_name="trade",
            name="series",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="clearing.series",
                verbose_name="series",
            ),
        ),
        migrations.AddField(
            model_name="tradingaccount",
            name="client",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="account",
                to="members.client",
                verbose_name="client",
            ),
        ),
        migrations.AddField(
            model_name="tradingaccount",
            name="member",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="trading_accounts",
                to="members.member",
                verbose_name="member",
            ),
        ),
        migrations.AddField(
            model_name="trade",
            name="buyer",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="clearing.tradingaccount",
                verbose_name="buyer",
            ),
        ),
        migrations.AddField(
            model_name="trade",
            name="seller",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="clearing.tradingaccount",
                verbose_name="seller",
            ),
        ),
        migrations.AddField(
            model_name="positionmove",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.tradingaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddConstraint(
            model_name="contractterms",
            constraint=models.UniqueConstraint(
                fields=("contract_type", "valid_from"), name="type_terms_per_day"
            ),
        ),
        migrations.AddConstraint(
            model_name="clearedtype",
            constraint=models.UniqueConstraint(
                fields=("member", "contract_type"), name="type_once_per_member"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="payment",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="0453cd63b0aeee9fe00a3e0f91b7ce8a5662d7c3",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_5300d",
                    table="clearing_payment",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="payment",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="6601fbf2bc36884ce4412a5d45c7a632587a127b",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_ca5be",
                    table="clearing_payment",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="order",
            index=models.Index(fields=["day", "series", "side", "price"], name="clearing_or_day_14b601_idx"),
        ),
        migrations.AddIndex(
            model_name="order",
            index=models.Index(
                condition=models.Q(("ended_at", None)),
                fields=["day", "member", "series"],
                name="standing_orders",
            ),
        ),
        migrations.AddConstraint(
            model_name="order",
            constraint=models.UniqueConstraint(fields=("day", "order_id"), name="order_id_per_day"),
        ),
        migrations.AddConstraint(
            model_name="dayflow",
            constraint=models.UniqueConstraint(fields=("day", "member", "series"), name="one_flow"),
        ),
        migrations.AddConstraint(
            model_name="seriesterms",
            constraint=models.UniqueConstraint(fields=("series", "valid_from"), name="series_terms_per_day"),
        ),
        migrations.AddConstraint(
            model_name="seriesterms",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("price_limit__isnull", True), ("price_limit_pct__isnull", True), _connector="XOR"
                ),
                name="one_kind_of_limit",
                violation_error_message="Give the price limit either as a fixed amount or as a percentage.",
            ),
        ),
        migrations.AddConstraint(
            model_name="seriesresult",
            constraint=models.UniqueConstraint(fields=("series", "session"), name="one_price_per_session"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="seriesresult",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="e8aeb437e6bc06f656c3945e9fd76cfa03aaacce",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_fb882",
                    table="clearing_seriesresult",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="seriesresult",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="93eeefbcfd4aae2bb179e4305e90ef8a9b6c2c1b",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_8ef78",
                    table="clearing_seriesresult",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="memberposition",
            constraint=models.UniqueConstraint(
                fields=("session", "member", "series"), name="one_net_position"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="memberposition",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="6b42485617a9ac1eccd898e5c29d9b72d4e9d6e9",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_013e7",
                    table="clearing_memberposition",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="memberposition",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="5101fe7aafc6b21a359ba987d8107cea7a57529e",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_09670",
                    table="clearing_memberposition",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="margincall",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state", "open")), fields=("member",), name="one_open_call"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="debtchange",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="c453d5cf8129b4d09f3f81d010f7c3b1903a5118",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_09dbf",
                    table="clearing_debtchange",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="debtchange",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="9ffd9f6c4d8112ff9dbfac04acf80c49e0d951c6",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_5efbc",
                    table="clearing_debtchange",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="claimchange",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="dfea5300431f5a3b05a03be79221f5a86232750a",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_3c0c1",
                    table="clearing_claimchange",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="claimchange",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="59df6a360e4ed9f0f487ebdfe3baf4adbdb4f7ee",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_1368b",
                    table="clearing_claimchange",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="certificate",
            constraint=models.UniqueConstraint(fields=("member", "day"), name="one_certificate_per_day"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="certificate",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="52d17a975665a33aed433c395a520f875f632a7d",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_46c19",
                    table="clearing_certificate",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="certificate",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="1045d07c3bcb372a8f356fda810757892b1c5520",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_1447a",
                    table="clearing_certificate",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="spreadrate",
            constraint=models.UniqueConstraint(
                fields=("first", "second", "valid_from"), name="spread_per_day"
            ),
        ),
        migrations.AddConstraint(
            model_name="suppliedprice",
            constraint=models.UniqueConstraint(fields=("day", "series", "kind"), name="one_supplied_price"),
        ),
        migrations.AddIndex(
            model_name="trade",
            index=models.Index(fields=["day", "buyer_member"], name="clearing_tr_day_c1ccd5_idx"),
        ),
        migrations.AddIndex(
            model_name="trade",
            index=models.Index(fields=["day", "seller_member"], name="clearing_tr_day_386ef0_idx"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="trade",
            trigger=pgtrigger.compiler.Trigger(
                name="cleared_trades_stand",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n                    IF EXISTS (SELECT FROM clearing_session WHERE day >= OLD.day AND state = 'completed') THEN\n                        RAISE EXCEPTION 'Trade % has been cleared', OLD.trade_id;\n                    END IF;\n                    RETURN NULL;\n                ",
                    hash="70e6117bb4ec6ae053ec9a8f6dda10ba2162032e",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_cleared_trades_stand_a7828",
                    table="clearing_trade",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="positionmove",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="bacd76c52c1640371db582be73ed0a7e4fdce8b6",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_cb921",
                    table="clearing_positionmove",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="positionmove",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="31a06528fac1561f2eb5e0660365a763f476b884",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_5d779",
                    table="clearing_positionmove",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="positionline",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="477d47e7ee9583899d061b8029327565005a8426",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_1e590",
                    table="clearing_positionline",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="positionline",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="3cf8fdc887f6d3594970ece67937dd8798825cf6",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_2b823",
                    table="clearing_positionline",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="accountresult",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="eb6e3d42543c3f93219fd4a092c2ae93df157379",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_45357",
                    table="clearing_accountresult",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="accountresult",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
                    hash="9f915e1a22eb422500c54cb9b34530434a5fbe68",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_20a88",
                    table="clearing_accountresult",
                    when="BEFORE",
                ),
            ),
        ),
    ]
