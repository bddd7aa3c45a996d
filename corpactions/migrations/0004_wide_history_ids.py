from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("corpactions", "0003_cheaper_guards"),
    ]

    operations = [
        migrations.AlterField(
            model_name="historicalcorporateaction",
            name="history_id",
            field=models.BigAutoField(editable=False, primary_key=True, serialize=False),
        ),
        migrations.AlterField(
            model_name="historicalofficer",
            name="history_id",
            field=models.BigAutoField(editable=False, primary_key=True, serialize=False),
        ),
        migrations.AlterField(
            model_name="historicalwinddown",
            name="history_id",
            field=models.BigAutoField(editable=False, primary_key=True, serialize=False),
        ),
    ]
