from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("corpactions", "0010_settlement_at_fair_value"),
    ]

    operations = [
        migrations.AddField(
            model_name="upload",
            name="attempts",
            field=models.PositiveSmallIntegerField(
                db_default=0, default=0, help_text="Runs of the worker that were cut off."
            ),
        ),
    ]
